package bsort

import (
	"os"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/tier"
)

//go:generate go run -C asm . ..

// kernels holds one tier's kernels for every width.
type kernels struct {
	tier tier.Tier
	k8   *kernel.Set[int8]
	k16  *kernel.Set[int16]
	k32  *kernel.Set[int32]
	k64  *kernel.Set[int64]
}

// active is chosen once, when the program starts.
var active = newKernels(tier.Choose(tier.Available(), os.Getenv(tier.Env)))

func newKernels(t tier.Tier) kernels {
	tiers := tier.Available()
	tiers = tiers[:slices.Index(tiers, t)+1]
	return kernels{t, newSet[int8](tiers), newSet[int16](tiers), newSet[int32](tiers), newSet[int64](tiers)}
}

func newSet[K keys.Key](tiers []tier.Tier) *kernel.Set[K] {
	s := kernel.New[K](tiers)
	s.Partition = partitionGeneric[K]
	for _, t := range tiers {
		install(s, t)
	}
	return s
}
