package records

import (
	"math"

	"github.com/bsort/bsort/internal/pipeline/permute"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/tier"
)

// This file has what Pairs, Indices and Permute need beyond the four steps.

// Beyond maxGatheredKeyBytes, sorting a column of integers a second time is faster than fetching each by its row number.
// It also needs no room, which for so many would be fresh memory.
var maxGatheredKeyBytes = 16 * tier.CacheBytes()

// moveNumbers moves a column of numbers of a size into the order of some rows.
func (s *sorter) moveNumbers(column []byte, size int, rows []int64) {
	room, prefetch := raw.View[byte](resize(&s.ranks, len(rows))), s.engine.Rows.Prefetch
	switch size {
	case 1:
		permute.Apply(prefetch, column, rows, room)
	case 2:
		permute.Apply(prefetch, raw.View[int16](column), rows, raw.View[int16](room))
	case 4:
		permute.Apply(prefetch, raw.View[int32](column), rows, raw.View[int32](room))
	default:
		permute.Apply(prefetch, raw.View[int64](column), rows, raw.View[int64](room))
	}
}

// findIndices fills indices with the order of as many rows.
func (s *sorter) findIndices(indices []int) {
	inPlace := raw.Size[int]() == raw.Size[int64]()
	own := s.words
	if inPlace { // The result serves as the words.
		s.words = raw.View[int64](indices)
	}
	rows := s.findOrder(len(indices), len(indices), 1).rows
	if rows == nil {
		rows = s.numberRows(len(indices))
	}
	if inPlace {
		s.words = own
		return
	}
	for i, row := range rows {
		indices[i] = int(row)
	}
}

// checkedOrder returns some indices as an order, and -1.
// If they are not a permutation, it returns no order, and the position of one that is out of range or repeated.
func (s *sorter) checkedOrder(indices []int) (o order, bad int) {
	rows := s.useRows(len(indices))
	for i, index := range indices {
		if uint(index) >= uint(len(rows)) {
			return order{}, i
		}
		rows[i] = int64(index)
	}
	// The sign bit of rows[i] marks the index i as seen.
	for i := range rows {
		seen := &rows[rows[i]&math.MaxInt64]
		if *seen < 0 {
			return order{}, i
		}
		*seen |= math.MinInt64
	}
	for i := range rows {
		rows[i] &= math.MaxInt64
	}
	return order{rows: rows}, -1
}
