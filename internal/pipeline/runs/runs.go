// Package runs uses the order that input already has, for anything that can be compared and moved.
//
// A run is a stretch of elements that are in order.
// An outlier is an element that has to be taken out for the others to form one run.
package runs

import (
	"math"
	"slices"

	"github.com/bsort/bsort/internal/scan"
)

// A Direction is the way in which some elements seem to be ordered.
type Direction uint8

const (
	Unordered Direction = iota
	Rising
	Falling
)

// Probe compares a few of n elements that lie far apart, and returns the direction that they agree on.
// It returns Rising for any input that is in order. n >= 8.
func Probe(n int, compare func(i, j int) int) Direction {
	// Shuffled input passes by chance once in 12 times with four probes, and once in 360 with six.
	// For a short slice, a wasted scan costs less than the further probes would.
	probes := 4 + min(n/512, 2)
	step := n / probes
	rises, falls := false, false
	for i := step / 2; i+step < n; i += step {
		order := compare(i, i+step)
		// Between two elements that tie, ordered input has only more ties.
		if order == 0 && (compare(i, i+step/3) != 0 || compare(i, i+step-step/3) != 0) {
			return Unordered
		}
		rises, falls = rises || order < 0, falls || order > 0
		if rises && falls {
			return Unordered
		}
	}
	if falls {
		return Falling
	}
	return Rising
}

// outlierShare bounds the outliers at one element in this many. Beyond that, sorting all of them is faster.
const outlierShare = 16

// MaxOutliers returns how many outliers are worth repairing among the first scanned of n elements.
// The bound grows with the scan, so that input with faults all over it is given up early.
func MaxOutliers(scanned, n int) int { return 4 + min(n/64+scanned/outlierShare, n/outlierShare) }

// A Sequence is what Repair needs to know about a slice x of T.
type Sequence[T any] struct {
	// Before reports whether a must come before b.
	Before func(a, b T) bool
	// RunEnd returns the end of the run that starts at an index. Repair has not yet changed x from there on.
	RunEnd func(start int) int
	// SortTail sorts x[start:].
	SortTail func(start int)
	// Placed, if it is not nil, is told the final index of each outlier, from the greatest down.
	Placed func(index int)
}

// Repair sorts x if it has only a few outliers, and reports whether it did.
// If not, it leaves a permutation of x. If x is in order, it only reads it.
//
// The first run of x ends at firstEnd. The room holds at least one element, and its contents are overwritten.
// Elements that tie may change places.
func Repair[T any](x []T, firstEnd int, room []T, s Sequence[T]) bool {
	// With little room, merging m outliers takes m*m/room swaps, which must stay in proportion to len(x).
	limit := int(math.Sqrt(16 * float64(len(x)) * float64(len(room))))
	kept, ok := extractOutliers(x, firstEnd, limit, s)
	if ok && kept < len(x) {
		s.SortTail(kept)
		mergeOutliers(x, kept, room, s)
	}
	return ok
}

// extractOutliers moves the outliers to the end of x, and returns how many elements it kept in order before them.
// It gives up if they are more than limit, or than MaxOutliers.
func extractOutliers[T any](x []T, firstEnd, limit int, s Sequence[T]) (kept int, ok bool) {
	// After this many faults with no long run in between, the rest of x is taken for a tail of new elements.
	const tailFaults = 8

	// x[:kept] is in order, x[kept:next] holds the outliers, and x[next:] is as it was given.
	kept = firstEnd
	next := firstEnd
	faults := 0
	for next < len(x) {
		if kept == 0 || !s.Before(x[next], x[kept-1]) {
			end := s.RunEnd(next)
			if end-next >= tailFaults {
				faults = 0
			}
			swapRanges(x[kept:], x[next:end])
			kept, next = kept+end-next, end
			continue
		}

		faults++
		if faults > tailFaults && len(x)-kept <= min(MaxOutliers(len(x), len(x)), limit) {
			break
		}
		switch {
		case kept == 1 || !s.Before(x[next], x[kept-2]): // The last element that was kept is too great.
			kept--
		case next+1 == len(x) || !s.Before(x[next+1], x[kept-1]): // The next one is too small.
			next++
		default: // Either could be at fault, so both go.
			kept--
			next++
		}
		if next-kept > min(MaxOutliers(next, len(x)), limit) {
			return kept, false
		}
	}
	return kept, true
}

// swapRanges swaps each element of from, in turn, with the one at the same index of to.
// If the two overlap, to starts first.
func swapRanges[T any](to, from []T) {
	to = to[:len(from)]
	for i := range from {
		to[i], from[i] = from[i], to[i]
	}
}

// mergeOutliers merges x[:kept] with the much shorter x[kept:]. Both are in order.
// It takes the outliers from the greatest down, as many at a time as fit the room.
func mergeOutliers[T any](x []T, kept int, room []T, s Sequence[T]) {
	for kept < len(x) {
		batch := room[:min(len(room), len(x)-kept)]
		copy(batch, x[len(x)-len(batch):])
		start, end := 0, len(x)-len(batch)
		if waiting := end - kept; waiting > 0 {
			// The outliers that wait for a later batch move below the elements that this batch is merged with.
			from := upperBound(x[:kept], batch[0], kept, s.Before)
			slices.Reverse(x[from:kept])
			slices.Reverse(x[kept:end])
			slices.Reverse(x[from:end])
			kept, start = from, from+waiting
		}

		for left := len(batch); left > 0; left-- {
			outlier := batch[left-1]
			at := start + upperBound(x[start:end], outlier, (end-start)/left, s.Before)
			scan.MoveUp(x[at+left:], x[at:end])
			x[at+left-1] = outlier
			if s.Placed != nil {
				s.Placed(at + left - 1)
			}
			end = at
		}
		x = x[:start] // All from there on is final.
	}
}

// upperBound returns the number of elements of x, which is in order, that v must not come before.
// It searches from the end, and expects to find that index about a stride from there.
func upperBound[T any](x []T, v T, stride int, before func(a, b T) bool) int {
	low, high := 0, len(x)
	for stride = max(stride, 1); stride <= high; stride *= 2 {
		if !before(v, x[high-stride]) {
			low = high - stride + 1
			break
		}
		high -= stride
	}
	for low < high {
		middle := int(uint(low+high) / 2)
		if before(v, x[middle]) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}
