package bsort

import (
	"cmp"
	"fmt"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/records"
	"github.com/bsort/bsort/internal/platform/raw"
)

// The directions of the stable sorts.
const ascending, descending = false, true

// The stable sorts are compiled in the caller's package.
// That can inline an internal helper only if this package has done so too.
var _, _, _ = SortPairs[int64, int], Asc[int, int64], Order[int].Sort

// ArgSort returns the indices of x in ascending order of their elements, and
// leaves x untouched.
//
// It is stable, and orders as [slices.SortStableFunc] does with [cmp.Compare]:
// NaNs come first and all tie, and so do -0 and +0.
//
// It allocates the result. It needs up to 10 more bytes for each element, or 18 where an int
// has 32 bits, and pools those for later calls.
// The pool keeps no buffer of over 32 MiB, so a larger sort allocates on every call.
func ArgSort[S ~[]E, E cmp.Ordered](x S) []int {
	return records.Indices(&wordEngine, x, ascending)
}

// ArgSortDescending is like [ArgSort], in descending order. Indices of equal
// elements still ascend.
func ArgSortDescending[S ~[]E, E cmp.Ordered](x S) []int {
	return records.Indices(&wordEngine, x, descending)
}

// SortPairs sorts keys in ascending order and moves each value with its key. It
// is stable, and orders keys as [ArgSort] does.
//
// It needs up to 26 bytes for each pair and one copy of the values, and pools that memory for later calls.
// The pool keeps no buffer of over 32 MiB, so a larger sort allocates on every call.
// It panics, before it moves anything, if the slices differ in length or overlap.
func SortPairs[K cmp.Ordered, V any](keys []K, values []V) {
	sortPairs("SortPairs", keys, values, ascending)
}

// SortPairsDescending is like [SortPairs], in descending order. Pairs with equal
// keys still keep their order.
func SortPairsDescending[K cmp.Ordered, V any](keys []K, values []V) {
	sortPairs("SortPairsDescending", keys, values, descending)
}

// SortByKey sorts x in ascending order of key, which it calls once for each
// element, from first to last. It is stable, and orders keys as [ArgSort] does.
// Unlike [slices.SortFunc], it calls the function even if x has only one element.
//
// It needs up to 26 bytes for each element and one copy of x, and pools that memory for later calls.
// The pool keeps no buffer of over 32 MiB, so a larger sort allocates on every call.
// It panics if key is nil. If key panics, x is unchanged.
func SortByKey[S ~[]E, E any, K cmp.Ordered](x S, key func(E) K) {
	sortByKey("SortByKey", x, key, ascending)
}

// SortByKeyDescending is like [SortByKey], in descending order. Elements with
// equal keys still keep their order.
func SortByKeyDescending[S ~[]E, E any, K cmp.Ordered](x S, key func(E) K) {
	sortByKey("SortByKeyDescending", x, key, descending)
}

func sortPairs[K cmp.Ordered, V any](function string, k []K, values []V, descending bool) {
	if len(k) != len(values) {
		panic(fmt.Sprintf("bsort.%s: keys has length %d but values has length %d", function, len(k), len(values)))
	}
	if raw.Overlap(k, values) {
		panic("bsort." + function + ": keys and values overlap")
	}
	records.Pairs(&wordEngine, k, values, descending, func() { sortOrdered(k, keys.Ordering(kernel.Bit(descending)), nil) })
}

func sortByKey[E any, K cmp.Ordered](function string, x []E, key func(E) K, descending bool) {
	if key == nil {
		panic("bsort." + function + ": key is nil")
	}
	records.ByKey(&wordEngine, x, key, descending)
}
