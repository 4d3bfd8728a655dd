package bsort

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/tuning"
)

// peel sorts the least elements of x, a network's worth at a time, and returns the rest.
// That is empty unless samples misled, or one key is very common. x is only a few networks
// long, so the loop's scratch memory and questions would add up to half to its time.
func peel[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) []K {
	var buffer [tuning.Sample]K
	var state kernel.PartitionState
	picks := raw.Hide(buffer[:])
	for round := 0; len(x) > k.MaxNetwork; round++ {
		if round == tuning.PeelRounds {
			return x
		}
		sample.Sorted(k, picks, x, c)
		pieces := 100*len(x)/(tuning.PeelPercent*k.MaxNetwork) + 1
		low := partition(k, &k.PartitionElements, x, picks[len(picks)/pieces-1], c, raw.HidePointer(&state))
		if low > k.MaxNetwork {
			return x
		}
		leaf.SmallElements(k, x[:low], c)
		x = x[low:]
	}
	leaf.SmallElements(k, x, c)
	return nil
}
