package hashcount

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
)

func among(r *rand.Rand, n, values int) []int64 {
	x := make([]int64, n)
	for i := range x {
		x[i] = int64(r.IntN(values)) * 0x123456789abcd
	}
	return x
}

// TestSort wants few values counted, zero among them, and anything else left as it was.
func TestSort(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		const n = 30_000
		k, _ := kerneltest.Kernels[int64](tr)
		r, inverse := rand.New(rand.NewPCG(1, 2)), uint64(kernel.Golden)
		for range 5 { // Newton's method
			inverse *= 2 - kernel.Golden*inverse
		}
		colliding := make([]int64, n)
		for i := range colliding {
			colliding[i] = int64((1<<63 + r.Uint64N(200)) * inverse)
		}
		for name, c := range map[string]struct {
			x       []int64
			counted bool
		}{
			"few values":       {among(r, n, 20), true},
			"no zero":          {slices.DeleteFunc(among(r, n, 20), func(v int64) bool { return v == 0 }), true},
			"hundreds":         {among(r, n, 300), true},
			"all different":    {among(r, n, 1<<30), false},
			"a late tail":      {append(among(r, n-n/4, 20), among(r, n/4, 1<<30)...), false},
			"one slot for all": {colliding, false},
		} {
			for _, size := range []int{scratch.Small, scratch.Size} {
				got, want := slices.Clone(c.x), c.x
				if c.counted {
					want = slices.Sorted(slices.Values(c.x))
				}
				table, rest, ok := Count(k, got, 10, kerneltest.Arena(t, size))
				if ok {
					slices.Sort(table.Distinct)
					if !slices.Equal(table.Distinct, slices.Compact(slices.Clone(want))) {
						t.Errorf("%s: the distinct keys are not those of the input", name)
					}
					table.Refill(k, got, rest)
				}
				if ok != c.counted || !slices.Equal(got, want) {
					t.Errorf("%s, arena of %d: counted %v, right elements %v", name, size, ok, slices.Equal(got, want))
				}
			}
			got := slices.Clone(c.x)
			ok := SortParallel(k, got, 10, 3, slices.Sort)
			if ok != c.counted || ok && !slices.Equal(got, slices.Sorted(slices.Values(c.x))) || !ok && !slices.Equal(got, c.x) {
				t.Errorf("%s, in parallel: counted %v, or wrong elements", name, ok)
			}
		}
	})
}

// TestEstimateDistinct allows more error upwards, since the estimate provides for a tail that is not there.
func TestEstimateDistinct(t *testing.T) {
	for _, values := range []int{10, 300, 3000} {
		got := estimateDistinct(among(rand.New(rand.NewPCG(1, 2)), 200_000, values), kerneltest.Arena(t, scratch.Size))
		if got < values*2/3 || got > values*4 {
			t.Errorf("estimated %d of %d values", got, values)
		}
	}
}
