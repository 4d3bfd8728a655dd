package records

import (
	"cmp"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/identical"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// sortByGroups is a counting sort of rows whose keys are copies of a few values. It reports whether they were.
//
// The elements are the keys of the rows, and compare orders two of them by their indices in the elements' memory.
// Rows that tie in those keys agree up to the cursor next.
func (s *sorter) sortByGroups(words []int64, elements *identical.Elements, compare func(a, b int) int, next refine.Cursor) (refine.Digit, bool) {
	var groups identical.Groups
	numbers := resize(&s.groups, len(words))
	if !groups.Find(elements, numbers) {
		return refine.Digit{}, false
	}

	// Groups whose values are equal, but not identical, must share one bucket, or the sort would not be stable.
	var bucketOf [identical.MaxGroups]uint8
	var starts [identical.MaxGroups]int
	order := groups.InOrder(compare)
	bucket, total := 0, 0
	for i, group := range order[:groups.Len] {
		if i > 0 && compare(groups.Row(order[i-1]), groups.Row(group)) != 0 {
			bucket++
			starts[bucket] = total
		}
		bucketOf[group] = uint8(bucket)
		total += groups.Count[group]
	}

	// The bucket is the digit. The last key needs none.
	d := refine.Digit{Cursor: next, Absent: next.Key == s.refiner.Keys}
	unit := int64(kernel.Bit(!d.Absent)) << s.refiner.RowBits
	if first := words[0]; int(words[len(words)-1]-first) == len(words)-1 { // Consecutive rows need no copy.
		for i, group := range numbers {
			bucket := bucketOf[group%identical.MaxGroups] % identical.MaxGroups
			words[starts[bucket]] = int64(bucket)*unit + first + int64(i)
			starts[bucket]++
		}
		return d, true
	}
	rows := resize(&s.ranks, len(words))
	scan.MoveUp(rows, words)
	for i, group := range numbers {
		bucket := bucketOf[group%identical.MaxGroups] % identical.MaxGroups
		words[starts[bucket]] = int64(bucket)*unit + rows[i]
		starts[bucket]++
	}
	return d, true
}

// sortRepeatedRanks finishes the sort of the rows from start to end if their ranks repeat enough to pay for that.
// It reports whether it did. The ranks are those of the limb at the cursor, and rows that tie in it agree up to next.
func (s *sorter) sortRepeatedRanks(start, end int, ranks []int64, at, next refine.Cursor) bool {
	// Below this length, the numeric sort is as fast.
	const minRepeated = 1024
	// If other keys follow, it is faster to fuse them with this one into a digit.
	if len(ranks) < minRepeated || next.Key < s.refiner.Keys {
		return false
	}
	elements := identical.Elements{Memory: raw.Memory(ranks), Size: 8, Len: len(ranks)}
	if !elements.SeemFew() {
		return false
	}
	words := s.refiner.Words[start:end]
	if _, ok := s.sortByGroups(words, &elements, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) }, next); ok {
		return true
	}
	if s.workersFor(len(words)) > 1 {
		return false
	}
	below, above, ok := s.setCommonRankAside(words, ranks)
	if ok { // Each side has at most half of the rows, which bounds the recursion.
		s.refiner.Sort(start, start+below, at)
		s.refiner.Sort(end-above, end, at)
	}
	return ok
}

// setCommonRankAside looks for a rank that half of the rows or more have, and reports whether it found one.
// If so, it moves the rows below that rank to the front and those above it to the end, and returns their numbers.
// All three parts keep their order, so the middle one is final.
func (s *sorter) setCommonRankAside(words, ranks []int64) (below, above int, ok bool) {
	var picks [sample.Small]int64
	picker := sample.NewPicker(len(picks), len(ranks))
	for i := range picks {
		picks[i] = ranks[picker.Index()]
		picker = picker.Next()
	}
	kernel.Insertion(picks[:], picks[:])
	// A rank that has ten of the sixteen picks is worth a count.
	common := picks[len(picks)/2]
	if first := slices.Index(picks[:], common); first+10 > len(picks) || picks[first+9] != common {
		return 0, 0, false
	}

	sides := resize(&s.groups, len(ranks))
	for i, rank := range ranks {
		less, greater := kernel.Bit(rank < common), kernel.Bit(rank > common)
		below, above = below+less, above+greater
		sides[i] = uint8(less + 2*greater)
	}
	if below+above > len(words)/2 {
		return 0, 0, false
	}

	// Each row is written to both lists, and counts only in one.
	others := resize(&s.ranks, below+above+1)
	ties, n := 0, 0
	for i, side := range sides {
		row := words[i]
		words[ties], others[n] = row, row<<1|int64(side>>1)
		ties, n = ties+kernel.Bit(side == 0), n+kernel.Bit(side != 0)
	}
	scan.MoveUp(words[below:], words[:ties])
	next := [2]int{0, below + ties}
	for _, other := range others[:n] {
		words[next[other&1]] = other >> 1
		next[other&1]++
	}
	return below, above, true
}
