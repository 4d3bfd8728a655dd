// Package stable builds stable sorts on a sort of 64-bit words, each of which
// packs a key's leading bits and its index. Values may hold pointers, so only
// typed Go code moves them.
package stable

import (
	"cmp"
	"slices"
	"sort"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
)

// Indices returns the indices of x in stable order.
func Indices[E cmp.Ordered](x []E, order keys.Order, sortWords func([]int64)) []int {
	indices := make([]int, len(x))
	if sorted := inOrder(x, order); sorted || keys.ClassOf[E]() == keys.String {
		for i := range indices {
			indices[i] = i
		}
		if !sorted {
			slices.SortFunc(indices, func(i, j int) int { return cmp.Or(compare(x[i], x[j], order), i-j) })
		}
		return indices
	}
	if raw.Size[int]() == 8 {
		numbers(x, order, sortWords).order(raw.View[int64](indices))
		return indices
	}
	words := make([]int64, len(x))
	numbers(x, order, sortWords).order(words)
	for i, index := range words {
		indices[i] = int(index)
	}
	return indices
}

// Pairs sorts keys and values together.
func Pairs[K cmp.Ordered, V any](k []K, values []V, order keys.Order, sortWords func([]int64)) {
	if words := Values(k, values, order, sortWords); words != nil {
		numbers(k, order, nil).gather(words)
	}
}

// Values sorts values by their keys. It returns the indices that would put the
// keys in the same order, or nil if they now are.
func Values[K cmp.Ordered, V any](k []K, values []V, order keys.Order, sortWords func([]int64)) []int64 {
	if inOrder(k, order) {
		return nil
	}
	if keys.ClassOf[K]() == keys.String {
		sort.Stable(pairs[K, V]{k, values, order})
		return nil
	}
	words := make([]int64, len(k))
	numbers(k, order, sortWords).order(words)
	old := slices.Clone(values)
	for i, index := range words {
		values[i] = old[index]
	}
	return words
}

// A numeric is a column of any width.
type numeric interface {
	order(words []int64)
	gather(words []int64)
}

func numbers[E cmp.Ordered](x []E, order keys.Order, sortWords func([]int64)) numeric {
	class := keys.ClassOf[E]()
	switch raw.Size[E]() {
	case 1:
		return newColumn[int8](x, class, order, sortWords)
	case 2:
		return newColumn[int16](x, class, order, sortWords)
	case 4:
		return newColumn[int32](x, class, order, sortWords)
	}
	return newColumn[int64](x, class, order, sortWords)
}

func compare[E cmp.Ordered](a, b E, order keys.Order) int {
	if order == keys.Descending {
		a, b = b, a
	}
	return cmp.Compare(a, b)
}

func inOrder[E cmp.Ordered](x []E, order keys.Order) bool {
	for i := 1; i < len(x); i++ {
		if compare(x[i-1], x[i], order) > 0 {
			return false
		}
	}
	return true
}

// pairs sorts by comparison, in place.
type pairs[K cmp.Ordered, V any] struct {
	keys   []K
	values []V
	order  keys.Order
}

func (p pairs[K, V]) Len() int           { return len(p.keys) }
func (p pairs[K, V]) Less(i, j int) bool { return compare(p.keys[i], p.keys[j], p.order) < 0 }

func (p pairs[K, V]) Swap(i, j int) {
	p.keys[i], p.keys[j] = p.keys[j], p.keys[i]
	p.values[i], p.values[j] = p.values[j], p.values[i]
}
