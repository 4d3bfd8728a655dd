package presorted

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// TestOneFaultAnywhere moves one element from each of many indices to each of many others. That must
// be put right with no sort, and with about one scan.
func TestOneFaultAnywhere(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		const n = 800
		k, _ := kerneltest.Kernels[int64](tr)
		scanned, ascending := 0, k.Ascending
		k.Ascending = func(x []int64, neg, flip, add int64) int {
			run := ascending(x, neg, flip, add)
			scanned += run
			return run
		}
		indices := []int{0, 1, 2, 17, n / 2, n - 18, n - 2, n - 1}
		for _, c := range kerneltest.Codecs[int64]() {
			want := kerneltest.Sorted(pattern.Make[int64]("bits", n, 1), c)
			for i, from := range indices {
				for j, to := range indices {
					x, falling := slices.Insert(slices.Delete(slices.Clone(want), from, from+1), to, want[from]), (i+j)%2 == 0
					if scanned = 0; falling {
						slices.Reverse(x)
					}
					if !Sort(k, x, c, falling, nil, nil) || !slices.Equal(x, want) || scanned > n+2 {
						t.Fatalf("%+v, from %d to %d: wrong result, or %d keys scanned", c, from, to, scanned)
					}
				}
			}
		}
	})
}

// TestOutliers overwrites some elements at the front, in the middle, at the end or anywhere. A few
// must be merged back, in several rounds if the arena is small. Too many must leave a permutation.
func TestOutliers(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		const n = 20_000
		k, _ := kerneltest.Kernels[int32](tr)
		r, codecs := rand.New(rand.NewPCG(1, 2)), kerneltest.Codecs[int32]()
		for _, c := range []struct {
			outliers, start, length, arena int
			repaired                       bool
		}{
			{200, 0, 200, scratch.Small, true}, {200, n / 2, 200, scratch.Small, true}, {200, 0, n, scratch.Small, true},
			{2000, n - 800, 800, 1024, true}, {n, 0, n / 3, scratch.Small, false}, {n, 0, n, scratch.Small, false},
		} {
			codec := codecs[r.IntN(len(codecs))]
			x := kerneltest.Sorted(pattern.Make[int32]("uniform", n, 1), codec)
			for range c.outliers {
				x[c.start+r.IntN(c.length)] = int32(r.Uint32())
			}
			want, sorted := kerneltest.Sorted(x, codec), 0
			ok := Sort(k, x, codec, false, kerneltest.Arena(t, c.arena), func(start int) {
				sorted += len(x) - start
				kerneltest.SortBy(codec)(x[start:])
			})
			if !ok {
				x = kerneltest.Sorted(x, codec)
			}
			if ok != c.repaired || !slices.Equal(x, want) || sorted > 2*min(c.outliers, c.length) {
				t.Errorf("%+v: repaired %v, with %d outliers; right elements %v", c, ok, sorted, slices.Equal(x, want))
			}
		}
	})
}

func TestProbePassesOrderedInput(t *testing.T) {
	for n := 9; n < 100; n++ {
		x := pattern.Make[int16]("sorted", n, 1)
		up, _ := Probe(x, keys.Codec[int16]{})
		if wrong, down := Probe(x, keys.Codec[int16]{}.Reversed()); !up || !down || wrong {
			t.Errorf("n=%d: rising %v; reversed, falling %v and rising %v", n, up, down, wrong)
		}
	}
}
