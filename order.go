package bsort

import (
	"cmp"
	"fmt"
	"time"

	"github.com/bsort/bsort/internal/pipeline/records"
	"github.com/bsort/bsort/internal/pipeline/sortkey"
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
// Building an Order allocates, so keep one that is used often in a package variable.
// [AscField] gives the fastest keys, [Asc] takes any function, and [AscAppend] takes keys of any shape.
//
// A key function should return an array by value. Returning a slice of its argument, as in e.ID[:],
// would allocate on every call.
type Order[E any] struct {
	_    [0]func()        // This keeps Orders from being compared with ==.
	list *sortkey.List[E] // It is nil if there are no keys.
}

// Asc returns the ascending order of a key. It panics if key is nil.
func Asc[E any, K Key](key func(E) K) Order[E] { return orderBy("Asc", key, ascending) }

// Desc returns the descending order of a key. It panics if key is nil.
func Desc[E any, K Key](key func(E) K) Order[E] { return orderBy("Desc", key, descending) }

func orderBy[E, K any](function string, key func(E) K, descending bool) Order[E] {
	if key == nil {
		panic("bsort." + function + ": key is nil")
	}
	return Order[E]{list: sortkey.Func(key, descending)}
}

// AscField returns the ascending order of a field of the record.
// The field is read without a call and without a copy of the record, which makes this the fastest kind of key.
//
// The function must return the address of one fixed field, as in "return &r.At".
// Nested fields, embedded fields and elements of arrays count.
// AscField calls it on a zero value, to learn where the field lies.
// It panics if the function is nil, panics there, or returns an address that is not inside the record.
// So a field that lies behind a pointer needs [Asc].
//
// A function that chooses between fields is a misuse.
// Each sort calls it on the first record, and panics before it moves anything if that gives another field.
func AscField[E any, K Key](field func(*E) *K) Order[E] {
	return orderByField("AscField", field, ascending)
}

// DescField is like [AscField], in descending order.
func DescField[E any, K Key](field func(*E) *K) Order[E] {
	return orderByField("DescField", field, descending)
}

func orderByField[E, K any](function string, field func(*E) *K, descending bool) Order[E] {
	if field == nil {
		panic(sortkey.FieldMisuse(function, "is nil"))
	}
	return Order[E]{list: sortkey.Field(function, field, descending)}
}

// AscAppend returns the ascending order, as [bytes.Compare] gives it, of the bytes that key appends to dst.
// It serves keys that no [Key] type can hold, such as lists, collations, versions and big numbers.
// It panics if key is nil.
//
// The function must return the extended slice, as append does, and must not keep it.
// One that breaks this rule gives some permutation of the slice.
//
// A sort encodes a later key only for records that tie in the earlier ones.
// It holds the encoded keys in one buffer, which takes up to twice their total size, and twice that again while it grows.
// A buffer of up to 32 MiB is pooled, so a repeated sort allocates nothing.
// [Order.PartialSort] with a small k holds only the keys of its candidates.
func AscAppend[E any](key func(dst []byte, e E) []byte) Order[E] {
	return orderByAppended("AscAppend", key, ascending)
}

// DescAppend is like [AscAppend], in descending order.
func DescAppend[E any](key func(dst []byte, e E) []byte) Order[E] {
	return orderByAppended("DescAppend", key, descending)
}

func orderByAppended[E any](function string, key func(dst []byte, e E) []byte, descending bool) Order[E] {
	if key == nil {
		panic("bsort." + function + ": key is nil")
	}
	return Order[E]{list: sortkey.Appended(key, descending)}
}

// Then returns the order that follows o, and next where o ties.
func (o Order[E]) Then(next Order[E]) Order[E] { return Order[E]{list: o.list.Then(next.list)} }

// ThenFunc is like [Order.Then], for ties that no key can express. The function cmp is as for [slices.SortFunc].
// The elements that reach it go through a stable merge sort, which also compares any keys that follow.
// ThenFunc panics if cmp is nil.
func (o Order[E]) ThenFunc(cmp func(a, b E) int) Order[E] {
	if cmp == nil {
		panic("bsort.Order.ThenFunc: cmp is nil")
	}
	return o.Then(Order[E]{list: sortkey.Compared(cmp)})
}

// Compare returns a negative number if a comes before b, a positive one if it comes after, and zero if
// they tie. It suits [slices.BinarySearchFunc], [slices.IsSortedFunc] and merges.
func (o Order[E]) Compare(a, b E) int { return o.list.Compare(&a, &b, 0) }

// Sort sorts x stably, as [slices.SortStableFunc] does with [Order.Compare]. If x is already in order,
// it is only read.
//
// Sort needs up to 18 bytes for each element, 16 more if any key is text, and a copy of x.
// It pools that memory, so a repeated sort allocates nothing.
// The pool keeps no buffer of over 32 MiB, so a larger sort allocates on every call.
func (o Order[E]) Sort(x []E) { sortRecords("Order.Sort", x, o.list, len(x)) }

// PartialSort leaves x[:k] as [Order.Sort] would, ties included, and the other elements after them in
// unspecified order. It panics, before it moves anything, if k is outside 0 to len(x).
//
// If k is a small share of len(x), its memory is in proportion to k: it holds about 2k+100 candidates,
// each at the cost of an element in Sort. Otherwise its memory is that of Sort.
func (o Order[E]) PartialSort(x []E, k int) {
	checkK("Order.PartialSort", k, len(x))
	sortRecords("Order.PartialSort", x, o.list, k)
}

// SortParallel has the result of [Order.Sort], but works on up to workers goroutines, the caller's
// included. Zero workers means [runtime.GOMAXPROCS]; a negative number panics. No goroutine outlives
// the call. Its memory is that of Sort, and a little for each worker.
func (o Order[E]) SortParallel(x []E, workers int) {
	workers = team.Workers(checkWorkers("Order.SortParallel", workers), len(x))
	if workers == 1 || o.list == nil {
		sortRecords("Order.SortParallel", x, o.list, len(x))
		return
	}
	checkFields("Order.SortParallel", x, o.list)
	records.SortParallel(&wordEngine, x, o.list, workers)
}

// sortRecords sorts x for a method of Order, at least so far that x[:k] is final.
func sortRecords[E any](method string, x []E, list *sortkey.List[E], k int) {
	if list == nil || len(x) == 0 {
		return
	}
	if list.HasFields {
		checkFields(method, x, list)
	}
	switch {
	case len(x) < 2 || k == 0:
	case len(x) <= sortkey.MaxShort && !list.Keys[0].IsAppended():
		records.SortShort(x, list)
	default:
		records.Sort(&wordEngine, x, list, k)
	}
}

// checkFields panics if a field function chooses another field for the first record than it did for a zero value.
func checkFields[E any](method string, x []E, list *sortkey.List[E]) {
	if !list.FieldsAreFixed(&x[0]) {
		panic(sortkey.FieldMisuse(method, "returned another address for x[0] than for a zero value"))
	}
}

// Permute makes x[i] what x[order[i]] was, and leaves order as it is. So it puts each column of a table
// into the order that [ArgSort] gave, or into that of sorted row numbers.
//
// It panics, before it moves anything, if order is not a permutation of the indices of x, or if the
// two overlap. It needs 8 bytes for each element and a copy of x, and pools that memory for later calls.
// The pool keeps no buffer of over 32 MiB, so a larger sort allocates on every call.
func Permute[S ~[]E, E any](x S, order []int) {
	if len(order) != len(x) {
		panic(fmt.Sprintf("bsort.Permute: order has length %d but x has length %d", len(order), len(x)))
	}
	if raw.Overlap(x, order) {
		panic("bsort.Permute: x and order overlap")
	}
	if i := records.Permute(&wordEngine, x, order); i >= 0 {
		panic(fmt.Sprintf("bsort.Permute: order is not a permutation: order[%d] is %d, which is out of range or repeated", i, order[i]))
	}
}
