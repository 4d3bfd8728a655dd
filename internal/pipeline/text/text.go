// Package text sorts strings, byte slices and byte arrays in place, without allocating.
//
// It first tries to use repeats and existing order.
// Otherwise package refine finds the order of as many elements as the scratch memory has words for.
// A longer slice is first partitioned down to such parts, as in a sample sort.
package text

import (
	"github.com/bsort/bsort/internal/pipeline/permute"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
)

// A Sorter sorts one slice.
type Sorter[E Element] struct {
	Engine     *refine.Engine
	X          []E
	Descending bool
	// Goal is a value, since escape analysis would confuse the ranks behind a pointer with the strings of X.
	Goal plan.Goal
}

// Scratch is the working memory of one goroutine.
type Scratch struct {
	// Words has room for at least two blocks of rows.
	Words []int64
	// Sort sorts Words[start:end]. It takes indices so that the words may be on the stack.
	Sort func(start, end int)
}

// Sort sorts X, or as much of it as the goal asks for. firstEnd is the result of s.RunEnd(0), and less than len(X).
func (s *Sorter[E]) Sort(firstEnd int, scratch *Scratch) {
	if !s.countCopies() && !s.useExistingOrder(firstEnd, scratch) {
		s.sortPart(part{end: len(s.X), budget: maxBadSteps}, scratch, nil)
	}
}

// text returns the elements from start to end, as rows from 0.
func (s *Sorter[E]) text(start, end int) refine.Text {
	return refine.Text{Memory: raw.Memory(s.X[start:end]), Stride: raw.Size[E](), Arrays: isArray[E](), Descending: s.Descending}
}

// refine sorts a part that has no more elements than there are words.
func (s *Sorter[E]) refine(p part, scratch *Scratch) {
	text := s.text(p.start, p.end)
	wanted := s.Goal.Within(p.start, p.end)
	rows, spare := scratch.Words[:p.len()], scratch.Words[p.len():]
	findOrder(s.Engine, &text, p, &plan.Goal{Start: wanted.Start - p.start, End: wanted.End - p.start}, scratch)

	// The collector does not look at the scratch memory, so only arrays may be copied there.
	if x := s.X[p.start:p.end]; isArray[E]() && len(x)*raw.Size[E]() <= 8*len(spare) {
		permute.ThroughWords(s.Engine.Rows.Prefetch, x, rows, spare)
	} else {
		permute.WithoutHeap(s.Engine.Rows.Prefetch, x, rows)
	}
}

// findOrder leaves the rows of a part in order at the front of the words, as far as a goal asks.
func findOrder(e *refine.Engine, text *refine.Text, p part, goal *plan.Goal, scratch *Scratch) {
	words, rowBits := scratch.Words[:p.len()], refine.RowBits(p.len())
	refine.Number(words)
	refiner := refine.Driver{
		Words:   words,
		RowBits: rowBits,
		Keys:    1,
		SortByDigit: func(start, end int, at refine.Cursor) refine.Digit {
			d, pivot := text.NextDigit(words[start:end], at, rowBits)
			if !d.Absent {
				text.Digits(e, words[start:end], pivot, &d, rowBits)
				scratch.Sort(start, end)
			}
			return d
		},
		Insert:      func(start, end int, at refine.Cursor) { text.Insert(words[start:end], at.Depth) },
		MaxInserted: refine.MaxInsertedTexts,
	}
	if goal.Len() < len(words) {
		refiner.Goal = goal
	}
	refiner.Sort(0, len(words), refine.Cursor{Depth: p.depth})
}
