package bsort

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// withTail returns n elements of forty far-apart values, but for one in so many, which all differ.
func withTail(n, gap int) []float64 {
	x, r := pattern.Make[float64]("normal", n, 1), rand.New(rand.NewPCG(1, 2))
	values := slices.Clone(x[:40])
	for i := range x {
		if r.IntN(gap) > 0 {
			x[i] = values[r.IntN(len(values))]
		}
	}
	return x
}

// TestHashingAvoidsLongTails has a tail that a survey sees, and one too thin for that. The latter may
// waste a part of one pass, and no more.
func TestHashingAvoidsLongTails(t *testing.T) {
	const n = 600_000
	eachTier(t, func(t *testing.T) {
		for gap, most := range map[int]float64{4: 0, 50: 0.2} {
			x := withTail(n, gap)
			var hashed bool
			m := metered(func() {
				var e engine[int64]
				c := keys.NewCodec[int64](keys.Float, keys.Ascending)
				scratch.With(func(a scratch.Arena) {
					e.init(active.K64, raw.View[int64](x), c, nil, a)
					r := wholeSpan(n, c)
					e.sample.Take(e.k, e.x, c, tuning.LargeSample)
					hashed = e.hashes(&r) && e.countDistinct(&r)
				})
			})
			if got := m.passes(n, "lookup"); hashed || got > most || (got > 0) != (most > 0) {
				t.Errorf("one in %d: got %v", gap, m.keys)
			}
		}
	})
}

// TestSortGoesOnAfterHashing wants the keys condensed, and the right result, where the table gives up.
func TestSortGoesOnAfterHashing(t *testing.T) {
	const n = 600_000
	input := withTail(n, 50)
	before := check.DigestOf(input)
	eachTier(t, func(t *testing.T) {
		x := slices.Clone(input)
		m := metered(func() { Sort(x) })
		hashed := m.passes(n, "lookup")
		if err := check.Sorted(x, before); err != nil || hashed > 0.2 || (hashed == 0 || m.keys["condense"] != n) && !active.K64.Wide() {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestOneTieCallsASurvey has dozens of values, of which the sample has only one twice.
func TestOneTieCallsASurvey(t *testing.T) {
	const n = 3000
	x, values := withTail(n, n), pattern.Make[float64]("normal", tuning.Sample, 2)
	for i, place := range sampled(n) {
		x[place] = values[max(i, 1)]
	}
	eachTier(t, func(t *testing.T) {
		if m, err := bothWays(x); err != nil || (m.passes(2*n, "lookup") > 0.9) == active.K64.Wide() {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestHashingGoesFurtherWithFewerLanes has five copies of each key, which do not repay a table
// beside the fastest medium ranges, and three, which never do.
func TestHashingGoesFurtherWithFewerLanes(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, copies := range []int{3, 5} {
			x := slices.Repeat(pattern.Make[int64]("uniform", 800, 1), copies)
			scratch.With(func(a scratch.Arena) {
				hashed := counting.Distinct(active.K64, x, 800, a, func(x []int64, _ scratch.Arena) { slices.Sort(x) })
				if hashed != (copies == 5 && !active.K64.Wide()) || hashed != slices.IsSorted(x) {
					t.Errorf("%d copies: hashed %v", copies, hashed)
				}
			})
		}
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
