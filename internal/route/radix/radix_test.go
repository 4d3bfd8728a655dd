package radix

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// TestPass sorts whatever fits, up to the capacity of the smaller arena. Even keys, a bell curve of
// floats and a long tail of integers must fit, and leave next to nothing unsorted.
func TestPass(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		testPass[int32, int32](t, tr, "uniform", "loguniform")
		testPass[float32, int32](t, tr, "normal")
		testPass[int64, int64](t, tr, "timestamps")
		testPass[float64, int64](t, tr, "uniform")
	})
}

func testPass[E pattern.Number, K keys.Key](t *testing.T, tr tier.Tier, mustFit ...string) {
	k, p := kerneltest.Kernels[K](tr)
	a, c, fitted := kerneltest.Arena(t, scratch.Small), keys.NewCodec[K](keys.ClassOf[E](), keys.Ascending), map[string]int{}
	p.MaxBlocks = 0 // so that no range is left to the base case
	const seeds = 4
	for i, name := range pattern.All {
		for seed := range seeds {
			if kerneltest.Skip(i+seed) && !slices.Contains(mustFit, name) {
				continue
			}
			x := raw.View[K](pattern.Make[E](name, capacity[K](a)>>(seed%2), uint64(seed)))
			r, s := kerneltest.Exact(x, c), kerneltest.Sample(x, c, sample.Small)
			kernel.Encode(x, c.Neg, c.Flip, c.Add)
			var pass Pass[K]
			if r.Lo == r.Hi || !pass.Fit(k, p, r, s, c.Float(), c.Encode(0), a) {
				continue
			}
			want, left := slices.Sorted(slices.Values(x)), 0
			pass.Sort(k, p.MaxSmall, x, a, func(start, end int) { left += end - start; slices.Sort(x[start:end]) })
			if !slices.Equal(x, want) {
				t.Fatalf("%T, %s, seed %d: wrong result", E(0), name, seed)
			}
			fitted[name] += kernel.Bit(left < len(x)/4)
		}
	}
	for _, name := range mustFit {
		if fitted[name] < seeds/2 {
			t.Errorf("%T, %s: %d of %d passes sorted most keys", E(0), name, fitted[name], seeds)
		}
	}
}
