package records

import (
	"sort"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/permute"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/route/presorted"
	"github.com/bsort/bsort/internal/scan"
)

// orderStrings fills words with the indices of x in stable order.
func (s *Sorter) orderStrings(words []int64, x []string) {
	rowBits, descending := refine.Rows(words), s.Order == keys.Descending
	if len(x) < 2 || orderPresorted(words, x, descending) {
		return
	}
	source := refine.NewText(raw.Hide(x))
	source.Descending = descending
	sorter := refine.Sorter{Engine: s.Engine, Source: raw.HidePointer(&source), Words: words, RowBits: rowBits}
	raw.HidePointer(&sorter).Sort(0, len(words), refine.Cursor{})
}

// orderPresorted puts ascending rows of x in order if only a few are out of place. It reports whether it did,
// and leaves them ascending if not.
func orderPresorted(rows []int64, x []string, descending bool) bool {
	const minRepaired = 24 // rows that repay a look for outliers
	before := func(i, j int) bool {
		if descending {
			i, j = j, i
		}
		return x[rows[i]] < x[rows[j]]
	}
	all := presorted.Sequence{Len: len(x), Before: before, Shift: func(from, to int) { scan.Shift(rows, from, to) }}
	all.Run = func(end int) int {
		for end++; end < len(x) && !before(end, end-1); {
			end++
		}
		return end
	}
	run := all.Run(0)
	if run == len(x) || len(x) < minRepaired || !all.Follows(false) {
		return run == len(x)
	}
	repaired := all.Repair(run)
	if !repaired {
		refine.Rows(rows)
	}
	return repaired
}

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
