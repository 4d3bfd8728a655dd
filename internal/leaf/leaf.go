// Package leaf sorts the ranges that the loop no longer splits: short ones by insertion
// or in registers, and longer ones that fit the cache by bisection, merging or one radix pass.
package leaf

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// MaxSmall returns the most keys that Small sorts quickly.
func MaxSmall[K keys.Key](k *kernel.Set[K]) int { return max(k.MaxNetwork, tuning.Insertion) }

// Small sorts src into dst, which is src or does not overlap it.
func Small[K keys.Key](k *kernel.Set[K], dst, src []K) {
	if n := len(src); n < k.MinNetwork || n > k.MaxNetwork {
		kernel.Insertion(dst, src)
	} else {
		k.Networks[bits.Len(uint(n-1))](dst[:n], src, 0)
	}
}

// SmallElements is Small in place, for elements in the order of c. It calls the
// kernels directly: at this length, the layers between would cost a tenth.
func SmallElements[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) {
	b, fits := bits.Len(uint(len(x)-1)), k.MinNetwork <= len(x) && len(x) <= k.MaxNetwork
	switch {
	case !fits && c.Identity():
		kernel.Insertion(x, x)
	case !fits:
		kernel.Encode(x, c.Neg, c.Flip, c.Add)
		Small(k, x, x)
		kernel.Decode(x, c.Neg, c.Flip, c.Add)
	case !c.Float():
		k.Networks[b](x, x, c.Flip)
	case k.FloatNetworks[b] != nil:
		k.FloatNetworks[b](x, x, c.Neg, c.Flip, c.Add)
	default:
		k.Networks[b](x, x, c.Flip)
		Unfold(k, x, c)
	}
}

// Capacity returns the most keys that a Plan can sort in an arena. It is 0 for
// short keys in vectors, and for any at 16 lanes, where splits and networks are faster.
func Capacity[K keys.Key](k *kernel.Set[K], a scratch.Arena) int {
	if keys.Bits[K]() < 32 && k.Lanes > 1 || k.Lanes >= 16 {
		return 0
	}
	// Two keys need their copies, their digits, and counts with a byte of flags.
	const fixed = 2*kernel.Margin*8 + 64*2 + 8 + 4*scratch.Align
	size := raw.Size[K]()
	pairs := (len(a) - fixed) / (2*size + 2*2 + tuning.DigitsPerTwoKeys*2 + 1)
	return min(2*pairs, tuning.LeafBytes/size, kernel.MaxRadixKeys)
}

// Sort carries out a plan that fits. It scatters the keys by their
// digits, which leaves each near its place, and finishes with a few rounds of
// neighbour swaps. A bucket too large for that, and for Small, is left in its
// place unsorted and passed to unsorted. It returns how many keys the rounds did not sort.
func (p *Plan[K]) Sort(k *kernel.Set[K], x []K, a scratch.Arena, unsorted func(start, end int)) (again int) {
	c, n := &p.curve, len(x)
	crowded := scratch.Take[uint64](&a, (c.Last+1)/64+1) // a spare count marks the last bucket's end
	counts := scratch.Take[uint16](&a, 64*len(crowded))
	digits := scratch.Take[uint16](&a, n)
	padded := scratch.Take[K](&a, n+2*kernel.Margin)
	buckets := padded[kernel.Margin:][:n]

	clear(counts)
	k.Digits[c.Shape](digits, counts, x, c.Origin, c.Drop, c.Bias, c.Base, c.Shift, c.Last)
	largest := k.Offsets(counts, crowded, p.rounds)
	k.Scatter(buckets, counts, digits, x)
	// Where keys repeat, most buckets are one value and need nothing more.
	inOrder := scan.Ascending(k, buckets, keys.Codec[K]{})
	if inOrder == n {
		copy(x, buckets)
		return 0
	}
	if p.far {
		kernel.OddEven4(x, padded, p.Lo, p.Hi)
	} else {
		k.OddEven[(min(largest, p.rounds)+1)/2](x, padded, p.Lo, p.Hi)
	}
	if largest <= p.rounds {
		return 0
	}
	for i, flags := range crowded {
		for ; flags != 0; flags &= flags - 1 {
			digit := 64*i + bits.TrailingZeros64(flags)
			start, end := int(counts[digit]), int(counts[digit+1])
			if end > inOrder && buckets[start] == buckets[end-1] {
				inOrder = start + scan.Ascending(k, buckets[start:], keys.Codec[K]{})
			}
			if end <= inOrder {
				continue
			}
			if again += end - start; end-start <= MaxSmall(k) {
				Small(k, x[start:end], buckets[start:end])
			} else {
				copy(x[start:], buckets[start:end])
				unsorted(start, end)
			}
		}
	}
	return again
}
