package heavy

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
)

// TestSort gives each matcher common values with no others, a few, or many, on both sides of them.
// The rest must be just the elements that the matcher does not count.
func TestSort(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		testSort[int16](t, tr)
		testSort[int32](t, tr)
		testSort[int64](t, tr)
	})
}

func testSort[K keys.Key](t *testing.T, tr tier.Tier) {
	k, profile := kerneltest.Kernels[K](tr)
	r, codecs, a := rand.New(rand.NewPCG(1, 2)), kerneltest.Codecs[K](), kerneltest.Arena(t, scratch.Small)
	for i, m := range []struct {
		method        plan.Method
		values, shift int
	}{
		{plan.One, 1, 0}, {plan.Two, 2, 9}, {plan.List, profile.MaxList, 7}, {plan.List, min(profile.MaxList, 3), 0},
		{plan.DenseRange, profile.MaxRange, 0}, {plan.Dictionary, min(profile.MinDictionary, sample.Large), 5},
	} {
		for j, n := range []int{70, 333, 5000, kernel.Chunk + 3} {
			for l, share := range []int{0, 1, 30, 95} {
				if m.values == 0 || kerneltest.Skip(i+j+l) {
					continue
				}
				c, lo := codecs[r.IntN(len(codecs))], K(r.IntN(2000)-1000)
				common, x, others := make([]K, sample.Large), make([]K, n), 0
				for i := range common {
					common[i] = c.Decode(lo + K(i%m.values)<<m.shift)
				}
				for i := range x {
					if x[i] = common[r.IntN(len(common))]; r.IntN(100) < share {
						x[i] = K(r.Uint64())
						others += kernel.Bit(!slices.Contains(common, x[i]))
					}
				}
				p := plan.Plan{Method: m.method, Key: int64(lo), Values: int32(m.values)}
				s, want, shared, left := kerneltest.Sample(common, c, sample.Large), kerneltest.Sorted(x, c), slices.Clone(x), 0
				sortRest := func(n int) {
					left = n
					kerneltest.SortBy(c)(x[:n])
				}
				if !Sort(k, x, c, p, s, a, sortRest) {
					if !c.Float() || m.method != plan.DenseRange || !slices.Equal(x, shared) {
						t.Fatalf("%T, %+v, %+v: gave up", x, p, c)
					}
					continue
				}
				// Two stops at a third value, and a dictionary loses keys that share a slot.
				if exact := m.method != plan.Dictionary && (m.method != plan.Two || others == 0); exact && left > others {
					t.Errorf("%T, %+v, n=%d: %d elements left, want %d", x, p, n, left, others)
				}
				SortParallel(k, shared, c, p, s, 3, kerneltest.SortBy(c))
				if !slices.Equal(x, want) || !slices.Equal(shared, want) {
					t.Fatalf("%T, %+v, %+v, n=%d, %d%% others: wrong result", x, p, c, n, share)
				}
			}
		}
	}
}
