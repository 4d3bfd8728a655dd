package bsort

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/tuning"
)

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
		most := int32(tuning.FlagSteps(active.K32.MaxRange > 0))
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

// TestFlagsNeedNoGuess has two neighbours in any shares. A third value, wherever the two ends have
// got to, must leave the result right.
func TestFlagsNeedNoGuess(t *testing.T) {
	const n = 1500
	r := rand.New(rand.NewPCG(1, 2))
	eachTier(t, func(t *testing.T) {
		for _, low := range []int32{-1, 0, 63, 2016, math.MinInt32} {
			for share := 1; share < 8; share++ {
				x := inRuns([]int32{low}, n)
				for i := range x {
					x[i] += int32(kernel.Bit(r.IntN(8) < share))
				}
				want := active.K32.Flags != nil
				if m, err := bothWays(x); err != nil || (m.flags == 2) != want || want && m.keys["fill"] > 0 {
					t.Errorf("from %d, %d in 8: %v; got %d calls and %v", low, share, err, m.flags, m.keys)
				}
				x[share*n/8+1] = low + 2
				if _, err := bothWays(x); err != nil {
					t.Errorf("from %d, %d in 8, with a third: %v", low, share, err)
				}
			}
		}
	})
}

// TestFarValuesAreNoFlags has two values on both sides of the most that a byte tells apart.
func TestFarValuesAreNoFlags(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	eachTier(t, func(t *testing.T) {
		for _, step := range []int64{kernel.MaxFlagSpan, kernel.MaxFlagSpan + 1, math.MinInt64} {
			x := make([]int64, 1500)
			for i := range x {
				x[i] = step*r.Int64N(2) - 5
			}
			if m, err := bothWays(x); err != nil || (m.flags > 0) != (active.K64.Flags != nil && step == kernel.MaxFlagSpan) {
				t.Errorf("%d apart: %v; got %d calls", step, err, m.flags)
			}
		}
	})
}
