package bsort

import (
	"cmp"
	"fmt"
	"slices"
	"time"
	"unsafe"

	"github.com/bsort/bsort/internal/pipeline/records"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/team"
)

// Key is a type that an [Order] can sort by.
//
// Numbers are ordered as in [ArgSort]: NaNs come first and all tie, and so do -0 and +0. Strings and
// [Bytes] are ordered byte by byte, and false comes before true. Times are ordered by their instant on
// the wall clock, whatever their year, zone or monotonic reading.
type Key interface {
	cmp.Ordered | Bytes | ~bool | time.Time
}

// An Order is an immutable list of keys, like that of ORDER BY in SQL. A later key matters only where
// all earlier ones tie. Goroutines may share an Order, and the zero Order ties everything.
//
// Key functions must be pure. They may be called for an element any number of times, or not at all,
// and by [Order.SortParallel] from several goroutines. If one panics, the panic reaches the caller,
// and the slice still holds every element. A key or a comparison that contradicts itself gives some
// permutation of the slice.
//
// A key function should return an array by value. Returning a slice of its argument, as in e.ID[:],
// would allocate on every call.
type Order[E any] struct{ fields []records.Field }

// Asc returns the ascending order of a key. It panics if key is nil.
func Asc[E any, K Key](key func(E) K) Order[E] { return orderBy("Asc", key, false) }

// Desc returns the descending order of a key. It panics if key is nil.
func Desc[E any, K Key](key func(E) K) Order[E] { return orderBy("Desc", key, true) }

func orderBy[E, K any](function string, key func(E) K, descending bool) Order[E] {
	if key == nil {
		panic("bsort." + function + ": key is nil")
	}
	return Order[E]{[]records.Field{records.NewField(key, descending)}}
}

// Then returns the order that follows o, and next where o ties.
func (o Order[E]) Then(next Order[E]) Order[E] { return Order[E]{slices.Concat(o.fields, next.fields)} }

// ThenFunc is like [Order.Then], for ties that no key can express. The function cmp is as for
// [slices.SortFunc]. The elements that reach it are sorted by comparison, also by any keys that
// follow it. ThenFunc panics if cmp is nil.
func (o Order[E]) ThenFunc(cmp func(a, b E) int) Order[E] {
	if cmp == nil {
		panic("bsort.Order.ThenFunc: cmp is nil")
	}
	return o.Then(Order[E]{[]records.Field{records.NewComparison(cmp)}})
}

// Compare returns a negative number if a comes before b, a positive one if it comes after, and zero if
// they tie. It suits [slices.BinarySearchFunc], [slices.IsSortedFunc] and merges.
//
//go:nocheckptr
func (o Order[E]) Compare(a, b E) int {
	pair := [2]E{a, b}
	raw.EscapeContents(pair[:])
	return records.Compare(o.fields, unsafe.Pointer(raw.HidePointer(&pair[0])), unsafe.Pointer(raw.HidePointer(&pair[1])))
}

// Sort sorts x stably, as [slices.SortStableFunc] does with [Order.Compare]. If x is already in order,
// it is only read.
//
// Up to 256 elements need no allocation. Beyond that, Sort needs 16 bytes for each, 16 more if any
// key is a string or a slice of bytes, and a copy of x. It pools that memory for later calls.
func (o Order[E]) Sort(x []E) { o.sort(x, len(x)) }

// PartialSort leaves x[:k] as [Order.Sort] would, ties included, and the other elements after them in
// unspecified order. It panics, before it moves anything, if k is outside 0 to len(x).
//
// If k is at most a sixteenth of len(x), its memory is in proportion to k: room for k + max(k, 128)
// elements, with 24 to 40 bytes more for each. Otherwise it is that of Sort.
func (o Order[E]) PartialSort(x []E, k int) {
	checkK("Order.PartialSort", k, len(x))
	o.sort(x, k)
}

func (o Order[E]) sort(x []E, k int) {
	if raw.EscapeContents(x); len(x) > 1 && k > 0 && len(o.fields) > 0 {
		records.Sort(&wordEngine, x, o.fields, k)
	}
}

// SortParallel has the result of [Order.Sort], but works on up to workers goroutines, the caller's
// included. Zero workers means [runtime.GOMAXPROCS]; a negative number panics. No goroutine outlives
// the call. Its memory is that of Sort, and a little for each worker.
func (o Order[E]) SortParallel(x []E, workers int) {
	if workers = min(checkWorkers("Order.SortParallel", workers), len(x)/team.Grain); workers < 2 || len(o.fields) == 0 {
		o.Sort(x)
	} else {
		records.SortParallel(&wordEngine, x, o.fields, workers)
	}
}

// Permute makes x[i] what x[order[i]] was, and leaves order as it is. So it puts each column of a table
// into the order that [ArgSort] gave, or into that of sorted row numbers.
//
// It panics, before it moves anything, if order is not a permutation of the indices of x, or if the
// two overlap. Up to 256 elements need no allocation. Beyond that it needs 8 bytes for each and a
// copy of x. It pools that memory for later calls.
func Permute[S ~[]E, E any](x S, order []int) {
	if len(order) != len(x) {
		panic(fmt.Sprintf("bsort.Permute: order has length %d but x has length %d", len(order), len(x)))
	}
	if raw.Overlap(x, order) {
		panic("bsort.Permute: x and order overlap")
	}
	raw.EscapeContents(x)
	raw.MarkWritten(x)
	if i := records.Permute(&wordEngine, raw.Hide(x), order); i >= 0 {
		panic(fmt.Sprintf("bsort.Permute: order is not a permutation: order[%d] is %d, which is out of range or repeated", i, order[i]))
	}
}
