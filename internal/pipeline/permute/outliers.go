package permute

import (
	"sort"

	"github.com/bsort/bsort/internal/scan"
)

// AroundOutliers is Apply for rows that ascend, but for a few outliers.
// It moves each stretch between those in one copy, and needs room only for the outliers.
//
// The outliers are given by their indices in rows, in descending order.
func AroundOutliers[E any](x []E, rows, outliers []int64, room []E) {
	for i, at := range outliers {
		room[i] = x[rows[at]]
	}
	shiftStretches(rows, outliers, scan.PerCall[E](), func(to, from, n int) { copy(x[to:to+n], x[from:from+n]) })
	for i, at := range outliers {
		x[at] = room[i]
	}
}

// shiftStretches calls move for each stretch of consecutive rows that holds no outlier and is not in its place.
// It cuts a stretch into pieces of at most longest rows, so that the goroutine can be preempted.
//
// The stretches keep their order. So those that move down can go from the first on, and the others from the last.
// Neither then overwrites a stretch that is yet to move.
func shiftStretches(rows, outliers []int64, longest int, move func(to, from, n int)) {
	// Span i is the rows between two outliers. They are numbered from the end, as the outliers are.
	span := func(i int) (start, end int) {
		start, end = 0, len(rows)
		if i < len(outliers) {
			start = int(outliers[i]) + 1
		}
		if i > 0 {
			end = int(outliers[i-1])
		}
		return start, end
	}
	// Within a span, the distance from an index to its row never falls, so a search finds where it changes.
	distance := func(i int) int { return int(rows[i]) - i }

	for i := len(outliers); i >= 0; i-- {
		for start, end := span(i); start < end; {
			n := sort.Search(min(end-start, longest), func(j int) bool { return distance(start+j) > distance(start) })
			if distance(start) > 0 {
				move(start, int(rows[start]), n)
			}
			start += n
		}
	}
	for i := range len(outliers) + 1 {
		for start, end := span(i); start < end; {
			n := sort.Search(min(end-start, longest), func(j int) bool { return distance(end-1-j) < distance(end-1) })
			end -= n
			if distance(end) < 0 {
				move(end, int(rows[end]), n)
			}
		}
	}
}
