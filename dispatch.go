package bsort

import (
	"os"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/tier"
)

//go:generate go run -C asm . ..

// active is chosen once, when the program starts.
var active = newKernels(tier.Choose(tier.Available(), os.Getenv(tier.Env)))

func newKernels(t tier.Tier) kernel.Sets {
	tiers := tier.Available()
	tiers = tiers[:slices.Index(tiers, t)+1]
	return kernel.Sets{Tier: t, K8: newSet[int8](tiers), K16: newSet[int16](tiers), K32: newSet[int32](tiers), K64: newSet[int64](tiers)}
}

func newSet[K keys.Key](tiers []tier.Tier) *kernel.Set[K] {
	s := kernel.New[K](tiers)
	s.Partition = partitionGeneric[K]
	s.PartitionElements = kernel.CodecPartition[K]{partitionElements[K], partitionElements[K]}
	s.PartitionEncoding = kernel.CodecPartition[K]{partitionEncoding[K], partitionEncoding[K]}
	for _, t := range tiers {
		install(s, t)
	}
	return s
}
