// Package presorted sorts a range of numbers that is already in order, or in the opposite order, but for a few outliers.
// It works on elements, not keys, so that what is in order is never encoded.
// Package runs does the same for strings and records.
package presorted

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

const (
	// An outlier costs about as much as sorting outlierShare keys, so at most one element in that
	// many may be one.
	outlierShare = 16
	// Up to maxInserted outliers are put in place one by one, which moves nothing else needlessly.
	// Each costs as much as sorting vectorsPerInsertion vectors of keys.
	maxInserted, vectorsPerInsertion = 4, 12
	// From minMoved elements, those that make way for an outlier are found first and then moved in
	// one copy.
	minMoved = 16
)

// Probe compares three pairs of neighbours from different parts of x, which has at least 8 elements. It reports
// whether they never fall under c, and whether they never rise. It takes no branch.
func Probe[K keys.Key](x []K, c keys.Codec[K]) (rising, falling bool) {
	at := func(i int) K { return c.Encode(*raw.At(x, i)) }
	first := len(x) >> 3
	middle := len(x) >> 1
	last := len(x) - len(x)>>3
	a := at(first)
	b := at(first + 1)
	d := at(middle)
	e := at(middle + 1)
	f := at(last - 1)
	g := at(last)
	falls := kernel.Bit(a > b) | kernel.Bit(b > d) | kernel.Bit(d > e) | kernel.Bit(e > f) | kernel.Bit(f > g)
	rises := kernel.Bit(a < b) | kernel.Bit(b < d) | kernel.Bit(d < e) | kernel.Bit(e < f) | kernel.Bit(f < g)
	return falls == 0, rises == 0
}

// Sort sorts x in the order of c if it is nearly in that order, or nearly in the opposite one if
// falling is set. It reports whether it did, and leaves a permutation of x if not.
//
// It moves the elements that are out of place to x[start:], and has sortOutliers sort those, which may use the arena.
// If sortOutliers is nil, it needs no arena, and can put only a few elements right.
func Sort[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], falling bool, a scratch.Arena, sortOutliers func(start int)) bool {
	if falling {
		scan.Reverse(k, x)
	}
	run := scan.Ascending(k, x, c)
	return run == len(x) || Repair(k, x, c, run, a, sortOutliers)
}

// Repair is Sort for an x whose first run elements are in order, and no more.
func Repair[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], run int, a scratch.Arena, sortOutliers func(start int)) bool {
	for inserted, moved := 0, 0; inserted < min(maxInserted, len(x)/(vectorsPerInsertion*k.Lanes)) && moved < len(x); inserted++ {
		n := 0
		run, n = insertOutlier(k, x, c, run)
		if run == len(x) {
			return true
		}
		moved += n
	}
	if sortOutliers == nil || oftenDescends(x, c) {
		return false
	}
	buffer := raw.View[K](a)
	kept, ok := extractOutliers(k, x, c, run, buffer)
	if ok {
		sortOutliers(kept)
		merge(k, x, c, kept, buffer)
	}
	return ok
}

// insertOutlier puts in place one of the two elements where the first run of x ends. It returns
// the new length of that run, and how many elements it moved.
func insertOutlier[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], run int) (longer, moved int) {
	if run > 1 && c.Encode(x[run-2]) > c.Encode(x[run]) {
		moved = run - insert(x, c, run, 1, x[run])
		return run + scan.Ascending(k, x[run:], c), moved
	}
	v, next := x[run-1], x[run:run+scan.Ascending(k, x[run:], c)]
	longer = run + len(next)
	if c.Encode(next[len(next)-1]) > c.Encode(v) {
		next = next[:scan.UpperBound(next, c.Encode(v), c)]
	}
	scan.Shift(x, run-1, run-1+len(next))
	return longer, len(next)
}

// oftenDescends reports whether several of a sample of neighbouring pairs are out of order.
// If each key is only a few indices from its final one, a sample of distant keys looks sorted.
func oftenDescends[K keys.Key](x []K, c keys.Codec[K]) bool {
	descents, p := 0, sample.NewPicker(sample.Small, len(x)-1)
	for range sample.Small {
		i := p.Index()
		descents, p = descents+kernel.Bit(c.Encode(*raw.At(x, i)) > c.Encode(*raw.At(x, i+1))), p.Next()
	}
	return descents > sample.Small/8
}

// extractOutliers moves the elements that are out of order to the end of x, and returns the length
// of the ordered rest. It reports whether they were few enough to merge back.
//
// At a descent it cannot tell which of the two elements is out of place, so it takes both. That
// takes at most twice as many as need be.
func extractOutliers[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], run int, buffer []K) (kept int, ok bool) {
	const maxMerges, tailDescents = 4, 8
	limit := min(len(x)/outlierShare, maxMerges*len(buffer))
	outliers, next := buffer[:0], run
	kept = run
	for inARow := 0; next < len(x); {
		key := c.Encode(x[next])
		if kept == 0 || key >= c.Encode(x[kept-1]) {
			run := scan.Ascending(k, x[next:], c)
			scan.MoveDown(x[kept:], x[next:next+run])
			kept = kept + run
			next = next + run
			inARow = inARow & -kernel.Bit(run < tailDescents)
			continue
		}
		inARow++
		if len(outliers)+2 > min(limit, len(buffer)) || inARow > tailDescents && len(x)-kept <= limit {
			break // all the rest are taken for outliers
		}
		outliers = append(outliers, x[kept-1], x[next])
		kept, next = kept-1, next+1
	}
	copy(x[kept:next], outliers)
	return kept, len(x)-kept <= limit
}

// merge merges x[:mid] with the much shorter x[mid:], a buffer's worth at a time.
func merge[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], mid int, buffer []K) {
	for mid < len(x) {
		tail, end := buffer[:copy(buffer, x[mid:])], mid
		for gap := len(tail); gap > 0; gap-- {
			if from := max(end-kernel.Chunk, 0); k.MergeOutliers != nil && gap >= k.Lanes {
				end, gap = k.MergeOutliers.Call(x[from:end+gap], tail[:gap], c.Neg, c.Flip, c.Add)
				end += from
				kernel.Checkpoint()
			}
			end = insert(x, c, end, gap, tail[gap-1])
		}
		mid += len(tail)
	}
}

// insert moves up by gap the elements of x[:end] that are greater than v, and puts v just before
// them. It returns how many stayed.
func insert[K keys.Key](x []K, c keys.Codec[K], end, gap int, v K) int {
	key := c.Encode(v)
	if end >= minMoved && c.Encode(x[end-minMoved]) > key {
		// Short strides let the processor fetch ahead, and longer ones bound the search.
		at, stride := end-minMoved, minMoved
		for at >= stride && c.Encode(*raw.At(x, at-stride)) > key {
			at, stride = at-stride, max(stride, (end-at)/4)
		}
		from := max(at+1-stride, 0)
		stay := from + scan.UpperBound(x[from:at+1], key, c)
		scan.MoveUp(x[stay+gap:], x[stay:end])
		x[stay+gap-1] = v
		return stay
	}
	for ; end > 0 && c.Encode(x[end-1]) > key; end-- {
		x[end-1+gap] = x[end-1]
	}
	x[end-1+gap] = v
	return end
}
