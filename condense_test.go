package bsort

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

func TestHeapedKeysAreCondensed(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testHeaped[float32](t)
		testHeaped[uint32](t)
		testHeaped[int64](t)
		testHeaped[float64](t)
	})
}

// testHeaped wants one pass, with no try at a hash table first.
func testHeaped[E number](t *testing.T) {
	const n = 40_000
	m, err := bothWays(pattern.Make[E]("heaped", n, 1))
	if want := !active.K64.Wide(); err != nil || (m.keys["condense"] == 2*n) != want || want && m.keys["lookup"] > 0 {
		t.Errorf("%T: %v; got %v", E(0), err, m.keys)
	}
}

// TestHeavyTailIsNotHashed has two thousand values, by a power law. A hash table would hold them.
func TestHeavyTailIsNotHashed(t *testing.T) {
	const n = 20_000
	values, x, r := pattern.Make[float64]("normal", 2000, 1), make([]float64, n), rand.New(rand.NewPCG(1, 2))
	for i := range x {
		x[i] = values[int(math.Pow(float64(len(values)), r.Float64()))]
	}
	eachTier(t, func(t *testing.T) {
		if m, err := bothWays(x); err != nil || !active.K64.Wide() && (m.keys["condense"] < n || m.keys["lookup"] > 0) {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestDenseHeadIsNotCondensed has as many copies, but of neighbouring values.
func TestDenseHeadIsNotCondensed(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, run := range []func() *meter{meterSort[int64]("zipf", 100_000), meterSort[float32]("zipf", 100_000)} {
			if m := run(); m.keys["condense"] > 0 {
				t.Errorf("got %v", m.keys)
			}
		}
	})
}

// TestCondense takes inputs that the loop would not give it too, in the smallest arena.
func TestCondense(t *testing.T) {
	const n = 3000
	different := pattern.Make[int64]("uniform", n, 1)
	copies := func(key int64, n int) []int64 { return slices.Repeat([]int64{key}, n) }
	least, greatest := slices.Min(different), slices.Max(different)
	cases := map[string]struct {
		x    []int64
		most int // keys left to sort
	}{
		"no copies":          {different, n},
		"zeros":              {slices.Concat(different, copies(0, n)), n + 1},
		"only zeros":         {copies(0, n), 1},
		"a few of the least": {slices.Concat(different, copies(least, 9)), n},
		"the greatest":       {slices.Concat(different, copies(greatest, 100)), n},
		"several chunks":     {slices.Concat(different, copies(greatest, 3*tuning.Chunk), copies(least, 500)), n},
		"heaped":             {pattern.Make[int64]("heaped", n, 1), n / 2},
	}
	eachTier(t, func(t *testing.T) {
		for name, c := range cases {
			x, want, left := slices.Clone(c.x), slices.Sorted(slices.Values(c.x)), 0
			m := metered(func() {
				scratch.With(func(a scratch.Arena) {
					counting.Condense(active.K64, x, a[:scratch.Small], func(rest []int64, a scratch.Arena) {
						left = len(rest)
						slices.Sort(rest)
						clear(a)
					})
				})
			})
			if !slices.Equal(x, want) || left > c.most || m.longest > 1<<20 {
				t.Errorf("%s: sorted %v, %d keys left, longest call %d bytes", name, slices.Equal(x, want), left, m.longest)
			}
		}
	})
}

// TestCondensedKeysUseNoOtherTable gives what would suit each table to the loop for condensed keys.
func TestCondensedKeysUseNoOtherTable(t *testing.T) {
	const n = 40_000
	eachTier(t, func(t *testing.T) {
		for _, x := range [][]int64{pattern.Make[int64]("groups", n, 1), pattern.Make[int64]("heaped", n, 1), slices.Repeat(pattern.Make[int64]("uniform", 101, 1), n/100)} {
			m := metered(func() {
				scratch.With(func(a scratch.Arena) {
					e := engine[int64]{k: active.K64}
					e.sortCondensed(wholeSpan(n, e.codec), x, a)
				})
			})
			if !slices.IsSorted(x) || m.passes(n, "lookup", "condense") > 0 || m.passes(n, "split", "pluck") < 1 {
				t.Errorf("sorted %v; got %v", slices.IsSorted(x), m.keys)
			}
		}
	})
}
