package text

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/sample"
)

// SortParallel sorts strings in ascending order, on several goroutines. x must not be on the stack.
func SortParallel(e *refine.Engine, x []string, workers int) {
	s := &Sorter[string]{Engine: e, X: x}
	if !s.usePresorted() {
		divide(s, part{end: len(x), budget: maxBadSteps}, workers, team.NewQueue[part](workers))
	}
}

// divide has all workers split p together, at the quantile that lets them part into two groups, and so on
// until each is alone. They then share the parts that are left through the queue.
func divide(s *Sorter[string], p part, workers int, queue *team.Queue[part]) {
	if workers == 1 || p.len() < team.Grain {
		queue.Put(p)
		team.Run(workers, func(int) {
			for p := range queue.All() {
				scratch.With(func(a scratch.Arena) { s.sortPart(p, raw.View[int64](a), queue) })
			}
		})
		return
	}
	x, picks, picker := s.X[p.start:p.end], make([]string, blockRows), sample.NewPicker(blockRows, p.len())
	for i := range picks {
		picks[i], picker = x[picker.Place()], picker.Next()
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

// moveBelow moves to the front the strings that come before a pivot, and returns their number. Of a long
// pivot, it goes by the start.
func moveBelow(e *refine.Engine, x []string, pivot string) (low int) {
	pivot = pivot[:min(len(pivot), refine.MaxShared)]
	d, words := refine.NewTextDigit(pivot, refine.Cursor{}, blockBits), make([]int64, blockRows)
	limit := kernel.TextDigit(pivot, pivot, 0, int(d.Bytes)) << blockBits
	for block := range slices.Chunk(x, blockRows) {
		text := refine.NewText(block)
		refine.Rows(words[:len(block)])
		text.Digits(e, words[:len(block)], pivot, &d, blockBits)
		for i, word := range words[:len(block)] {
			block[i], x[low] = x[low], block[i]
			low += kernel.Bit(word < limit)
		}
	}
	return low
}
