package records

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/identical"
	"github.com/bsort/bsort/internal/pipeline/refine"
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
		if i > 0 && compare(groups.Row[order[i-1]], groups.Row[group]) != 0 {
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

// sortWords sorts words that have just received their digits.
func (s *sorter) sortWords(words []int64) {
	s.engine.Sort(words, s.workersFor(len(words)))
}
