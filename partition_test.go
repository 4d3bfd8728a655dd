package bsort

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/guard"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
)

func TestPartitionMatchesTwin(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testPartition(t, active.K32)
		testPartition(t, active.K64)
	})
}

// testPartition also moves the slice at every pause, as a growing stack would.
func testPartition[K keys.Key](t *testing.T, k *kernel.Set[K]) {
	regions := []guard.Region{guard.New(t, 8<<10), guard.New(t, 8<<10)}
	state := &guard.Place(guard.New(t, 1<<10), make([]kernel.PartitionState, 1), true)[0]
	for n := k.MaxNetwork + 1; n <= 700; n++ {
		x := pattern.Make[K]([]string{"uniform", "extremes", "sorted", "reversed"}[n%4], n, 1)
		for i, threshold := range []K{x[n/2], x[n/5], keys.Min[K](), keys.Max[K]()} {
			want := slices.Clone(x)
			wantLow := partitionGeneric(want, threshold, n, new(kernel.PartitionState))
			got, low, steps, calls := x, -1, []int{n, 1, 100}[(n+i)%3], 0
			for state[0], state[1] = 0, 0; low < 0; calls++ {
				got = guard.Place(regions[calls%2], got, (calls+n/4)%2 == 0)
				low = k.Partition(got, threshold, steps, state)
			}
			if low != wantLow || check.DigestOf(got[:low]) != check.DigestOf(want[:low]) || check.DigestOf(got) != check.DigestOf(x) {
				t.Fatalf("%T, n=%d, threshold %d, steps %d: wrong partition at %d, want %d", threshold, n, threshold, steps, low, wantLow)
			}
			if slices.ContainsFunc(want[:low], func(v K) bool { return v > threshold }) ||
				slices.ContainsFunc(want[low:], func(v K) bool { return v <= threshold }) {
				t.Fatalf("n=%d: the twin is wrong", n)
			}
			if most := steps + 8*k.Lanes; calls*most < n-24*k.Lanes {
				t.Fatalf("n=%d: %d calls of %d steps are too few", n, calls, steps)
			}
		}
	}
}
