package bsort

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scratch"
)

// sampled returns the places where a sample of n keys looks.
func sampled(n int) []int64 {
	places, picks := make([]int64, n), make([]int64, sample.Size(n))
	for i := range places {
		places[i] = int64(i)
	}
	sample.Pick(picks, places)
	return picks
}

// TestWorkIsBounded holds every pattern far below the worst case, and each call
// below 1 MiB, the most that may pass without a chance of preemption.
func TestWorkIsBounded(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for i, name := range pattern.All {
			if skip(i, 0) {
				continue
			}
			for n, run := range map[int]func() *meter{
				300:     meterSort[int64](name, 300),
				5000:    meterSort[float32](name, 5000),
				140_000: meterSort[uint64](name, 140_000),
			} {
				if m := run(); m.passes(n) > 25 || m.longest > 1<<20 {
					t.Errorf("%s, n=%d: %.1f passes, longest call %d bytes", name, n, m.passes(n), m.longest)
				}
			}
		}
	})
}

func TestWorkAgainstTheSampler(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testAdversary(t, func() *kernel.Set[int32] { return active.K32 })
		testAdversary(t, func() *kernel.Set[int64] { return active.K64 })
	})
}

// testAdversary decides the keys as the sort goes. After each split it plants the
// smallest keys yet wherever the next sample will look, so every guided split
// sheds only a few. A fixed input could do as much, since no step has told those
// keys from the large ones that they replace.
func testAdversary[K keys.Key](t *testing.T, set func() *kernel.Set[K]) {
	const n = 40_000
	x, w, half := pattern.Make[K]("uniform", n, 1), float64(keys.Bits[K]()), keys.Max[K]()/2
	for i := range x {
		x[i] = half + x[i]&half
	}
	planted := K(0)
	plant := func(x []K) {
		for _, i := range sampled(len(x)) {
			planted += 101
			x[i] = planted
		}
	}
	m := metered(func() {
		k := set()
		split := k.Partition
		k.Partition = func(x []K, threshold K, steps int, state *kernel.PartitionState) int {
			low := split(x, threshold, steps, state)
			if low >= 0 && len(x)-low > n/2 && threshold < planted {
				plant(x[low:])
			}
			return low
		}
		plant(x)
		scratch.With(func(a scratch.Arena) { sortIn(k, x, keys.Codec[K]{}, nil, a) })
	})
	if !slices.IsSorted(x) {
		t.Fatal("not sorted")
	}
	if splits := m.passes(n, "split"); splits < w*0.9 || splits > 2*w || m.passes(n) > 3*w {
		t.Errorf("%v splits of each key and %v passes in all, want between w and 2w splits for w=%v", splits, m.passes(n), w)
	}
}

// TestSieveAgainstTheSampler plants a fresh key wherever the next sample will look, so that
// every sieve takes out next to nothing. The budget of guided steps must end that.
func TestSieveAgainstTheSampler(t *testing.T) {
	const n, w = 20_000, 32
	eachTier(t, func(t *testing.T) {
		x, planted := pattern.Make[int32]("uniform", n, 1), int32(0)
		for i := range x {
			x[i] = 1<<30 | x[i]&(1<<30-1)
		}
		plant := func(x []int32) {
			picks := sampled(len(x))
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
