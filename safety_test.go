package bsort

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/guard"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// A call is a public function applied to a slice, with the sort that leaves a
// slice in the order that it wants.
type call[E number] struct {
	name       string
	run, order func(x []E)
}

// inPlaceCalls lists the functions that neither allocate nor start goroutines.
func inPlaceCalls[E number]() []call[E] {
	calls := []call[E]{
		{"Sort", Sort[[]E], Sort[[]E]},
		{"SortDescending", SortDescending[[]E], SortDescending[[]E]},
		{"PartialSort", func(x []E) { PartialSort(x, len(x)/3) }, Sort[[]E]},
		{"PartialSortDescending", func(x []E) { PartialSortDescending(x, len(x)/9) }, SortDescending[[]E]},
		{"Select", func(x []E) {
			if len(x) > 0 {
				Select(x, len(x)-1, len(x)/2)
			}
		}, Sort[[]E]},
	}
	for i, f := range []any{
		SortTotalOrder[[]float32], SortTotalOrder[[]float64],
		SortTotalOrderDescending[[]float32], SortTotalOrderDescending[[]float64],
	} {
		if sort, ok := f.(func([]E)); ok {
			calls = append(calls, call[E]{[]string{"SortTotalOrder", "SortTotalOrderDescending"}[i/2], sort, sort})
		}
	}
	return calls
}

func allCalls[E number]() []call[E] {
	self := func(v E) E { return v }
	return append(inPlaceCalls[E](), []call[E]{
		{"SortParallel", func(x []E) { SortParallel(x, 3) }, Sort[[]E]},
		{"ArgSort", func(x []E) { ArgSort(x) }, func([]E) {}},
		{"ArgSortDescending", func(x []E) { ArgSortDescending(x) }, func([]E) {}},
		{"SortPairs", func(x []E) { SortPairs(x, make([]struct{}, len(x))) }, Sort[[]E]},
		{"SortPairsDescending", func(x []E) { SortPairsDescending(x, make([]byte, len(x))) }, SortDescending[[]E]},
		{"SortByKey", func(x []E) { SortByKey(x, self) }, Sort[[]E]},
		{"SortByKeyDescending", func(x []E) { SortByKeyDescending(x, self) }, SortDescending[[]E]},
	}...)
}

// thresholds returns the lengths around which the path of a sort changes, beyond
// those that tests try one by one.
func thresholds() (lengths []int) {
	slot := make(scratch.Arena, scratch.Size)
	all := []int{512, tuning.MinBuckets, tuning.LargeSampleFrom, max(leaf.Capacity(active.K32, slot), leaf.MaxMedium(active.K32))}
	if !testing.Short() {
		all = append(all, leaf.Capacity(active.K64, slot), tuning.Chunk, 2*tuning.ParallelGrain)
	}
	for _, n := range all {
		lengths = append(lengths, n-1, n, n+1)
	}
	return lengths
}

func TestGuardPages(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testGuardPages[uint8](t)
		testGuardPages[int16](t)
		testGuardPages[float32](t)
		testGuardPages[int64](t)
	})
}

// testGuardPages puts one end of the slice against an inaccessible page. As the
// length grows, the other end takes every alignment, next to canaries. Then it
// makes the slice read-only, to see that input in order is only read.
func testGuardPages[E number](t *testing.T) {
	const canary, canaries = 0xa5, 256
	for i, n := range upTo(330, thresholds()...) {
		region := guard.New(t, n*raw.Size[E]()+canaries)
		for j, c := range allCalls[E]() {
			if skip(i+j, n) || n > 1000 && (i+j)%3 != 0 {
				continue
			}
			name := pattern.All[(i+7*j)%len(pattern.All)]
			in := pattern.Make[E](name, n, uint64(j))
			for _, atEnd := range []bool{false, true} {
				beside := region.Bytes[n*raw.Size[E]():][:canaries]
				if atEnd {
					beside = region.Bytes[len(region.Bytes)-n*raw.Size[E]()-canaries:][:canaries]
				}
				copy(beside, bytes.Repeat([]byte{canary}, canaries))
				x := guard.Place(region, in, atEnd)
				c.run(x)
				if bytes.Count(beside, []byte{canary}) != canaries || check.DigestOf(x) != check.DigestOf(in) {
					t.Fatalf("%s, %T, %s, n=%d: neighbours or elements changed", c.name, in, name, n)
				}
				c.order(x)
				region.ReadOnly(func() { c.run(x) })
			}
		}
	}
}

