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
	eachInput(t, allSuites, upTo(34, 47, 48, 63, 64, 65, 100, 127, 128, 129, 255, 256, 257, 300, 513), sortCheck)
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

// TestFlags has a common value and a rarer one, and then a third at the very end.
func TestFlags(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testFlags[uint16](t, 0, 40_000)
		testFlags[float32](t, 1, -1)
		testFlags[int64](t, -7, 5)
	})
}

func testFlags[E number](t *testing.T, common, rare E) {
	const n = 20_000
	x := slices.Repeat([]E{common}, n)
	for i := 3; i < n; i += 23 {
		x[i] = rare
	}
	for _, last := range []E{common, 2} {
		x[n-1] = last
		want := slices.Sorted(slices.Values(x))
		var err error
		m := metered(func() {
			err = errors.Join(gives("Sort", Sort, x, want), gives("SortDescending", SortDescending, x, reversed(want)))
		})
		if err != nil {
			t.Errorf("%T, last %v: %v", x, last, err)
		}
		if counted := m.keys["sieve"] == 0; counted != (last == common && active.K32.Lanes > 1) {
			t.Errorf("%T, last %v: took the wrong path: %v", x, last, m.keys)
		}
	}
}
