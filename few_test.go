package bsort

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// withMissed returns n elements of so many common values, and two copies each of so many
// others, in places that no sample favours. The values lie far apart.
func withMissed[E number](n, common, missed int, seed uint64) []E {
	r, values := rand.New(rand.NewPCG(seed, 1)), pattern.Make[E]("normal", common+missed, seed)
	x := make([]E, n)
	for i := range x {
		x[i] = values[r.IntN(common)]
	}
	for i, v := range values[common:] {
		x[r.IntN(n)], x[n-2-i] = v, v
	}
	return x
}

func checkMissed[E number](n, common, missed int, seed uint64) error {
	x := withMissed[E](n, common, missed, seed)
	want := slices.Sorted(slices.Values(x))
	return errors.Join(gives("Sort", Sort, x, want), gives("SortDescending", SortDescending, x, reversed(want)),
		gives("SortParallel", func(x []E) { SortParallel(x, 2) }, x, want))
}

// TestMissedValues has as many values that a sample misses as a count can take in, and more.
// A count that gives up has by then rearranged a part of the slice.
func TestMissedValues(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for i, n := range []int{tuning.MinFlags, 5003, 2*tuning.ParallelGrain + 9} {
			for missed := 1; missed <= tuning.MissedValues+2; missed++ {
				for j, check := range []func(int, int, int, uint64) error{checkMissed[int16], checkMissed[uint32], checkMissed[float64]} {
					if skip(i+j+missed, n) {
						continue
					}
					if err := check(n, 2+(j+missed)%2, missed, uint64(missed)); err != nil {
						t.Errorf("type %d, n=%d, %d missed: %v", j, n, missed, err)
					}
				}
			}
		}
	})
}

// TestMissedValuesAreTakenIn wants them to cost no split, whether a poll or a sample missed them.
func TestMissedValuesAreTakenIn(t *testing.T) {
	const n = 40_000
	eachTier(t, func(t *testing.T) {
		for common := 2; common <= min(3, max(2, active.K64.Lanes)); common++ {
			x := withMissed[int64](n, common, tuning.MissedValues, 1)
			if m := metered(func() { Sort(x) }); m.passes(n, "copies") < 2 || m.passes(n, "split", "pluck", "lookup") > 0 {
				t.Errorf("%d common values: %v", common, m.keys)
			}
		}
	})
}

// TestSieveAgainstTheSampler plants a fresh key wherever the next sample will look, so that
// every sieve takes out next to nothing. The budget of guided steps must end that.
func TestSieveAgainstTheSampler(t *testing.T) {
	const n, w = 20_000, 32
	indices := make([]int32, n)
	for i := range indices {
		indices[i] = int32(i)
	}
	eachTier(t, func(t *testing.T) {
		x, planted := pattern.Make[int32]("uniform", n, 1), int32(0)
		for i := range x {
			x[i] = 1<<30 | x[i]&(1<<30-1)
		}
		plant := func(x []int32) {
			picks := make([]int32, sample.Size(len(x)))
			sample.Pick(picks, indices[:len(x)])
			planted += 1001
			for _, i := range picks[len(picks)/4:] { // the others keep the span from being counted
				x[i] = planted
			}
		}
		m := metered(func() {
			k, split := active.K32, active.K32.Partition
			k.Partition = func(x []int32, threshold int32, steps int, state *kernel.PartitionState) int {
				low := split(x, threshold, steps, state)
				if low >= 0 && len(x)-low > n/2 && threshold <= planted {
					plant(x[low:])
				}
				return low
			}
			plant(x)
			scratch.With(func(a scratch.Arena) { sortIn(k, x, keys.Codec[int32]{}, nil, a) })
		})
		if sieves := m.passes(n, "sieve", "sparse"); !slices.IsSorted(x) || sieves < w*0.9 || sieves > w || m.passes(n) > 4*w {
			t.Errorf("want a sorted slice after about %d sieves; got %v", w, m.keys)
		}
	})
}
