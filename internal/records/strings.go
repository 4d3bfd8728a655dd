package records

import (
	"sort"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/permute"
	"github.com/bsort/bsort/internal/raw"
)

// sortByStrings is sortPairs for string keys.
//
// SortByKey may allocate 16 bytes and one copy of a value for each element, and its keys take the 16.
// So the words must take the place of the copy, and the values are swapped in place. Values that are
// smaller than a word are sorted in as few blocks as that memory allows, which are then merged in place.
func sortByStrings[V any](s *Sorter, x []string, values []V, keepKeys bool) {
	block := min(len(x), permute.MaxSwapped)
	if size := raw.Size[V](); !keepKeys && size < 8 {
		block = min(block, max(len(x)/8*size, 1<<12))
	}
	withWords(block, func(words []int64) {
		for start := 0; start < len(x); start += block {
			n := min(block, len(x)-start)
			s.orderStrings(words[:n], x[start:][:n])
			swaps := permute.ToSwaps(words[:n])
			if permute.Apply(values[start:], swaps); keepKeys || block < len(x) {
				permute.Apply(x[start:], swaps)
			}
		}
	})
	if block < len(x) {
		sort.Stable(raw.HidePointer(&stringPairs[V]{x, values, s.Order == keys.Descending}))
	}
}

type stringPairs[V any] struct {
	keys       []string
	values     []V
	descending bool
}

func (p *stringPairs[V]) Len() int { return len(p.keys) }

func (p *stringPairs[V]) Less(i, j int) bool {
	if p.descending {
		i, j = j, i
	}
	return p.keys[i] < p.keys[j]
}

func (p *stringPairs[V]) Swap(i, j int) {
	p.keys[i], p.keys[j] = p.keys[j], p.keys[i]
	p.values[i], p.values[j] = p.values[j], p.values[i]
}
