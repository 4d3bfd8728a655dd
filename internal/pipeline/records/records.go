// Package records sorts stably: records by a list of keys, and values by a column of keys.
//
// Package refine finds the order, and the records or values then move once. They may hold pointers,
// so only typed Go code moves them.
package records

import (
	"cmp"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
)

// Kernels are those for the widths of number that the engine's own do not serve.
type Kernels struct {
	K8  *kernel.Set[int8]
	K16 *kernel.Set[int16]
	K32 *kernel.Set[int32]
}

// A Sorter is a direction, and the means to sort by a column of keys in it.
type Sorter struct {
	*refine.Engine
	Narrow *Kernels
	Order  keys.Order
}

// Indices returns the indices of x in stable order.
func Indices[E cmp.Ordered](s *Sorter, x []E) []int {
	indices := make([]int, len(x))
	race.Read(x)
	s.indices(indices, raw.View[byte](x), raw.Size[E](), keys.ClassOf[E]())
	return indices
}

func (s *Sorter) indices(indices []int, b []byte, size int, class keys.Class) {
	words, narrow := raw.View[int64](indices), raw.Size[int]() < 8
	if narrow {
		words = make([]int64, len(indices))
	}
	switch {
	case class == keys.String:
		s.orderStrings(words, raw.View[string](b))
	case size == 1:
		newRanking(s, s.Narrow.K8, class).indices(words, raw.View[int8](b))
	case size == 2:
		newRanking(s, s.Narrow.K16, class).indices(words, raw.View[int16](b))
	case size == 4:
		newRanking(s, s.Narrow.K32, class).indices(words, raw.View[int32](b))
	default:
		newRanking(s, s.Kernels, class).indices(words, raw.View[int64](b))
	}
	if narrow {
		for i, index := range words {
			indices[i] = int(index)
		}
	}
}

// Pairs sorts x, and values with it.
func Pairs[E cmp.Ordered, V any](s *Sorter, x []E, values []V) {
	if race.Read(x); len(x) <= maxInserted {
		insertPairs(x, values, s.Order)
	} else {
		sortBy(s, x, values, true)
	}
}

// ByKey sorts values by their keys. It moves none until it has asked for all.
func ByKey[E cmp.Ordered, V any](s *Sorter, values []V, key func(V) E) {
	if len(values) <= maxInserted {
		var x [maxInserted]E
		for i := range values {
			x[i] = key(values[i])
		}
		insertPairs(x[:len(values)], values, s.Order)
	} else {
		byManyKeys(s, values, key)
	}
}

func byManyKeys[E cmp.Ordered, V any](s *Sorter, values []V, key func(V) E) {
	var x []E
	switch n := len(values); {
	case n <= fewOnStack:
		var room [fewOnStack]E
		x = raw.Hide(room[:n])
	case n <= maxOnStack:
		var room [maxOnStack]E
		x = raw.Hide(room[:n])
	default:
		column := borrow[E](n)
		defer column.release()
		x = column.s
	}
	i := 0
	for ; i+8 <= len(values); i += 8 {
		extract((*[8]E)(x[i:]), (*[8]V)(values[i:]), key)
	}
	for ; i < len(values); i++ {
		x[i] = key(values[i])
	}
	sortBy(s, x, values, false)
}

// extract has no loop, whose state every call of key would make it reload. That
// is the margin over a comparison sort on values that are already in order.
func extract[E cmp.Ordered, V any](x *[8]E, values *[8]V, key func(V) E) {
	x[0] = key(values[0])
	x[1] = key(values[1])
	x[2] = key(values[2])
	x[3] = key(values[3])
	x[4] = key(values[4])
	x[5] = key(values[5])
	x[6] = key(values[6])
	x[7] = key(values[7])
}

func insertPairs[E cmp.Ordered, V any](x []E, values []V, order keys.Order) {
	values = values[:len(x)]
	before := func(a, b E) bool {
		return order == keys.Ascending && cmp.Less(a, b) || order != keys.Ascending && cmp.Less(b, a)
	}
	for i := 1; i < len(x); i++ {
		if key, j := x[i], i; before(key, x[j-1]) {
			value := values[i]
			for ; j > 0 && before(key, x[j-1]); j-- {
				x[j], values[j] = x[j-1], values[j-1]
			}
			x[j], values[j] = key, value
		}
	}
}

// sortBy sorts values by x. Unless keepKeys is set, it may overwrite x.
func sortBy[E cmp.Ordered, V any](s *Sorter, x []E, values []V, keepKeys bool) {
	switch class := keys.ClassOf[E](); {
	case keys.IsString[E]():
		sortByStrings(s, raw.View[string](x), values, keepKeys)
	case raw.Size[E]() == 1:
		sortPairs(newRanking(s, s.Narrow.K8, class), raw.View[int8](x), values, keepKeys)
	case raw.Size[E]() == 2:
		sortPairs(newRanking(s, s.Narrow.K16, class), raw.View[int16](x), values, keepKeys)
	case raw.Size[E]() == 4:
		sortPairs(newRanking(s, s.Narrow.K32, class), raw.View[int32](x), values, keepKeys)
	default:
		sortPairs(newRanking(s, s.Kernels, class), raw.View[int64](x), values, keepKeys)
	}
}
