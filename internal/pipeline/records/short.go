package records

import (
	"cmp"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/sortkey"
)

// Up to sortkey.MaxShort records are sorted by insertion, in less time than it takes to set up a sorter.

// SortShort sorts up to sortkey.MaxShort records.
// It compares the ranks of the first key, and the records themselves only where those tie.
func SortShort[E any](x []E, list *sortkey.List[E]) {
	var ranks [sortkey.MaxShort]int64
	nextKey := kernel.Bit(list.FirstRanks(&ranks, x))
	for i := 1; i < len(x); i++ {
		// The search ends before any record moves, so a key that panics loses none.
		rank, to := ranks[i], i
		for to > 0 && (rank < ranks[to-1] || rank == ranks[to-1] && list.Compare(&x[i], &x[to-1], nextKey) < 0) {
			ranks[to] = ranks[to-1]
			to--
		}
		if to < i {
			record := x[i]
			copy(x[to+1:], x[to:i])
			x[to], ranks[to] = record, rank
		}
	}
}

// insertPairs sorts a column of keys, and moves each value with its key.
func insertPairs[K cmp.Ordered, V any](column []K, values []V, descending bool) {
	before := func(a, b K) bool {
		if descending {
			a, b = b, a
		}
		return cmp.Less(a, b)
	}
	values = values[:len(column)]
	for i := 1; i < len(column); i++ {
		key := column[i]
		if !before(key, column[i-1]) {
			continue
		}
		value, to := values[i], i
		for {
			column[to], values[to] = column[to-1], values[to-1]
			to--
			if to == 0 || !before(key, column[to-1]) {
				break
			}
		}
		column[to], values[to] = key, value
	}
}

// shortOrder returns the order of up to sortkey.MaxShort rows, for the sorts that need a sorter even for so few.
func (s *sorter) shortOrder(n int) []int64 {
	rows := s.numberRows(n)
	if !s.reader.Keys[0].IsAppended() {
		s.refineUpTo(0, n)
		return rows
	}
	s.loadTexts(0, rows) // Each key is encoded only once.
	s.insertRows(rows, refine.Cursor{}, true)
	return rows
}
