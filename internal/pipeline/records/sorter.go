package records

import (
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/sortkey"
	"github.com/bsort/bsort/internal/plan"
)

// A sorter is all the state of one stable sort. It lies on the heap, and is pooled between sorts.
type sorter struct {
	engine  *refine.Engine
	reader  sortkey.Reader
	refiner refine.Driver
	goal    plan.Goal
	// columnKey is the one key of a sort by a column.
	columnKey [1]sortkey.Key
	// textOf holds, for each row, the last text key that was read for it.
	// If columnIsTexts is set, it is the column that is being sorted by, and otherwise the buffer texts.
	textOf        []string
	columnIsTexts bool
	// comparedKey is the first key of the merge sort that is running.
	comparedKey int
	// helpers has a sorter for each goroutine of a parallel sort.
	helpers []*sorter
	buffers
	// typed holds a *typed[E].
	typed any
	// pools and lengthClass say where the sorter goes back to.
	pools       *pools
	lengthClass int
}

func newSorter() *sorter {
	s := new(sorter)
	s.refiner.SortByDigit = s.sortByDigit
	s.refiner.Insert, s.refiner.MaxInserted = s.insert, maxInserted
	return s
}

// setTable gives the sorter its rows. The arguments are those of a sortkey.Table.
// It is not inlined, so that it is compiled once and not for each type of record.
//
//go:noinline
func (s *sorter) setTable(keys []sortkey.Key, records any, memory []byte, stride int) {
	t := &s.reader.Table
	t.Keys, t.Records = keys, records
	t.Memory, t.Stride = memory, stride
	t.Prefetch = s.engine.Rows.Prefetch
	s.refiner.Keys = len(keys)
}

// An order says how to move some records.
type order struct {
	// rows[i] is the record that belongs at index i. It is nil if none has to move.
	rows []int64
	// shortCycles says that the order only reverses the records, or rearranges ties, or both.
	shortCycles bool
	// outliers, if there are any, says that the rows ascend but for those at these indices, which descend.
	outliers []int64
}

// findOrder returns the order of the first n rows, which are at least two.
// Only the first k of its rows need be final. It works on up to workers goroutines.
func (s *sorter) findOrder(n, k, workers int) order {
	if n <= sortkey.MaxShort {
		return order{rows: s.shortOrder(n)}
	}
	s.reader.PrefetchBlock(0) // These records arrive while the probe for existing order waits for others.
	if o, ok := s.existingOrder(n); ok {
		return o
	}
	rows := s.numberRows(n)
	if workers > 1 {
		s.refineInParallel(workers)
	} else {
		s.refineUpTo(0, k)
	}
	return order{rows: rows}
}

// useRows gives the refiner n words, and returns them. Their contents are arbitrary.
func (s *sorter) useRows(n int) []int64 {
	s.refiner.Words = resize(&s.words, n)
	s.refiner.RowBits = refine.RowBits(n)
	return s.refiner.Words
}

// numberRows is useRows, with the row numbers from 0 in the words.
func (s *sorter) numberRows(n int) []int64 {
	rows := s.useRows(n)
	refine.Number(rows)
	return rows
}

// refineUpTo sorts all the refiner's words, at least so far that those from start to end are final.
func (s *sorter) refineUpTo(start, end int) {
	n := len(s.refiner.Words)
	if end-start < n {
		s.goal = plan.Goal{Start: start, End: end}
		s.refiner.Goal = &s.goal
	}
	s.refiner.Sort(0, n, refine.Cursor{})
	s.refiner.Goal = nil
}
