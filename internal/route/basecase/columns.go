package basecase

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/scratch"
)

// sortBlocks sorts more than one network's length in the order of c, in a time that does not depend on the keys.
// It takes a slot if the arena is too small.
func sortBlocks[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], a scratch.Arena) {
	switch {
	case k.MergeTwoBlocks != nil && len(x) <= 2*k.MaxNetwork:
		// If the tail is too short for a network, it starts inside the block. Sorting it first leaves its least keys there.
		tail := x[min(k.MaxNetwork, len(x)-k.MinNetwork):]
		k.Networks[bits.Len(uint(len(tail)-1))].Call(tail, tail, c.Flip)
		k.Networks[bits.Len(uint(k.MaxNetwork-1))].Call(x, x[:k.MaxNetwork], c.Flip)
		k.MergeTwoBlocks.Call(x, c.Flip)
	case len(a) >= kernel.ColumnRoom:
		k.Columns.Call(x, a, c.Flip)
	default:
		sortColumnsInSlot(k, x, c.Flip)
	}
	if c.Float() {
		FixOrder(k, x, c)
	}
}

func sortColumnsInSlot[K keys.Key](k *kernel.Set[K], x []K, flip K) {
	slot, ok := scratch.Claim()
	if !ok {
		sortColumnsOnStack(k, x, flip)
		return
	}
	defer slot.Release()
	k.Columns.Call(x, slot.Arena(), flip)
}

//go:noinline
func sortColumnsOnStack[K keys.Key](k *kernel.Set[K], x []K, flip K) {
	var room [(kernel.ColumnRoom + scratch.Align) / 8]uint64
	k.Columns.Call(x, scratch.Aligned(room[:], kernel.ColumnRoom), flip)
}
