package runs

import (
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
)

const (
	// minRun is the length to which a shorter run is extended by insertion.
	minRun = 16
	// After one side of a merge has won minGallop times in a row, its further wins are found by a search.
	minGallop = 5
)

// MergeSort sorts row numbers stably. It merges the runs that they already form, in the order of Munro and Wild's powersort.
//
// It needs room for as many rows. If compare contradicts itself, it leaves some permutation of them.
func MergeSort(rows, room []int64, compare func(a, b int) int) {
	// The stack holds the runs that wait to be merged. Their depths rise strictly, so 64 entries are enough.
	var stack [64]struct{ start, depth int }
	waiting := 0

	start, middle := 0, nextRun(rows, compare)
	for {
		end, depth := middle, 0 // The end of the rows is the shallowest boundary, so it merges all that waits.
		if middle < len(rows) {
			end += nextRun(rows[middle:], compare)
			depth = boundaryDepth(start, middle, end, len(rows))
		}
		for ; waiting > 0 && stack[waiting-1].depth >= depth; waiting-- {
			left := stack[waiting-1].start
			merge(rows[left:middle], start-left, room, compare)
			start = left
		}
		if middle == len(rows) {
			return
		}
		stack[waiting].start, stack[waiting].depth = start, depth
		waiting++
		start, middle = middle, end
	}
}

// boundaryDepth returns the depth in the merge tree of the boundary between two runs among n rows.
// That is the first bit in which their midpoints differ, as fractions of n.
func boundaryDepth(start, middle, end, n int) int {
	scale := 1 << 62 / uint64(n)
	return bits.LeadingZeros64(scale*uint64(start+middle) ^ scale*uint64(middle+end))
}

// nextRun sorts a prefix of the rows, and returns its length.
// That is the run which is there, reversed if it strictly falls, and extended to minRun.
func nextRun(rows []int64, compare func(a, b int) int) int {
	if len(rows) < 2 {
		return len(rows)
	}
	falls := compare(int(rows[1]), int(rows[0])) < 0
	end := 2
	for end < len(rows) && compare(int(rows[end]), int(rows[end-1])) < 0 == falls {
		end++
	}
	if falls {
		slices.Reverse(rows[:end])
	}
	for ; end < min(minRun, len(rows)); end++ {
		row := rows[end]
		low, high := 0, end
		for low < high {
			middle := int(uint(low+high) / 2)
			if compare(int(row), int(rows[middle])) < 0 {
				high = middle
			} else {
				low = middle + 1
			}
		}
		copy(rows[low+1:end+1], rows[low:end])
		rows[low] = row
	}
	return end
}

// merge merges rows[:middle] with rows[middle:].
func merge(rows []int64, middle int, room []int64, compare func(a, b int) int) {
	if compare(int(rows[middle]), int(rows[middle-1])) >= 0 {
		return
	}
	left, right := room[:middle], rows[middle:]
	copy(left, rows)

	// The output never overtakes the right side, so that side needs no copy.
	i, j := 0, 0
	winner, wins := 0, 0
	for i < len(left) && j < len(right) {
		a, b := left[i], right[j]
		side := kernel.Bit(compare(int(b), int(a)) < 0) // It is 1 if the right side wins.
		rows[i+j] = a + (b-a)&-int64(side)
		i, j = i+1-side, j+side
		wins = wins*kernel.Bit(side == winner) + 1
		winner = side
		if wins < minGallop || i == len(left) || j == len(right) {
			continue
		}
		wins = 0
		if side == 0 {
			n := gallop(left[i:], func(row int) bool { return compare(int(b), row) >= 0 })
			i += copy(rows[i+j:], left[i:i+n])
		} else {
			n := gallop(right[j:], func(row int) bool { return compare(row, int(a)) < 0 })
			j += copy(rows[i+j:], right[j:j+n])
		}
	}
	copy(rows[i+j:], left[i:])
}

// gallop returns the length of the prefix of rows that a test holds for. Its cost is logarithmic in that length.
func gallop(rows []int64, holds func(row int) bool) int {
	low, high := 0, len(rows)
	for stride := 2; low+stride <= high; stride *= 2 {
		if !holds(int(rows[low+stride-1])) {
			high = low + stride - 1
			break
		}
		low += stride
	}
	for low < high {
		middle := int(uint(low+high) / 2)
		if holds(int(rows[middle])) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
