package text

import (
	"slices"
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/scan"
)

const (
	// maxInserted elements are quicker to sort by insertion than by their digits.
	maxInserted = 16
	// Up to maxOutliers elements of a sorted slice are put in place one by one.
	maxOutliers = 4
)

// before reports whether the i'th element must come before the j'th.
func (s *Sorter[E]) before(i, j int) bool {
	if s.Descending {
		i, j = j, i
	}
	return textOf(&s.X[i]) < textOf(&s.X[j])
}

// run returns where the run in order ends that starts at start.
func (s *Sorter[E]) run(start int) int {
	x, end := s.X, start+1
	if s.Descending {
		for end < len(x) && textOf(&x[end-1]) >= textOf(&x[end]) {
			end++
		}
		return end
	}
	for end < len(x) && textOf(&x[end-1]) <= textOf(&x[end]) {
		end++
	}
	return end
}

// insert sorts up to maxInserted elements by insertion, in ascending order. Unless its ends start alike,
// it keeps the first eight bytes of each element beside it, which settle most comparisons.
func insert[E Element](x []E) {
	if kernel.Load8(textOf(&x[0]), 0)>>32 == kernel.Load8(textOf(&x[len(x)-1]), 0)>>32 {
		for next := 1; next < len(x); next++ {
			for i := next; i > 0 && textOf(&x[i]) < textOf(&x[i-1]); i-- {
				x[i], x[i-1] = x[i-1], x[i]
			}
		}
		return
	}
	var heads [maxInserted]uint64
	for next := range x {
		v, i := x[next], next
		head := kernel.Load8(textOf(&v), 0)
		for ; i > 0 && head <= heads[i-1] && (head < heads[i-1] || textOf(&v) < textOf(&x[i-1])); i-- {
			x[i], heads[i] = x[i-1], heads[i-1]
		}
		if heads[i] = head; i < next {
			x[i] = v
		}
	}
}

// follows reports whether a few elements from all over X are in order, or in the opposite order.
func (s *Sorter[E]) follows(against bool) bool {
	step := len(s.X) / 5
	for i := step / 2; i+step < len(s.X); i += step {
		if a, b := i+step*kernel.Bit(!against), i+step*kernel.Bit(against); s.before(a, b) {
			return false
		}
	}
	return true
}

// usePresorted sorts X if it is very short, or if it is in order or in the opposite order but for a
// few outliers. It reports whether it did. If X is in order, it is only read.
func (s *Sorter[E]) usePresorted() bool {
	x := s.X
	run := s.run(0)
	if run == len(x) {
		return true
	}
	if len(x) <= maxInserted {
		insert(x)
		slices.Reverse(x[:len(x)*kernel.Bit(s.Descending)])
		return true
	}
	if !s.follows(false) {
		if !s.follows(true) {
			return false
		}
		slices.Reverse(x)
		run = s.run(0)
	}
	for i := 0; i < maxOutliers && run < len(x); i++ {
		run = s.insertOutlier(run)
	}
	return run == len(x)
}

// insertOutlier puts in place one of the two elements where the first run ends, and returns the new
// length of that run.
func (s *Sorter[E]) insertOutlier(run int) int {
	if run > 1 && s.before(run, run-2) {
		scan.Shift(s.X, run, sort.Search(run, func(i int) bool { return s.before(run, i) }))
		return s.run(run)
	}
	end := s.run(run)
	scan.Shift(s.X, run-1, run-1+sort.Search(end-run, func(i int) bool { return !s.before(run+i, run-1) }))
	return end
}
