// Package kerneltest holds what the tests of the routes share: the kernels of each tier, every
// codec, and a plain sort to compare with.
package kerneltest

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/testkit/guard"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// EachTier runs f as a subtest for every tier, and skips those that this CPU lacks.
func EachTier(t *testing.T, f func(t *testing.T, tier tier.Tier)) {
	for i, name := range tier.Names {
		t.Run(name, func(t *testing.T) {
			if !slices.Contains(tier.Available(), tier.Tier(i)) {
				t.Skip("this tier does not run here")
			}
			f(t, tier.Tier(i))
		})
	}
}

// Kernels returns the kernels and the profile of a tier. The real partitions belong to the top
// package, so plain ones stand in for them.
func Kernels[K keys.Key](t tier.Tier) (*kernel.Set[K], *plan.Profile) {
	tiers := tier.Available()
	k, p := kernel.New[K](tiers[:slices.Index(tiers, t)+1]), plan.ProfileFor(t, keys.Bits[K]())
	split := func(x []K, t K, _ int, _ *kernel.PartitionState, neg, flip, add K) (low int) {
		for i, v := range x {
			if (keys.Codec[K]{Neg: neg, Flip: flip, Add: add}).Encode(v) <= t {
				x[i], x[low] = x[low], v
				low++
			}
		}
		return low
	}
	k.PartitionElements = kernel.CodecPartition[K]{split, split}
	k.Partition = func(x []K, t K, _ int, _ *kernel.PartitionState) int { return split(x, t, 0, nil, 0, 0, 0) }
	return k, &p
}

// Codecs returns the codec of every class and order that elements as wide as K can have.
func Codecs[K keys.Key]() (all []keys.Codec[K]) {
	for class := range keys.Class(2 + kernel.Bit(keys.Bits[K]() >= 32)) {
		for order := range keys.Ordering(2 + 2*kernel.Bit(class == keys.Float)) {
			all = append(all, keys.NewCodec[K](class, order))
		}
	}
	return all
}

// Sorted returns a copy of x in the order of c.
func Sorted[K keys.Key](x []K, c keys.Codec[K]) []K {
	x = slices.Clone(x)
	SortBy(c)(x)
	return x
}

// SortBy returns a plain sort in the order of c.
func SortBy[K keys.Key](c keys.Codec[K]) func([]K) {
	return func(x []K) {
		kernel.Encode(x, c.Neg, c.Flip, c.Add)
		slices.Sort(x)
		kernel.Decode(x, c.Neg, c.Flip, c.Add)
	}
}

// Sample returns a sample of x of a size.
func Sample[K keys.Key](x []K, c keys.Codec[K], size int) *sample.Stats {
	s := &sample.Stats{Keys: make([]int64, sample.Large)}
	sample.Take(s, kernel.New[int64](nil), x, c, size)
	return s
}

// Exact returns the range of all of x, with the exact bounds of its keys under c.
func Exact[K keys.Key](x []K, c keys.Codec[K]) *plan.Range {
	x = slices.Clone(x)
	kernel.Encode(x, c.Neg, c.Flip, c.Add)
	lo, hi, varying := kernel.Bounds(x)
	var r plan.Range
	r.SetWhole(len(x), keys.Bits[K]())
	r.Tighten(int64(lo), int64(hi), int64(varying))
	return &r
}

// Arena returns scratch memory of a size that is full of rubbish, and ends at an inaccessible page.
func Arena(t *testing.T, size int) scratch.Arena {
	return guard.Place(guard.New(t, size), pattern.Make[byte]("uniform", size, 1), true)
}

// Skip reports whether -short leaves out the i'th case, so that emulators get through.
func Skip(i int) bool { return testing.Short() && i%7 != 0 }
