package bsort

import (
	"os"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/tier"
)

//go:generate go run -C asm . ..

// active is chosen once, when the program starts.
var active = newBackEnd(tier.Choose(tier.Available(), os.Getenv(tier.Env)))

// A backEnd is what one tier has for every width of key. Bytes are always counted, and so need no
// profile.
type backEnd struct {
	w64   width[int64]
	w32   width[int32]
	w16   width[int16]
	bytes kernel.Set[int8]
	rows  kernel.RowSet
	tier  tier.Tier
}

// A width is the kernels and the thresholds for keys of the type K.
type width[K keys.Key] struct {
	profile plan.Profile
	kernels kernel.Set[K]
	// onPlan lets tests see each plan that is chosen, with the length of its range.
	onPlan func(p plan.Plan, n int)
}

func newBackEnd(t tier.Tier) backEnd {
	tiers := tier.Available()
	tiers = tiers[:slices.Index(tiers, t)+1]
	return backEnd{
		w64:   newWidth[int64](tiers),
		w32:   newWidth[int32](tiers),
		w16:   newWidth[int16](tiers),
		bytes: *kernel.New[int8](tiers),
		rows:  *kernel.NewRowSet(tiers),
		tier:  t,
	}
}

func newWidth[K keys.Key](tiers []tier.Tier) width[K] {
	k := kernel.New[K](tiers)
	k.Partition = partitionGeneric[K]
	k.PartitionElements = kernel.CodecPartition[K]{partitionElements[K], partitionElements[K]}
	k.PartitionEncoding = kernel.CodecPartition[K]{partitionEncoding[K], partitionEncoding[K]}
	for _, t := range tiers {
		install(k, t)
	}
	p := plan.ProfileFor(tiers[len(tiers)-1], keys.Bits[K]())
	p.MaxRadix = min(p.MaxRadix, tier.CacheBytes()/4/raw.Size[K]())
	return width[K]{profile: p, kernels: *k}
}
