package text

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/sample"
)

// SortParallel sorts strings in ascending order, on several goroutines.
func SortParallel(e *refine.Engine, x []string, workers int) {
	s := &Sorter[string]{Engine: e, X: x, Goal: plan.Goal{End: len(x)}}
	firstEnd := s.RunEnd(0)
	done := firstEnd == len(x) || s.countCopies()
	if !done {
		withScratch(e, func(scratch *Scratch) { done = s.useExistingOrder(firstEnd, scratch) })
	}
	if !done {
		divide(s, part{end: len(x), budget: maxBadSteps}, workers, team.NewQueue[part](workers))
	}
}

// withScratch calls f with working memory for one goroutine.
func withScratch(e *refine.Engine, f func(*Scratch)) {
	scratch.With(func(a scratch.Arena) {
		words := raw.View[int64](a)
		f(&Scratch{Words: words, Sort: func(start, end int) { e.Sort(words[start:end], 1) }})
	})
}

// divide has all workers split p together, at the quantile that lets them part into two groups.
// That goes on until each is alone. They then share the parts that are left through the queue.
func divide(s *Sorter[string], p part, workers int, queue *team.Queue[part]) {
	if workers == 1 || p.len() < team.Grain {
		queue.Put(p)
		team.Run(workers, func(int) {
			for p := range queue.All() {
				withScratch(s.Engine, func(scratch *Scratch) { s.sortPart(p, scratch, queue.Put) })
			}
		})
		return
	}
	x := s.X[p.start:p.end]
	picks, picker := make([]string, blockRows), sample.NewPicker(blockRows, len(x))
	for i := range picks {
		picks[i] = x[picker.Index()]
		picker = picker.Next()
	}
	slices.Sort(picks)
	pivot := picks[len(picks)*(workers/2)/workers]
	low := team.Partition(x, workers, func(share []string) int { return moveBelow(s.Engine, share, pivot) }, func(a, b []string) {
		for i := range a {
			a[i], b[i] = b[i], a[i]
		}
	})
	sides := [2]part{p, p}
	sides[0].end, sides[1].start = p.start+low, p.start+low
	team.Run(2, func(side int) { divide(s, sides[side], (workers+side)/2, queue) })
}

// moveBelow moves to the front the strings that come before a pivot, and returns their number.
// It uses only the start of a long pivot.
func moveBelow(e *refine.Engine, x []string, pivot string) (low int) {
	pivot = pivot[:min(len(pivot), refine.MaxPivotBytes)]
	text := refine.Text{Stride: raw.Size[string]()}
	d := text.DigitAgainst(pivot, refine.Cursor{}, blockBits)
	limit := kernel.TextDigit(pivot, pivot, 0, int(d.Bytes)) << blockBits
	room := make([]int64, blockRows)
	for block := range slices.Chunk(x, blockRows) {
		words := room[:len(block)]
		text.Memory = raw.Memory(block)
		refine.Number(words)
		text.Digits(e, words, pivot, &d, blockBits)
		for i, word := range words {
			block[i], x[low] = x[low], block[i]
			low += kernel.Bit(word < limit)
		}
	}
	return low
}
