package refine

import (
	"sort"

	"github.com/bsort/bsort/internal/platform/team"
)

// SortParallel is Sort of all the words, with a helper for each goroutine.
// The helpers have the same words as s, and callbacks that can run at once on different words.
//
// Groups that are long enough to occupy several goroutines go through the callbacks of s, one after another.
// The helpers share the shorter groups that each of those leaves.
func (s *Driver) SortParallel(helpers []*Driver) {
	pending := []group{{end: len(s.Words)}}
	for len(pending) > 0 {
		g := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		d := s.SortByDigit(g.start, g.end, g.at)
		if d.Absent {
			if d.Key < s.Keys {
				pending = append(pending, group{start: g.start, end: g.end, at: d.Cursor})
			}
			continue
		}

		workers := team.Workers(len(helpers), g.len())
		bounds := s.shareBounds(g, workers)
		long := make([][]group, workers)
		team.Run(workers, func(w int) {
			helper, end := helpers[w], bounds[w+1]
			for next := helper.nextGroup(bounds[w], end, &d); next.start < end; next = helper.nextGroup(next.end, end, &d) {
				if team.Workers(len(helpers), next.len()) > 1 {
					long[w] = append(long[w], next)
				} else {
					helper.Sort(next.start, next.end, next.at)
				}
			}
		})
		for _, groups := range long {
			pending = append(pending, groups...)
		}
	}
}

// shareBounds cuts sorted words into nearly equal shares, none of which ends between two words that share a digit.
// Share w lies between the indices w and w+1 of the result.
func (s *Driver) shareBounds(g group, workers int) []int {
	words, mask := s.Words[g.start:g.end], int64(1)<<s.RowBits-1
	bounds := []int{g.start}
	for w := range workers {
		_, end := team.Share(len(words), workers, w)
		greatest := words[end-1] | mask
		bounds = append(bounds, g.start+sort.Search(len(words), func(i int) bool { return words[i] > greatest }))
	}
	return bounds
}
