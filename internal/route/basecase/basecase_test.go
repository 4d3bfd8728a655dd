package basecase

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// maxBlocks is the most blocks, each as long as the largest network, that any profile gives to Sort.
const maxBlocks = 16

func TestSort(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		testSort[int16](t, tr)
		testSort[int32](t, tr)
		testSort[int64](t, tr)
	})
}

// testSort has every pattern in every order, by the network over columns and by quicksort.
func testSort[K keys.Key](t *testing.T, tr tier.Tier) {
	k, p := kerneltest.Kernels[K](tr)
	r, codecs := rand.New(rand.NewPCG(1, 2)), kerneltest.Codecs[K]()
	for i, name := range pattern.All {
		for j, n := range []int{2 + r.IntN(p.MaxSmall-1), p.MaxSmall + 1, 2 + r.IntN(4*p.MaxSmall), p.MaxBlocks} {
			for _, p.PrefersColumns = range []bool{false, true} {
				x, c := pattern.Make[K](name, min(n, p.MaxBlocks), 1), codecs[r.IntN(len(codecs))]
				if kerneltest.Skip(i + j) {
					continue
				}
				want := kerneltest.Sorted(x, c)
				if Sort(k, p, x, c, nil); !slices.Equal(x, want) {
					t.Fatalf("%T, %s, n=%d, %+v, columns %v: wrong result", x, name, len(x), c, p.PrefersColumns)
				}
			}
		}
	}
}

// TestColumnsFindRoom gives the network over columns an arena, too small an arena, and neither an arena nor a free slot.
func TestColumnsFindRoom(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		k, _ := kerneltest.Kernels[int32](tr)
		if k.Columns == nil {
			t.Skip("this tier has no networks")
		}
		sortIn := func(a scratch.Arena) {
			x := pattern.Make[int32]("uniform", k.MaxColumns, 1)
			before := check.DigestOf(x)
			sortBlocks(k, x, keys.Codec[int32]{}, a)
			if err := check.Sorted(x, before); err != nil {
				t.Errorf("an arena of %d bytes: %v", len(a), err)
			}
		}
		used := func(b byte) bool { return b != 0 }
		a := make(scratch.Arena, kernel.ColumnRoom)
		sortIn(a[:len(a)-1])
		if slices.ContainsFunc(a, used) {
			t.Error("an arena that is too small was used")
		}
		sortIn(a)
		if !slices.ContainsFunc(a, used) {
			t.Error("the arena was not used")
		}
		for slot, ok := scratch.Claim(); ok; slot, ok = scratch.Claim() {
			defer slot.Release()
		}
		sortIn(nil)
	})
}

// TestQuicksortIsBounded plants the least keys yet wherever a pivot is drawn from, so that each
// partition sheds only a few.
func TestQuicksortIsBounded(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		k, _ := kerneltest.Kernels[int32](tr)
		if k.MaxNetwork == 0 {
			t.Skip("this tier has no networks")
		}
		x, planted, split, work := pattern.Make[int32]("uniform", maxBlocks*k.MaxNetwork, 1), int32(0), k.Partition, 0
		for i := range x {
			x[i] = 1<<30 | x[i]&(1<<30-1)
		}
		plant := func(x []int32) {
			for i, step := 0, len(x)/9; i < 9; i++ {
				planted++
				x[i*step+step/2] = planted
			}
		}
		var before check.Digest
		k.Partition = func(part []int32, threshold int32, steps int, state *kernel.PartitionState) int {
			low := split(part, threshold, steps, state)
			plant(part[low:])
			work, before = work+len(part), check.DigestOf(x)
			return low
		}
		plant(x)
		Quicksort(k, x, keys.Codec[int32]{}, 0, len(x))
		if err := check.Sorted(x, before); err != nil || work > maxSplits*len(x) {
			t.Errorf("%v; %d partitions of each key", err, work/len(x))
		}
	})
}

// TestSeemsPositiveKeepsOrder takes every pair of some floats for the ends of a sorted slice. If that seems
// positive, sorting it as integers must have nothing to move, since input in order may not be written.
func TestSeemsPositiveKeepsOrder(t *testing.T) {
	const infinity, one, sign = 0xff << 23, 0x7f << 23, math.MinInt32
	edges, positive := []int32{0, 1, one, infinity, infinity + 1, math.MaxInt32, sign, sign | one, sign | infinity, -1}, 0
	for _, c := range kerneltest.Codecs[int32]() {
		edges = kerneltest.Sorted(edges, c)
		for first := range edges {
			for last := first; last < len(edges); last++ {
				x := slices.Concat(slices.Repeat(edges[first:first+1], 100), edges[first:last+1])
				if !SeemsPositive(x, c) {
					continue
				}
				if positive++; !slices.Equal(x, kerneltest.Sorted(x, c.AsSigned())) {
					t.Errorf("%+v: %x seems positive", c, edges[first:last+1])
				}
			}
		}
	}
	if positive == 0 {
		t.Error("nothing seems positive")
	}
}

// TestFixOrder has each number of negative floats, beside no NaNs, some, or only those.
func TestFixOrder(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		k, _ := kerneltest.Kernels[int32](tr)
		r, infinity := rand.New(rand.NewPCG(1, 2)), int32(math.Float32bits(float32(math.Inf(1))))
		const n = 70
		for negative := range n + 1 {
			for _, nans := range []int{0, 1, n / 2, n} {
				in := make([]int32, n)
				for i := range in {
					if in[i] = []int32{0, infinity, r.Int32N(infinity)}[min(r.IntN(8), 2)]; i < negative {
						in[i] |= math.MinInt32
					}
				}
				for _, i := range r.Perm(n)[:nans] {
					in[i] |= infinity | 1
				}
				for order := range keys.Ordering(4) {
					c := keys.NewCodec[int32](keys.Float, order)
					got := kerneltest.Sorted(in, keys.Codec[int32]{Flip: c.Flip})
					if FixOrder(k, got, c); !slices.Equal(got, kerneltest.Sorted(in, c)) {
						t.Fatalf("%d negative, %d NaNs, order %d: got %x", negative, nans, order, got)
					}
				}
			}
		}
	})
}

// TestProfilesStayWithinTheKernels checks the lengths that a profile may give to the network over columns.
// The prefixes of 64-bit keys are sorted as 32-bit keys.
func TestProfilesStayWithinTheKernels(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		k16, p16 := kerneltest.Kernels[int16](tr)
		k32, p32 := kerneltest.Kernels[int32](tr)
		k64, p64 := kerneltest.Kernels[int64](tr)
		for _, width := range []struct{ bits, longest, small, most int }{
			{bits: 16, longest: max(p16.MaxBlocks, p16.MaxUnsampled), small: p16.MaxSmall, most: k16.MaxColumns},
			{bits: 32, longest: max(p32.MaxBlocks, p32.MaxUnsampled, p64.MaxPrefix), small: p32.MaxSmall, most: k32.MaxColumns},
			{bits: 64, longest: max(p64.MaxBlocks, p64.MaxUnsampled), small: p64.MaxSmall, most: k64.MaxColumns},
		} {
			if width.longest > max(width.small, width.most) {
				t.Errorf("%d bits: the base case may get %d keys, but takes at most %d", width.bits, width.longest, width.most)
			}
		}
	})
}
