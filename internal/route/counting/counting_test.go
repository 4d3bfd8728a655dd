package counting

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
)

// TestSort counts in vectors, in several tables and in one, at the ends of the keys and around zero.
func TestSort(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		testSort[int16](t, tr)
		testSort[int32](t, tr)
		testSort[int64](t, tr)
	})
}

func testSort[K keys.Key](t *testing.T, tr tier.Tier) {
	k, p := kerneltest.Kernels[K](tr)
	r, a := rand.New(rand.NewPCG(1, 2)), kerneltest.Arena(t, scratch.Small)
	for _, c := range kerneltest.Codecs[K]() {
		for _, values := range []int{2, 16, 33, 128, 200, 5000} {
			shift := r.IntN(3)
			span := K(values-1) << shift
			lo := []K{keys.Min[K](), keys.Max[K]() - span, -span / 2, 77}[r.IntN(4)]
			x := make([]K, 1+r.IntN(6000))
			for i := range x {
				x[i] = c.Decode(lo + K(r.IntN(values))<<shift)
			}
			v, ok := c.Progression(lo, shift, values)
			if !ok {
				if !c.Float() {
					t.Fatalf("%+v: integers from %d are not evenly spaced", c, lo)
				}
				continue
			}
			want, shared := kerneltest.Sorted(x, c), slices.Clone(x)
			if SortParallel(k, shared, v, p.MaxVectorValues, 3); !Sort(k, x, v, p.MaxVectorValues, a) || !slices.Equal(x, want) || !slices.Equal(shared, want) {
				t.Fatalf("%T, %+v, %+v: wrong result", x, c, v)
			}
		}
	}
}

func TestSortNeedsRoom(t *testing.T) {
	x, v := []int32{40_000, 0}, keys.Progression[int32]{Len: 40_001}
	if Sort(kernel.New[int32](nil), x, v, 0, kerneltest.Arena(t, scratch.Small)) || x[0] != 40_000 {
		t.Error("counted without room")
	}
}