// TestScratchBounds sorts in arenas of both sizes that border inaccessible pages
// and start full of rubbish.
func TestScratchBounds(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, size := range []int{scratch.Small, scratch.Size} {
			testScratchBounds(t, active.K8, size)
			testScratchBounds(t, active.K16, size)
			testScratchBounds(t, active.K32, size)
			testScratchBounds(t, active.K64, size)
		}
	})
}

func testScratchBounds[K keys.Key](t *testing.T, k *kernel.Set[K], size int) {
	region, rubbish := guard.New(t, size), pattern.Make[byte]("uniform", size, 1)
	var e engine[K]
	e.init(k, make([]K, kernel.MaxRadixKeys), keys.Codec[K]{}, nil, rubbish)
	for i, name := range pattern.All {
		for j, n := range []int{700, e.maxLeaf, size / 12, 45_000} {
			if skip(i+j, n) {
				continue
			}
			x := pattern.Make[K](name, n, 2)
			before := check.DigestOf(x)
			sortIn(k, x, keys.Codec[K]{}, nil, guard.Place(region, rubbish, (i/4+j)%2 == 0))
			if err := check.Sorted(x, before); err != nil {
				t.Fatalf("%T, %s, n=%d, arena of %d: %v", x, name, n, size, err)
			}
		}
	}
}

// TestSmallArenaNests fills a hash table in the smaller arena, whose rest must then sort
// the different keys, at one width after another.
func TestSmallArenaNests(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, values := range []uint64{120, 250, 300, 500} {
			for _, gap := range []uint64{101, 1<<22 + 1, 1<<50 + 1} {
				x := pattern.Make[uint64]("uniform", 140_000, 1)
				for i, v := range x {
					x[i] = v % values * gap
				}
				before := check.DigestOf(x)
				withoutSlots(func() { Sort(x) })
				if err := check.Sorted(x, before); err != nil {
					t.Errorf("%d values, %d apart: %v", values, gap, err)
				}
			}
		}
	})
}

// TestStackHoldsEveryBucket gives a leaf as many buckets as possible that are just
// too large for the cutoff, all of which it must push.
func TestStackHoldsEveryBucket(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, n := range []int{2000, 8000, 16_000} {
			x, clump := pattern.Make[int64]("uniform", n, 1), leaf.MaxSmall(active.K64)+1
			for i := range x {
				x[i] = int64(i%(n/clump))<<48 | x[i]&(1<<36-1)
			}
			if err := gives("Sort", Sort, x, slices.Sorted(slices.Values(x))); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestBadArgumentsPanic(t *testing.T) {
	x := []int{3, 1, 2}
	for want, f := range map[string]func(){
		"bsort.Select: rank 3 out of range for length 3":                       func() { Select(x, 1, 3) },
		"bsort.Select: rank -1 out of range for length 3":                      func() { Select(x, -1) },
		"bsort.Select: rank 0 out of range for length 0":                       func() { Select(x[:0], 0) },
		"bsort.PartialSort: k 4 out of range for length 3":                     func() { PartialSort(x, 4) },
		"bsort.PartialSortDescending: k -1 out of range for length 3":          func() { PartialSortDescending(x, -1) },
		"bsort.SortPairs: keys has length 3 but values has length 2":           func() { SortPairs(x, []int{1, 2}) },
		"bsort.SortPairsDescending: keys has length 0 but values has length 3": func() { SortPairsDescending([]int{}, x) },
		"bsort.SortPairs: keys and values overlap":                             func() { SortPairs(x[:2], x[1:]) },
		"bsort.SortByKey: key is nil":                                          func() { SortByKey[[]int, int, int](x, nil) },
		"bsort.SortByKeyDescending: key is nil":                                func() { SortByKeyDescending[[]int, int, int](nil, nil) },
		"bsort.SortParallel: workers -1 is negative":                           func() { SortParallel(x, -1) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); got != want || !slices.Equal(x, []int{3, 1, 2}) {
					t.Errorf("panic %q with x = %v; want %q with x unchanged", got, x, want)
				}
			}()
			f()
		}()
	}
}
