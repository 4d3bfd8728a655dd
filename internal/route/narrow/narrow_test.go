package narrow

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
)

// TestSort narrows keys that take up to the whole of the narrow width, in every order.
func TestSort(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		testSort[int16, int32](t, tr)
		testSort[int16, int64](t, tr)
		if math.MaxInt > math.MaxUint32 {
			testSort[int32, int64](t, tr)
		}
	})
}

func testSort[N int16 | int32, K keys.Key](t *testing.T, tr tier.Tier) {
	k, _ := kerneltest.Kernels[K](tr)
	r := rand.New(rand.NewPCG(1, 2))
	for i, c := range kerneltest.Codecs[K]() {
		for j, n := range []int{33, 1001, kernel.Chunk + 5} {
			if kerneltest.Skip(i + j) {
				continue
			}
			values, shift := 1<<(keys.Bits[N]()-r.IntN(2)), r.IntN(4)
			lo := []K{keys.Min[K]() / 2, keys.Max[K]() / 2}[r.IntN(2)]
			x := make([]K, n)
			for i := range x {
				x[i] = c.Decode(lo + K([]int{0, values - 1, r.IntN(values)}[min(r.IntN(20), 2)])<<shift)
			}
			v, ok := c.Progression(lo, shift, values)
			want := kerneltest.Sorted(x, c)
			slices.Sort(ToNarrow[N](k, x, v))
			FromNarrow[N](k, x, v)
			if !ok || !slices.Equal(x, want) {
				t.Fatalf("%T as %T, %+v, n=%d: wrong result", x, N(0), c, n)
			}
		}
	}
}

// TestSortByPrefix has floats that their prefixes tell apart, and some that need more.
func TestSortByPrefix(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		k, _ := kerneltest.Kernels[int64](tr)
		k32, p32 := kerneltest.Kernels[int32](tr)
		if k.Prefixes == nil {
			t.Skip("this tier does not sort by prefix")
		}
		r := rand.New(rand.NewPCG(1, 2))
		sometimes := func(oneIn int, rare ...float64) func() float64 {
			return func() float64 {
				if r.IntN(oneIn) == 0 {
					return rare[r.IntN(len(rare))] * (1 + r.Float64()/1e9)
				}
				return r.NormFloat64()
			}
		}
		for name, next := range map[string]func() float64{
			"both signs":      r.NormFloat64,
			"both zeros":      sometimes(12, 0, math.Copysign(0, -1)),
			"far outliers":    sometimes(100, math.NaN(), math.Inf(1), math.Inf(-1), 1e300, -1e-300),
			"a dense cluster": sometimes(14, 1),
			"rounding errors": func() float64 { return float64(r.IntN(400)-200) * (1 + r.Float64()/1e12) },
		} {
			for i, n := range []int{300, 2049, 4096} {
				r = rand.New(rand.NewPCG(uint64(len(name)), uint64(n)))
				x, picks, c := make([]int64, n), make([]int64, sample.Small), keys.NewCodec[int64](keys.Float, keys.Ordering(i))
				for i := range x {
					x[i] = int64(math.Float64bits(next()))
				}
				for i := range picks {
					picks[i] = int64(math.Float64bits((float64(i) - 7.5) / 4))
				}
				want, left := kerneltest.Sorted(x, c), 0
				ok := SortByPrefix(k, k32, p32, x, c, kerneltest.Exact(append(picks, x...), c), kerneltest.Sample(picks, c, sample.Small), c.Encode(0),
					kerneltest.Arena(t, scratch.Small), func(start, end int) { left += end - start; kerneltest.SortBy(c)(x[start:end]) })
				if !ok || !slices.Equal(x, want) || name == "both signs" && left > 0 {
					t.Errorf("%s, n=%d: fitted %v, right result %v, %d keys left", name, n, ok, slices.Equal(x, want), left)
				}
			}
		}
	})
}

func TestPrefixDoesNotFitClusters(t *testing.T) {
	var even, clustered [sample.Small]int64
	for i := range even {
		even[i] = int64(i+1) << 50
		clustered[i] = min(even[i], even[min(i, len(even)/2)]+int64(i))
	}
	var p prefix[int64]
	if !p.fit(&even, 2000, 0, 1<<57, 0) || p.fit(&clustered, 2000, 0, 1<<57, 0) {
		t.Error("want only the even keys to fit")
	}
}
