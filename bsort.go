// Package bsort sorts numbers, strings, byte arrays and records, several times
// faster than package slices and in the same order.
//
// [Sort] replaces [slices.Sort], and [SortBytes] sorts UUIDs, hashes and byte
// slices. [Select] and [PartialSort] do only the work that percentiles and top-k
// lists need. [ArgSort], [SortPairs] and [SortByKey] put records in order of one
// key, and an [Order] by several, stably. [SortParallel] uses several cores, and
// [Sorted] replaces [slices.Sorted].
//
// The algorithm is bsort, Benjamín Guzmán's binary quicksort for signed and
// floating-point numbers, on vector kernels chosen at run time: see [Kernel].
// Every integer and float type takes that path, named types included. Strings
// and records are sorted by it too, a few bytes of their keys at a time.
//
// Any number of goroutines may call these functions on different slices.
package bsort

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
)

// Sort sorts x in ascending order, the order of [slices.Sort].
//
// Among floats, NaNs come first and -0 precedes +0. The NaNs with a clear sign
// bit lead, by rising payload, and then come the others, by falling payload. Every
// bit pattern is kept, and the result is the same bit for bit on every machine.
//
// For n numbers of w bits, Sort takes O(w*n) time at worst. For strings it takes
// O(n log n), plus time for the bytes that tell them apart. It does not allocate,
// and uses at most 256 KiB of scratch memory, or twice that for strings. If x is
// already in this order, NaNs and zeros included, it is only read.
func Sort[S ~[]E, E cmp.Ordered](x S) {
	sortOrdered(x, keys.Ascending, nil)
}

// Sorted collects the values of seq into a new slice, sorts it as [Sort] does, and returns it.
// It replaces [slices.Sorted], and like that returns nil for an empty sequence.
func Sorted[E cmp.Ordered](seq iter.Seq[E]) []E {
	if seq == nil {
		panic("bsort.Sorted: seq is nil")
	}
	x := slices.Collect(seq)
	Sort(x)
	return x
}

// SortDescending sorts x into the exact reverse of the order of [Sort], so NaNs
// come last. Its costs are those of Sort.
func SortDescending[S ~[]E, E cmp.Ordered](x S) {
	sortOrdered(x, keys.Descending, nil)
}

// SortTotalOrder sorts x by the totalOrder predicate of IEEE 754: negative NaNs,
// -Inf, negative numbers, -0, +0, positive numbers, +Inf, positive NaNs. NaNs
// with larger payloads lie further out. Its costs are those of [Sort].
func SortTotalOrder[S ~[]E, E ~float32 | ~float64](x S) {
	sortOrdered(x, keys.Total, nil)
}

// SortTotalOrderDescending sorts x into the exact reverse of the order of
// [SortTotalOrder].
func SortTotalOrderDescending[S ~[]E, E ~float32 | ~float64](x S) {
	sortOrdered(x, keys.Total|keys.Descending, nil)
}

// Kernel names the tier of kernels in use: "avx512", "avx2", "neon", "scalar"
// (conditional moves in assembly) or "generic" (plain Go).
//
// The best tier that the CPU supports is chosen when the program starts. Setting
// the environment variable BSORT_KERNEL to one of these names caps the choice;
// any other value is ignored. GODEBUG settings such as cpu.avx2=off and the
// purego build tag are honoured too, as is noasm, which means the same.
func Kernel() string {
	return active.tier.String()
}

// maxRanks is the most ranks that Select tracks one by one. More leave so little unsorted that it
// sorts from the least to the greatest.
const maxRanks = 64

// Select rearranges x so that, for each rank, x[rank] is the element that [Sort]
// would put there, with nothing larger before it and nothing smaller after it.
// The order is otherwise unspecified.
//
// Ranks may come in any order and may repeat. Select panics, before it moves
// anything, if one is outside 0 to len(x)-1.
//
// For numbers it takes linear time at worst, and for strings no more than Sort
// does at worst. It does not allocate.
func Select[S ~[]E, E cmp.Ordered](x S, ranks ...int) {
	g := plan.Goal{Start: len(x), Ranks: ranks}
	for _, rank := range ranks {
		if rank < 0 || rank >= len(x) {
			panic(fmt.Sprintf("bsort.Select: rank %d out of range for length %d", rank, len(x)))
		}
	}
	switch {
	case len(ranks) == 0:
		return
	case len(ranks) > maxRanks || raw.Overlap(x, ranks):
		g = g.Within(0, len(x))
	}
	sortOrdered(x, keys.Ascending, &g)
}

// PartialSort puts the k smallest elements of x at its front, as [Sort] would,
// and the others after them in unspecified order. It panics, before it moves
// anything, if k is outside 0 to len(x).
//
// Its worst case and memory are those of Sort. It may write to x unless all of x
// is in order.
func PartialSort[S ~[]E, E cmp.Ordered](x S, k int) {
	checkK("PartialSort", k, len(x))
	if k > 0 {
		sortOrdered(x, keys.Ascending, &plan.Goal{End: k})
	}
}

// PartialSortDescending is like [PartialSort], but puts the k largest elements
// at the front, as [SortDescending] would.
func PartialSortDescending[S ~[]E, E cmp.Ordered](x S, k int) {
	checkK("PartialSortDescending", k, len(x))
	if k > 0 {
		sortOrdered(x, keys.Descending, &plan.Goal{End: k})
	}
}

func checkK(function string, k, n int) {
	if k < 0 || k > n {
		panic(fmt.Sprintf("bsort.%s: k %d out of range for length %d", function, k, n))
	}
}
