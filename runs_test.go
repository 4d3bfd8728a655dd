package bsort

import (
	"math"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/tuning"
)

// inRuns repeats each value so many times.
func inRuns[E number](values []E, run int) (x []E) {
	for _, v := range values {
		x = append(x, slices.Repeat([]E{v}, run)...)
	}
	return x
}

// TestGroupsAreCountedWhole wants little but a fill, also where a value has several runs, or is
// the zero that the hash table keeps apart.
func TestGroupsAreCountedWhole(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testGroups[int16](t)
		testGroups[uint32](t)
		testGroups[float64](t)
	})
}

func testGroups[E number](t *testing.T) {
	values := append(pattern.Make[E]("bits", 60, 1), pattern.Make[E]("specials", 30, 1)...)
	for _, run := range []int{97, 200} {
		x := inRuns(slices.Concat([]E{0}, values, values[:20]), run)
		if m, err := bothWays(x); err != nil || m.passes(2*len(x), "fill") < 1 || m.passes(2*len(x)) > 1.2 {
			t.Errorf("%T, runs of %d: %v; got %v", x, run, err, m.keys)
		}
	}
}

// TestShortGroupsAreCountedWhole has runs too short for that to beat a count, of keys too many
// for one.
func TestShortGroupsAreCountedWhole(t *testing.T) {
	x := inRuns(pattern.Make[int64]("uniform", 301, 1), 17)
	eachTier(t, func(t *testing.T) {
		if active.K64.Wide() {
			t.Skip("this tier sorts such keys faster")
		}
		if m, err := bothWays(x); err != nil || m.passes(len(x), "split", "linear", "network") > 0.5 {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestGroupsGiveUp has runs only where they are looked for, and more runs than a table holds.
func TestGroupsGiveUp(t *testing.T) {
	feigned := slices.Repeat(pattern.Make[int64]("uniform", 160, 1), 100)[1:]
	for i := 0; i < len(feigned); i += 1000 {
		feigned[i] = feigned[i+kernel.TallyWays]
	}
	eachTier(t, func(t *testing.T) {
		for name, x := range map[string][]int64{"feigned": feigned, "many": inRuns(pattern.Make[int64]("uniform", 5000, 1), 47)} {
			if m, err := bothWays(x); err != nil || m.passes(len(x), "split", "linear", "lookup", "pluck") < 1 {
				t.Errorf("%s: %v; got %v", name, err, m.keys)
			}
		}
	})
}

// TestGroupsGoOnKeyByKey has a few keys in long runs, and then mixed but for the places where runs
// are looked for.
func TestGroupsGoOnKeyByKey(t *testing.T) {
	const n = 16_000 - 1
	values := pattern.Make[int64]("uniform", 40, 1)
	x := slices.Concat(inRuns(values, 150), slices.Repeat(values, 250))[:n]
	for i := 0; i < n; i += 1000 {
		x[i] = x[i+kernel.TallyWays]
	}
	eachTier(t, func(t *testing.T) {
		if m, err := bothWays(x); err != nil || !active.K64.Wide() && (m.keys["lookup"] == 0 || m.passes(2*n, "lookup") > 0.7) {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestLowBitFlagsNeedNoPoll has a rarer value that a poll would miss, and that differs in the lowest
// bit. A third value, before the count gives up or after, must leave the result right.
func TestLowBitFlagsNeedNoPoll(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, common := range []int32{0, 1, -1, math.MinInt32} {
			x := inRuns([]int32{common}, 300)
			x[9] ^= 1
			if m, err := bothWays(x); err != nil || m.keys["replace"] != 2*len(x) {
				t.Errorf("%d: %v; got %v", common, err, m.keys)
			}
			for _, first := range []int{9, 700} {
				for _, third := range []int{first + 2, 1900} {
					x := inRuns([]int32{common}, 2000)
					x[first], x[first+90], x[third] = common^1, common^1, common+7
					if _, err := bothWays(x); err != nil {
						t.Errorf("%d, another from %d, a third at %d: %v", common, first, third, err)
					}
				}
			}
		}
	})
}

// TestNeighboursNeedNoPoll has a rarer value a few steps from the common one, where a poll would miss it.
func TestNeighboursNeedNoPoll(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		most := int32(tuning.FlagSteps(active.K32.MaxMustered > 0))
		for step := -most - 1; step <= most+1; step++ {
			x := inRuns([]int32{7}, 300)
			x[9] += step
			if m, err := bothWays(x); err != nil || (m.keys["replace"] > 0) != (step != 0 && -most <= step && step <= most) {
				t.Errorf("%d steps: %v; got %v", step, err, m.keys)
			}
		}
	})
}

// TestBlocksAreNotReadTwice has two values in order, either way round, and then a tail. A third
// value, in the tail or between the blocks, must leave the result right.
func TestBlocksAreNotReadTwice(t *testing.T) {
	const n, tail = 2000, 200
	eachTier(t, func(t *testing.T) {
		for _, turn := range []int{n / 3, n / 2, 2 * n / 3} {
			for _, v := range [][3]float32{{-1, 7, 2}, {7, -1, 2}} {
				for _, third := range []int{0, turn, n - 50} {
					x := slices.Concat(inRuns(v[:1], turn), inRuns(v[1:2], n-tail-turn), slices.Repeat(v[:2], tail/2))
					if third > 0 {
						x[third] = v[2]
					}
					if m, err := bothWays(x); err != nil || third == 0 && m.keys["replace"] != 2*tail {
						t.Errorf("%v, turn at %d, third at %d: %v; got %v", v, turn, third, err, m.keys)
					}
				}
			}
		}
	})
}

// TestUnpolledFlagsAreCounted has a rarer value that the probe meets and the poll does not.
func TestUnpolledFlagsAreCounted(t *testing.T) {
	const n = 4096
	x := make([]int32, n)
	x[10], x[n/2] = 2, 2
	eachTier(t, func(t *testing.T) {
		if m, err := bothWays(x); err != nil || m.keys["replace"] != 2*n || m.passes(n, "sieve", "sparse") > 0 {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestLongRunOfFlagsIsReadOnce has a slice that is short only without its first run.
func TestLongRunOfFlagsIsReadOnce(t *testing.T) {
	const n = 6000
	x := make([]int64, n)
	copy(x[3360:], inRuns([]int64{1}, 30)) // where the poll looks
	x[n-5] = 1
	eachTier(t, func(t *testing.T) {
		if m, err := bothWays(x); err != nil || m.keys["replace"] == 0 || m.passes(2*n) > 1.2 {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestLateFlagsAreCounted has a rarer value that first shows after a long run, in a short slice.
// Where the probe meets it, that run has not been scanned.
func TestLateFlagsAreCounted(t *testing.T) {
	const n = 4096
	eachTier(t, func(t *testing.T) {
		for _, second := range []int{3001, n / 2} {
			x := slices.Repeat([]int32{1}, n)
			x[600], x[second] = 2, 2
			if m, err := bothWays(x); err != nil || m.keys["replace"] == 0 {
				t.Errorf("second at %d: %v; got %v", second, err, m.keys)
			}
		}
	})
}

// TestFallingBlocksAreNotReversed has two values in the wrong order, and three, which must be.
func TestFallingBlocksAreNotReversed(t *testing.T) {
	const n = tuning.MinBlocks
	eachTier(t, func(t *testing.T) {
		for _, turn := range []int{n / 3, n / 2, 2 * n / 3} {
			for _, between := range []float64{2, 0, -1} {
				x := slices.Concat(inRuns([]float64{2}, turn), []float64{between}, inRuns([]float64{-1}, n-turn))
				if m, err := bothWays(x); err != nil || (m.keys["reverse"] > 0) != (between == 0) {
					t.Errorf("%v at %d: %v; got %v", between, turn, err, m.keys)
				}
			}
		}
	})
}

// TestCreepingKeysAreMerged has the same keys shuffled, which suits a leaf, and as a ring buffer
// holds them: in order, but from the middle.
func TestCreepingKeysAreMerged(t *testing.T) {
	const n = 6000
	mixed := pattern.Make[int32]("uniform", n, 1)
	sorted := slices.Sorted(slices.Values(mixed))
	ring := slices.Concat(sorted[n/2:], sorted[:n/2])
	eachTier(t, func(t *testing.T) {
		if active.K32.Wide() {
			t.Skip("this tier has no leaf for such keys")
		}
		if m, err := bothWays(mixed); err != nil || m.keys["linear"] != 2*n {
			t.Errorf("mixed: %v; got %v", err, m.keys)
		}
		if m, err := bothWays(ring); err != nil || (m.keys["linear"] == 0) != (active.K32.Lanes == 8) {
			t.Errorf("ring: %v; got %v", err, m.keys)
		}
	})
}
