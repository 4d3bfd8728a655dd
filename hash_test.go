package bsort

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/scratch"
)

// TestHashingGivesUpEarly has far-apart keys by a power law, whose sample promises few
// different ones. That may waste a part of one pass, and no more.
func TestHashingGivesUpEarly(t *testing.T) {
	const n = 200_000
	x := pattern.Make[uint64]("zipf", n, 1)
	for i := range x {
		x[i] = (x[i]%1200 + uint64(i%4)<<32) * 0x2545f4914f6cdd1d
	}
	want := slices.Sorted(slices.Values(x))
	eachTier(t, func(t *testing.T) {
		var err error
		if m := metered(func() { err = gives("Sort", Sort, x, want) }); err != nil || m.keys["lookup"] == 0 || m.passes(n, "lookup") > 0.04 {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestHashingGoesFurtherWithFewerLanes has five copies of each key, which repay a table
// only beside slow merges.
func TestHashingGoesFurtherWithFewerLanes(t *testing.T) {
	const n = 4000
	eachTier(t, func(t *testing.T) {
		x := slices.Repeat(pattern.Make[int64]("uniform", n/5, 1), 5)
		scratch.With(func(a scratch.Arena) {
			hashed := counting.Distinct(active.K64, x, n/5, a, func(x []int64, _ scratch.Arena) { slices.Sort(x) })
			if hashed != (active.K64.Lanes < 4) || hashed != slices.IsSorted(x) {
				t.Errorf("hashed: %v", hashed)
			}
		})
	})
}

// TestHashingOutlastsRuns has twenty values that all appear at once, after a run of one.
func TestHashingOutlastsRuns(t *testing.T) {
	if active.K64.Wide() {
		t.Skip("this tier plucks such keys")
	}
	const n = 20_000
	x := pattern.Make[int64]("twenty", n, 1)
	copy(x, slices.Repeat(x[:1], n/16))
	if m := metered(func() { Sort(x) }); !slices.IsSorted(x) || m.keys["lookup"] < n*9/10 || m.keys["split"] > 0 {
		t.Errorf("got %v", m.keys)
	}
}

// TestHashingStopsAtAnEarlyTail has many rare keys first. With fast merges, that is reason enough to
// give up, though the table could hold them all.
func TestHashingStopsAtAnEarlyTail(t *testing.T) {
	const n, rare = 4000, 200
	eachTier(t, func(t *testing.T) {
		if active.K32.Wide() {
			t.Skip("this tier does not hash such keys")
		}
		x := slices.Repeat(pattern.Make[int32]("uniform", rare, 1), n/rare)
		scratch.With(func(a scratch.Arena) {
			hashed := counting.Distinct(active.K32, x, rare, a, func(x []int32, _ scratch.Arena) { slices.Sort(x) })
			if hashed != (active.K32.Lanes < 8) {
				t.Errorf("hashed: %v", hashed)
			}
		})
	})
}

// TestHashingOutlastsNewValues has twenty values, and after the first eighth four times as many. That
// growth would overflow the table if it went on, but the keys have repaid it already.
func TestHashingOutlastsNewValues(t *testing.T) {
	const n = 8000
	values := pattern.Make[int32]("uniform", 100, 1)
	eachTier(t, func(t *testing.T) {
		if active.K32.Wide() {
			t.Skip("this tier does not hash such keys")
		}
		x := slices.Concat(slices.Repeat(values[:20], n/8/20), slices.Repeat(values, n*7/8/100))
		scratch.With(func(a scratch.Arena) {
			if !counting.Distinct(active.K32, x, 20, a, func(x []int32, _ scratch.Arena) { slices.Sort(x) }) || !slices.IsSorted(x) {
				t.Error("gave up, or went wrong")
			}
		})
	})
}
