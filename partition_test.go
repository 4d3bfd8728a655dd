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
		testPartitions(t, &active.w16.kernels)
		testPartitions(t, &active.w32.kernels)
		testPartitions(t, &active.w64.kernels)
	})
}

func testPartitions[K keys.Key](t *testing.T, k *kernel.Set[K]) {
	testPartition(t, k, keys.Codec[K]{}, true, func(x []K, t K, steps int, state *kernel.PartitionState, _, _, _ K) int {
		return k.Partition(x, t, steps, state)
	})
	for i, class := range []keys.Class{keys.Unsigned, keys.Float} {
		if class == keys.Float && keys.Bits[K]() < 32 {
			break
		}
		testPartition(t, k, keys.NewCodec[K](class, keys.Descending), false, k.PartitionElements[i])
		testPartition(t, k, keys.NewCodec[K](class, keys.Descending), true, k.PartitionEncoding[i])
	}
}

// testPartition also moves the slice at every pause, as a growing stack would.
func testPartition[K keys.Key](t *testing.T, k *kernel.Set[K], c keys.Codec[K], encodes bool,
	partition func([]K, K, int, *kernel.PartitionState, K, K, K) int,
) {
	stride := 1
	if testing.Short() && c != (keys.Codec[K]{}) {
		stride = 7 // the loop is that of the plain kernel
	} else if testing.Short() && keys.Bits[K]() == 16 {
		stride = 3
	}
	regions := []guard.Region{guard.New(t, 8<<10), guard.New(t, 8<<10)}
	state := &guard.Place(guard.New(t, 1<<10), make([]kernel.PartitionState, 1), true)[0]
	for n := k.MaxNetwork + 1; n <= max(700, 2*k.MaxNetwork); n += stride {
		x := pattern.Make[K]([]string{"uniform", "extremes", "sorted", "reversed"}[n%4], n, 1)
		for i, threshold := range []K{x[n/2], x[n/5], keys.Min[K](), keys.Max[K]()} {
			want := slices.Clone(x)
			kernel.Encode(want, c.Neg, c.Flip, c.Add)
			wantLow := partitionGeneric(want, threshold, n, new(kernel.PartitionState))
			got, low, steps, calls := x, -1, []int{n, 1, 100}[(n+i)%3], 0
			for state[0], state[1] = 0, 0; low < 0; calls++ {
				got = guard.Place(regions[calls%2], got, (calls+n/4)%2 == 0)
				low = partition(got, threshold, steps, state, c.Neg, c.Flip, c.Add)
			}
			if !encodes {
				kernel.Encode(got, c.Neg, c.Flip, c.Add)
			}
			if low != wantLow || check.DigestOf(got[:low]) != check.DigestOf(want[:low]) || check.DigestOf(got) != check.DigestOf(want) {
				t.Fatalf("%T, n=%d, threshold %d, steps %d: wrong partition at %d, want %d", threshold, n, threshold, steps, low, wantLow)
			}
			if slices.ContainsFunc(want[:low], func(v K) bool { return v > threshold }) ||
				slices.ContainsFunc(want[low:], func(v K) bool { return v <= threshold }) {
				t.Fatalf("n=%d: the twin is wrong", n)
			}
			if most := steps + 8*k.Lanes; calls*most < n-32*k.Lanes {
				t.Fatalf("n=%d: %d calls of %d steps are too few", n, calls, steps)
			}
		}
	}
}
