package records

import (
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/runs"
	"github.com/bsort/bsort/internal/pipeline/sortkey"
)

// existingOrder returns the order of n rows, and true, if they nearly have it already or nearly have the opposite one.
func (s *sorter) existingOrder(n int) (order, bool) {
	direction := runs.Probe(n, func(a, b int) int { return s.reader.Compare(a, b, 0) })
	if direction == runs.Unordered {
		return order{}, false
	}
	falling, keys := direction == runs.Falling, s.refiner.Keys

	if faults, ok := s.scanNeighbours(n, keys, falling, true); ok {
		if len(faults) == 0 && !falling {
			return order{}, true
		}
		rows := s.rowsInDirection(n, falling)
		if len(faults) == 0 {
			return order{rows: rows, shortCycles: true}, true
		}
		if s.repair(rows, faults, falling) {
			if falling {
				return order{rows: rows}, true
			}
			return order{rows: rows, outliers: s.outliers}, true
		}
	}

	// Rows that are in order by the first key need only have its ties sorted.
	if keys > 1 {
		if _, ok := s.scanNeighbours(n, 1, falling, false); ok {
			rows := s.rowsInDirection(n, falling)
			s.eachTie(n, falling, func(start, end int) { s.refiner.Sort(start, end, refine.Cursor{Key: 1}) })
			return order{rows: rows, shortCycles: true}, true
		}
	}
	return order{}, false
}

// scanNeighbours compares each of n rows with the next by the first few keys, and sets a bit of s.ties where they tie.
//
// A fault is a row that goes against the direction, compared with the row before it.
// The scan returns the faults in ascending order, or gives up and reports false if there are too many.
func (s *sorter) scanNeighbours(n, keys int, falling, allowFaults bool) (faults []int64, ok bool) {
	ties := resize(&s.ties, (n+sortkey.BlockRows-2)/sortkey.BlockRows)
	for block := range ties {
		start := block * sortkey.BlockRows
		end := min(start+sortkey.BlockRows, n-1)
		outcomes := s.reader.CompareBlock(sortkey.Comparisons{
			Start: start, End: end, Other: sortkey.Next, Keys: keys,
			TiesAreUsual: allowFaults && !falling, // Nothing then reads s.ties.
		})
		ties[block] = outcomes.Ties(end - start)
		wrong := outcomes.Greater
		if falling {
			wrong = outcomes.Less
		}
		if wrong == 0 {
			continue
		}
		if !allowFaults || len(faults)+bits.OnesCount64(wrong) > runs.MaxOutliers(end, n) {
			return nil, false
		}
		if faults == nil {
			faults = resize(&s.ranks, runs.MaxOutliers(n, n))[:0]
		}
		for ; wrong != 0; wrong &= wrong - 1 {
			faults = append(faults, int64(start+bits.TrailingZeros64(wrong)+1))
		}
	}
	return faults, true
}

// eachTie calls f for each stretch of two or more rows that tied in the last scan of n rows.
// If mirrored is set, the indices count from the other end.
func (s *sorter) eachTie(n int, mirrored bool, f func(start, end int)) {
	// A stretch starts and ends where a bit differs from the one before.
	start, inside := 0, uint64(0)
	visit := func(end int) {
		if mirrored {
			f(n-end, n-start)
		} else {
			f(start, end)
		}
	}
	for block, ties := range s.ties {
		for edges := ties ^ (ties<<1 | inside); edges != 0; edges &= edges - 1 {
			row := block*sortkey.BlockRows + bits.TrailingZeros64(edges)
			if inside == 0 {
				start = row
			} else {
				visit(row + 1)
			}
			inside ^= 1
		}
	}
	if inside != 0 {
		visit(n)
	}
}

// rowsInDirection numbers n rows, backwards if they were scanned as falling. Rows that tied still ascend.
func (s *sorter) rowsInDirection(n int, falling bool) []int64 {
	if !falling {
		return s.numberRows(n)
	}
	rows := s.useRows(n)
	for i := range rows {
		rows[i] = int64(n - 1 - i)
	}
	s.eachTie(n, true, func(start, end int) { slices.Reverse(rows[start:end]) })
	return rows
}

// repair sorts the result of rowsInDirection, given the faults of the scan, and reports whether it could.
// It leaves the final indices of the outliers in s.outliers.
func (s *sorter) repair(rows, faults []int64, falling bool) bool {
	n := len(rows)
	s.outliers = s.outliers[:0]
	if falling {
		slices.Reverse(faults)
		for i, fault := range faults {
			faults[i] = int64(n) - fault
		}
	}
	// Repair merges only after it has asked for the last run, so the faults' memory can be its room.
	room := faults[:cap(faults)]
	return runs.Repair(rows, int(faults[0]), room, runs.Sequence[int64]{
		Before: func(a, b int64) bool {
			order := s.reader.Compare(int(a), int(b), 0)
			return order < 0 || order == 0 && a < b // The row number keeps ties stable.
		},
		RunEnd: func(start int) int {
			for len(faults) > 0 && int(faults[0]) <= start {
				faults = faults[1:]
			}
			if len(faults) == 0 {
				return n
			}
			return int(faults[0])
		},
		SortTail: func(start int) {
			s.engine.Sort(rows[start:], 1) // The refiner takes ascending rows.
			s.refiner.Sort(start, n, refine.Cursor{})
			s.outliers = resize(&s.outliers, n-start)[:0]
		},
		Placed: func(index int) { s.outliers = append(s.outliers, int64(index)) },
	})
}
