package bsort

import (
	"errors"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/scratch"
)

func checkSort[E number](in input) error {
	x := makeInput[E](in)
	total, sorted, err := expected(x)
	err = errors.Join(err, gives("Sort", Sort, x, sorted), gives("SortDescending", SortDescending, x, reversed(sorted)))
	switch {
	case keys.ClassOf[E]() != keys.Float:
		return err
	case raw.Size[E]() == 4:
		return errors.Join(err, checkTotalOrder(raw.View[float32](x), raw.View[float32](total)))
	}
	return errors.Join(err, checkTotalOrder(raw.View[float64](x), raw.View[float64](total)))
}

func checkTotalOrder[E float32 | float64](x, total []E) error {
	descending := slices.Clone(x)
	reference.Sort(descending, false)
	return errors.Join(
		gives("SortTotalOrder", SortTotalOrder, x, total),
		gives("SortTotalOrderDescending", SortTotalOrderDescending, x, descending))
}

func sortCheck(s suite, in input) error { return s.sort(in) }

func TestSortShort(t *testing.T) {
	eachInput(t, allSuites, upTo(34, 47, 48, 63, 64, 65, 100, 127, 128, 129, 255, 256, 257, 300, 513, 769), sortCheck)
}

func TestSortLong(t *testing.T) {
	eachInput(t, coreSuites, []int{1000, 4097, 20_011, 70_001}, sortCheck)
}

// TestLoopTakesBytes sends a few bytes the way of those that are too many for a counter.
func TestLoopTakesBytes(t *testing.T) {
	loop := func(x []uint8) {
		scratch.With(func(a scratch.Arena) {
			runEngine(active.K8, raw.View[int8](x), keys.NewCodec[int8](keys.Unsigned, keys.Ascending), nil, a)
		})
	}
	eachTier(t, func(t *testing.T) {
		for _, name := range pattern.All {
			for _, n := range []int{100, 3000} {
				x := pattern.Make[uint8](name, n, 1)
				if err := gives(name, loop, x, slices.Sorted(slices.Values(x))); err != nil {
					t.Error(err)
				}
			}
		}
	})
}

// TestFlags has two values in shares that change half way, which misleads a guess at
// where they will meet. A third value then ends the count early, late, or in its tail.
func TestFlags(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testFlags[uint8](t, 3, 200)
		testFlags[uint16](t, 40_000, 0)
		testFlags[float32](t, 1, -1)
		testFlags[int64](t, -7, 5)
	})
}

func testFlags[E number](t *testing.T, common, rare E) {
	const n = 9001
	for _, gaps := range [][2]int{{23, 23}, {2, 40}, {40, 2}} {
		for _, third := range []int{-1, 2, n / 3, n - 1} {
			x := slices.Repeat([]E{common}, n)
			for i := 3; i < n; i += gaps[2*i/n] {
				x[i] = rare
			}
			if third >= 0 {
				x[third] = 2
			}
			want := slices.Sorted(slices.Values(x))
			var err error
			m := metered(func() {
				err = errors.Join(gives("Sort", Sort, x, want), gives("SortDescending", SortDescending, x, reversed(want)))
			})
			if err != nil {
				t.Errorf("%T, gaps %v, third at %d: %v", x, gaps, third, err)
			}
			// A thin end may be taken for a reason to sieve.
			thin, once := gaps[0] < gaps[1] && m.passes(2*n) < 1.5, gaps[0] == gaps[1]
			if third < 0 && !thin && (m.passes(2*n, "replace") < 0.99 || once && m.passes(2*n) > 1.5) {
				t.Errorf("%T, gaps %v: want about one pass; got %v", x, gaps, m.keys)
			}
		}
	}
}

// TestFlagsUndoOrder has two values that descend, but for a stray and then a third value.
// Counting them fails late, and has by then undone the order that was found first.
func TestFlagsUndoOrder(t *testing.T) {
	const n = 140_000
	x := slices.Concat(slices.Repeat([]int32{9}, n/2+100), slices.Repeat([]int32{4}, n/2-100))
	x[n-300], x[n-1] = 9, 6
	want := slices.Sorted(slices.Values(x))
	eachTier(t, func(t *testing.T) {
		parallel := func(x []int32) { SortParallel(x, 2) }
		if err := errors.Join(gives("Sort", Sort, x, want), gives("SortParallel", parallel, x, want)); err != nil {
			t.Error(err)
		}
	})
}
