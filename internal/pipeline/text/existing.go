package text

import (
	"slices"

	"github.com/bsort/bsort/internal/pipeline/identical"
	"github.com/bsort/bsort/internal/pipeline/runs"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
)

// RunEnd returns the end of the run in order that starts at an index.
func (s *Sorter[E]) RunEnd(start int) int {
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

// useExistingOrder sorts X if it is in order, or in the opposite order, but for a few outliers.
// It reports whether it did. The first run of X ends at firstEnd.
func (s *Sorter[E]) useExistingOrder(firstEnd int, scratch *Scratch) bool {
	text := s.text(0, len(s.X))
	switch runs.Probe(len(s.X), func(i, j int) int { return text.Compare(i, j, 0) }) {
	case runs.Unordered:
		return false
	case runs.Falling:
		slices.Reverse(s.X)
		firstEnd = s.RunEnd(0)
	}
	return firstEnd == len(s.X) || s.repair(firstEnd, scratch)
}

// repair is not inlined, so that only the sorts which get here clear its room.
//
//go:noinline
func (s *Sorter[E]) repair(firstEnd int, scratch *Scratch) bool {
	var room [128]E
	whole := *s
	whole.Goal = plan.Goal{End: len(s.X)} // The outliers must be sorted in full.
	return runs.Repair(s.X, firstEnd, room[:], runs.Sequence[E]{
		Before: func(a, b E) bool {
			if s.Descending {
				return textOf(&b) < textOf(&a)
			}
			return textOf(&a) < textOf(&b)
		},
		RunEnd:   func(start int) int { return s.RunEnd(start) },
		SortTail: func(start int) { whole.sortPart(part{start: start, end: len(s.X), budget: maxBadSteps}, scratch, nil) },
	})
}

// countCopies sorts X if it holds only copies of a few elements, and reports whether it did.
func (s *Sorter[E]) countCopies() bool {
	elements := identical.Elements{Memory: raw.Memory(s.X), Size: raw.Size[E](), Len: len(s.X)}
	return elements.SeemFew() && s.refill(&elements)
}

// refill counts the copies of each element and writes them anew, in order. It reports whether they were few enough.
//
//go:noinline
func (s *Sorter[E]) refill(elements *identical.Elements) bool {
	var groups identical.Groups
	if !groups.Find(elements, nil) {
		return false
	}
	text := s.text(0, len(s.X))
	order := groups.InOrder(func(a, b int) int { return text.Compare(a, b, 0) })
	var values [identical.MaxGroups]E
	for group := range groups.Len {
		values[group] = s.X[groups.Row(uint8(group))]
	}
	rest := s.X
	for _, group := range order[:groups.Len] {
		copies, value := rest[:groups.Count[group]], values[group]
		for i := range copies {
			copies[i] = value
		}
		rest = rest[len(copies):]
	}
	return true
}
