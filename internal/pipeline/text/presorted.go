package text

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/route/presorted"
	"github.com/bsort/bsort/internal/scan"
)

// maxInserted elements are quicker to sort by insertion than by their digits.
const maxInserted = 16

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
	all := presorted.Sequence{Len: len(x), Before: s.before, Run: s.run, Shift: func(from, to int) { scan.Shift(x, from, to) }}
	if !all.Follows(false) {
		if !all.Follows(true) {
			return false
		}
		slices.Reverse(x)
		run = s.run(0)
	}
	return all.Repair(run)
}
