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

// A Comparison compares two rows of some records.
// The records are an argument, and not part of a closure, which would have to be allocated or would cost a further call.
type Comparison struct {
	Records any
	Compare func(records any, a, b int) int
}

func (c Comparison) compare(a, b int64) int { return c.Compare(c.Records, int(a), int(b)) }

// MergeSort sorts row numbers stably. It merges the runs that they already form, in the order of Munro and Wild's powersort.
//
// It needs room for as many rows. If the comparison contradicts itself, it leaves some permutation of them.
func MergeSort(rows, room []int64, c Comparison) {
	// The stack holds the runs that wait to be merged. Their depths rise strictly, so 64 entries are enough.
	var stack [64]struct{ start, depth int }
	waiting := 0

	start, middle := 0, nextRun(rows, c)
	for {
		end, depth := middle, 0 // The end of the rows is the shallowest boundary, so it merges all that waits.
		if middle < len(rows) {
			end += nextRun(rows[middle:], c)
			depth = boundaryDepth(start, middle, end, len(rows))
		}
		for ; waiting > 0 && stack[waiting-1].depth >= depth; waiting-- {
			left := stack[waiting-1].start
			merge(rows[left:middle], start-left, room, c)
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
func nextRun(rows []int64, c Comparison) int {
	if len(rows) < 2 {
		return len(rows)
	}
	falls := c.compare(rows[1], rows[0]) < 0
	end := 2
	for end < len(rows) && c.compare(rows[end], rows[end-1]) < 0 == falls {
		end++
	}
	if falls {
		slices.Reverse(rows[:end])
	}

	// While rows keep landing near the end, as they do in input that is nearly in order, the search starts there.
	nearEnd := true
	for ; end < min(minRun, len(rows)); end++ {
		row := rows[end]
		low, high := 0, end
		middle := end / 2
		if nearEnd {
			middle = end - 1
		}
		for low < high {
			if c.compare(row, rows[middle]) < 0 {
				high = middle
			} else {
				low = middle + 1
			}
			middle = int(uint(low+high) / 2)
		}
		copy(rows[low+1:end+1], rows[low:end])
		rows[low] = row
		nearEnd = end-low <= 2
	}
	return end
}

// merge merges rows[:middle] with rows[middle:].
func merge(rows []int64, middle int, room []int64, c Comparison) {
	// In input that is nearly in order, the two sides overlap only where they meet.
	for _, overlap := range [...]int{0, minRun / 2} {
		if from := middle - overlap; from > 0 && c.compare(rows[middle], rows[from-1]) >= 0 {
			rows, middle = rows[from:], overlap
			break
		}
	}
	left, right := room[:middle], rows[middle:]
	copy(left, rows)

	// The output never overtakes the right side, so that side needs no copy.
	i, j := 0, 0
	winner, wins := 0, 0
	for i < len(left) && j < len(right) {
		a, b := left[i], right[j]
		side := kernel.Bit(c.compare(b, a) < 0) // It is 1 if the right side wins.
		rows[i+j] = a + (b-a)&-int64(side)
		i, j = i+1-side, j+side
		wins = wins*kernel.Bit(side == winner) + 1
		winner = side
		if wins < minGallop || i == len(left) || j == len(right) {
			continue
		}
		wins = 0
		if side == 0 {
			n := gallop(left[i:], func(row int64) bool { return c.compare(b, row) >= 0 })
			i += copy(rows[i+j:], left[i:i+n])
		} else {
			n := gallop(right[j:], func(row int64) bool { return c.compare(row, a) < 0 })
			j += copy(rows[i+j:], right[j:j+n])
		}
	}
	copy(rows[i+j:], left[i:])
}

// gallop returns the length of the prefix of rows that a test holds for. Its cost is logarithmic in that length.
func gallop(rows []int64, holds func(row int64) bool) int {
	low, high := 0, len(rows)
	for stride := 2; low+stride <= high; stride *= 2 {
		if !holds(rows[low+stride-1]) {
			high = low + stride - 1
			break
		}
		low += stride
	}
	for low < high {
		middle := int(uint(low+high) / 2)
		if holds(rows[middle]) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
