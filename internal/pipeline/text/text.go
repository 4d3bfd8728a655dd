// Package text sorts strings, byte slices and byte arrays in place, without allocating.
//
// Package refine finds the order of as many elements as the scratch memory has words for. A longer
// slice is first partitioned down to such parts, as in a sample sort.
package text

import (
	"unsafe"

	"github.com/bsort/bsort/internal/pipeline/permute"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
)

// An Element is sorted as its bytes are.
type Element interface {
	string | []byte | [4]byte | [6]byte | [8]byte | [12]byte | [16]byte | [20]byte | [24]byte | [28]byte | [32]byte | [48]byte | [64]byte
}

// A Sorter sorts one slice.
type Sorter[E Element] struct {
	Engine     *refine.Engine
	X          []E
	Descending bool
	Goal       *plan.Goal
	// Work, if not nil, counts the bytes that are read, for tests.
	Work *int
}

// textOf returns the bytes of an element. Only an array has the alignment of a byte.
//
//go:nocheckptr
func textOf[E Element](p *E) string {
	if unsafe.Alignof(*p) == 1 {
		return unsafe.String((*byte)(unsafe.Pointer(p)), unsafe.Sizeof(*p))
	}
	return *(*string)(unsafe.Pointer(p))
}

// source returns the keys of the elements from start to end, as rows from 0.
func (s *Sorter[E]) source(start, end int) refine.Text {
	t := refine.NewText(s.X[start:end])
	t.Inline, t.Descending, t.Work = unsafe.Alignof(s.X[0]) == 1, s.Descending, s.Work
	return t
}

// SortShort sorts x in ascending order if it is very short, and reports whether it did. That spares
// such a slice the making of a Sorter.
func SortShort[E Element](x []E) bool {
	if len(x) <= maxInserted {
		insert(x)
	}
	return len(x) <= maxInserted
}

// Sort sorts X, or as much of it as the goal asks for.
func (s *Sorter[E]) Sort() {
	all := part{end: len(s.X), budget: maxBadSteps}
	switch {
	case s.usePresorted():
	case len(s.X) <= 32: // clearing room for more would take as long as the sort
		var words [32]int64
		s.refine(all, raw.Hide(words[:]))
	case len(s.X) <= 256:
		var words [256]int64
		s.refine(all, raw.Hide(words[:]))
	default:
		slot, ok := scratch.Claim()
		if !ok {
			s.sortInRoom(all)
			return
		}
		defer slot.Release()
		s.sortPart(all, raw.View[int64](slot.Arena()), nil)
	}
}

// refine sorts a part that has no more elements than there are words.
func (s *Sorter[E]) refine(p part, words []int64) {
	words, spare, source := words[:p.len()], words[p.len():], s.source(p.start, p.end)
	r := refine.Sorter{Engine: s.Engine, Source: raw.HidePointer(&source), Words: words, RowBits: refine.Rows(words)}
	var goal plan.Goal
	if s.Goal != nil {
		wanted := s.Goal.Within(p.start, p.end)
		goal, r.Goal = plan.Goal{Start: wanted.Start - p.start, End: wanted.End - p.start}, raw.HidePointer(&goal)
	}
	raw.HidePointer(&r).Sort(0, len(words), refine.Cursor{Depth: p.depth})
	move(s.X[p.start:p.end], words, spare)
}

// move puts x in the order of the rows in words. It gathers from a copy where there is room for one. The
// collector does not see the scratch memory, so only arrays may be copied there.
func move[E Element](x []E, words, spare []int64) {
	switch n := len(x); {
	case unsafe.Alignof(x[0]) == 1 && n*raw.Size[E]() <= 8*len(spare):
		permute.Gather(x, raw.View[E](spare), words)
	case n <= 32:
		permute.GatherOnStack[[32]E](x, words)
	case n <= 256:
		permute.GatherOnStack[[256]E](x, words)
	case n <= 1024 && unsafe.Alignof(x[0]) > 1:
		permute.GatherOnStack[[1024]E](x, words)
	default:
		permute.Apply(x, permute.ToSwaps(words))
	}
}

//go:noinline
func (s *Sorter[E]) sortInRoom(all part) {
	var room scratch.Room
	s.sortPart(all, raw.Hide(raw.View[int64](room.Arena())), nil)
}
