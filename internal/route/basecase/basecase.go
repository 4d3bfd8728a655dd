// Package basecase sorts the ranges that are too short to be worth a sample.
// It uses insertion, one sorting network in registers, and for a few blocks a network over columns or a quicksort.
package basecase

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/scratch"
)

// Sort sorts up to p.MaxBlocks elements in the order of c. It finds its own memory if the arena is too small.
func Sort[K keys.Key](k *kernel.Set[K], p *plan.Profile, x []K, c keys.Codec[K], a scratch.Arena) {
	switch {
	case len(x) <= p.MaxSmall:
		Small(k, x, c)
	case p.PrefersColumns:
		sortBlocks(k, x, c, a)
	default:
		Quicksort(k, x, keys.Codec[K]{Flip: c.Flip}, 0, len(x))
		FixOrder(k, x, c)
	}
}

// Small sorts x in the order of c with one network. Insertion takes what is too short for any
// network, and everything on tiers that have none.
func Small[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) {
	switch size := bits.Len(uint(len(x) - 1)); {
	case len(x) < k.MinNetwork || len(x) > k.MaxNetwork:
		if c.Identity() {
			kernel.Insertion(x, x)
			return
		}
		kernel.Encode(x, c.Neg, c.Flip, c.Add)
		kernel.Insertion(x, x)
		kernel.Decode(x, c.Neg, c.Flip, c.Add)
	case !c.Float():
		k.Networks[size].Call(x, x, c.Flip)
	case len(x) <= k.MaxTiny:
		k.Tiny.Call(x, c.Neg, c.Flip, c.Add)
	case k.FloatNetworks[size] != nil:
		k.FloatNetworks[size].Call(x, x, c.Neg, c.Flip, c.Add)
	default:
		k.Networks[size].Call(x, x, c.Flip)
		FixOrder(k, x, c)
	}
}

// SmallKeys is Small from src into dst, for keys. dst is src, or does not overlap it.
func SmallKeys[K keys.Key](k *kernel.Set[K], dst, src []K) {
	if n := len(src); n < k.MinNetwork || n > k.MaxNetwork {
		kernel.Insertion(dst, src)
	} else {
		k.Networks[bits.Len(uint(n-1))].Call(dst[:n], src, 0)
	}
}
