package bsort

import (
	"cmp"
	"fmt"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tuning"
)

// Select rearranges x so that, for each rank, x[rank] is the element that [Sort]
// would put there, with nothing larger before it and nothing smaller after it.
// The order is otherwise unspecified.
//
// Ranks may come in any order and may repeat. Select panics, before it moves
// anything, if one is outside 0 to len(x)-1.
//
// For numbers it takes linear time at worst and does not allocate. Strings are
// simply sorted.
func Select[S ~[]E, E cmp.Ordered](x S, ranks ...int) {
	g := goal{from: len(x), ranks: raw.Hide(ranks)}
	for _, rank := range ranks {
		if rank < 0 || rank >= len(x) {
			panic(fmt.Sprintf("bsort.Select: rank %d out of range for length %d", rank, len(x)))
		}
	}
	switch {
	case len(ranks) == 0:
		return
	case len(ranks) > tuning.MaxRanks || raw.Overlap(x, ranks):
		first, last := g.within(0, len(x))
		g = goal{from: first, to: last + 1}
	}
	arrange(x, keys.Ascending, &g)
}

// PartialSort puts the k smallest elements of x at its front, as [Sort] would,
// and the others after them in unspecified order. It panics, before it moves
// anything, if k is outside 0 to len(x).
//
// Its worst case and memory are those of Sort. Strings are simply sorted.
func PartialSort[S ~[]E, E cmp.Ordered](x S, k int) {
	checkK("PartialSort", k, len(x))
	if k > 0 {
		arrange(x, keys.Ascending, &goal{to: k})
	}
}

// PartialSortDescending is like [PartialSort], but puts the k largest elements
// at the front, as [SortDescending] would.
func PartialSortDescending[S ~[]E, E cmp.Ordered](x S, k int) {
	checkK("PartialSortDescending", k, len(x))
	if k > 0 {
		arrange(x, keys.Descending, &goal{to: k})
	}
}

func checkK(function string, k, n int) {
	if k < 0 || k > n {
		panic(fmt.Sprintf("bsort.%s: k %d out of range for length %d", function, k, n))
	}
}
