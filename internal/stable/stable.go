// Package stable builds stable sorts on a sort of 64-bit words, each of which
// packs a key's leading bits and its index. Values may hold pointers, so only
// typed Go code moves them.
package stable

import (
	"cmp"
	"slices"
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/race"
	"github.com/bsort/bsort/internal/raw"
)

// A Sorter is a direction and the means to sort in it.
type Sorter struct {
	Order keys.Order
	Sets  *kernel.Sets
	Words func([]int64) // an ascending sort
}

func newRanking[K keys.Key](k *kernel.Set[K], class keys.Class, s Sorter) *ranking[K] {
	return &ranking[K]{k, keys.NewCodec[K](class, s.Order), s.Words}
}

// Indices returns the indices of x in stable order.
func Indices[E cmp.Ordered](s Sorter, x []E) []int {
	indices := make([]int, len(x))
	if class := keys.ClassOf[E](); class != keys.String {
		race.Read(x)
		s.numberIndices(indices, raw.View[byte](x), raw.Size[E](), class)
		return indices
	}
	for i := range indices {
		indices[i] = i
	}
	slices.SortFunc(indices, func(i, j int) int { return cmp.Or(compare(x[i], x[j], s.Order), i-j) })
	return indices
}

func (s Sorter) numberIndices(indices []int, b []byte, size int, class keys.Class) {
	words, narrow := raw.View[int64](indices), raw.Size[int]() < 8
	if narrow {
		words = make([]int64, len(indices))
	}
	switch size {
	case 1:
		newRanking(s.Sets.K8, class, s).indices(words, raw.View[int8](b))
	case 2:
		newRanking(s.Sets.K16, class, s).indices(words, raw.View[int16](b))
	case 4:
		newRanking(s.Sets.K32, class, s).indices(words, raw.View[int32](b))
	default:
		newRanking(s.Sets.K64, class, s).indices(words, raw.View[int64](b))
	}
	if narrow {
		for i, index := range words {
			indices[i] = int(index)
		}
	}
}

// Pairs sorts values by x. Unless keepKeys is set, it may leave x in any order.
func Pairs[E cmp.Ordered, V any](s Sorter, x []E, values []V, keepKeys bool) {
	race.Read(x)
	switch class := keys.ClassOf[E](); {
	case class == keys.String:
		sort.Stable(pairs[E, V]{x, values, s.Order})
	case raw.Size[E]() == 1:
		sortPairs(newRanking(s.Sets.K8, class, s), raw.View[int8](x), values, keepKeys)
	case raw.Size[E]() == 2:
		sortPairs(newRanking(s.Sets.K16, class, s), raw.View[int16](x), values, keepKeys)
	case raw.Size[E]() == 4:
		sortPairs(newRanking(s.Sets.K32, class, s), raw.View[int32](x), values, keepKeys)
	default:
		sortPairs(newRanking(s.Sets.K64, class, s), raw.View[int64](x), values, keepKeys)
	}
}

func compare[E cmp.Ordered](a, b E, order keys.Order) int {
	if order == keys.Descending {
		a, b = b, a
	}
	return cmp.Compare(a, b)
}

// pairs sorts by comparison, in place.
type pairs[E cmp.Ordered, V any] struct {
	keys   []E
	values []V
	order  keys.Order
}

func (p pairs[E, V]) Len() int           { return len(p.keys) }
func (p pairs[E, V]) Less(i, j int) bool { return compare(p.keys[i], p.keys[j], p.order) < 0 }

func (p pairs[E, V]) Swap(i, j int) {
	p.keys[i], p.keys[j] = p.keys[j], p.keys[i]
	p.values[i], p.values[j] = p.values[j], p.values[i]
}
