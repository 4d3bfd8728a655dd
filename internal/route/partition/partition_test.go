package partition

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// TestFilterTopK wants the first few of random keys found, and little work wasted on falling ones.
func TestFilterTopK(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		const n, top = 50_000, 20
		k, _ := kerneltest.Kernels[int32](tr)
		for _, c := range kerneltest.Codecs[int32]() {
			in := pattern.Make[int32]("maxima", n, 1)
			want := kerneltest.Sorted(in, c)
			for i, x := range [][]int32{in, kerneltest.Sorted(pattern.Make[int32]("uniform", n, 1), c.Reversed())} {
				before, work := check.DigestOf(x), 0
				ok := FilterTopK(k, x, c, top, func(length, _, _ int) {
					work += length
					kerneltest.SortBy(c)(x[:length])
				})
				if ok != (i == 0) || ok && !slices.Equal(x[:top], want[:top]) || check.DigestOf(x) != before || work > n/50 {
					t.Errorf("%+v, input %d: finished %v after sorting %d keys, with %v", c, i, ok, work, x[:top])
				}
			}
		}
	})
}
