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
	Sets  Sets
	Words func([]int64) // an ascending sort
}

func newRanking[K keys.Key](k *kernel.Set[K], class keys.Class, s Sorter) *ranking[K] {
	return &ranking[K]{k, keys.NewCodec[K](class, s.Order), s.Words, s.Sets.K64.Prefetch}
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

// Pairs sorts x, and values with it.
func Pairs[E cmp.Ordered, V any](s Sorter, x []E, values []V) {
	race.Read(x)
	sortBy(s, x, values, true)
}

// ByKey sorts values by their keys. It moves none until it has asked for all.
func ByKey[E cmp.Ordered, V any](s Sorter, values []V, key func(V) E) {
	x := borrow[E](len(values))
	defer x.release()
	i := 0
	for ; i+8 <= len(values); i += 8 {
		extract((*[8]E)(x.s[i:]), (*[8]V)(values[i:]), key)
	}
	for ; i < len(values); i++ {
		x.s[i] = key(values[i])
	}
	sortBy(s, x.s, values, false)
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

// sortBy sorts values by x. Unless keepKeys is set, it may overwrite x.
func sortBy[E cmp.Ordered, V any](s Sorter, x []E, values []V, keepKeys bool) {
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

// Sets holds the kernels for every width.
type Sets struct {
	K8  *kernel.Set[int8]
	K16 *kernel.Set[int16]
	K32 *kernel.Set[int32]
	K64 *kernel.Set[int64]
}
