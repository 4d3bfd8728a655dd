// Package radix sorts a range that fits the cache with one radix pass, on a digit with about as
// many values as there are keys.
package radix

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/route/basecase"
	"github.com/bsort/bsort/internal/scan"
)

// capacity returns the most keys that a Pass can sort in an arena.
func capacity[K keys.Key](a scratch.Arena) int {
	// Two keys need their copies, their digits, and counts with a byte of flags.
	const fixed = 2*kernel.Margin*8 + 64*2 + 8 + 4*scratch.Align
	return 2 * ((len(a) - fixed) / (2*raw.Size[K]() + 2*2 + digitsPerTwoKeys*2 + 1))
}

// Sort carries out a pass that Fit has accepted.
// It scatters the keys by their digits, which leaves each near its final index, and finishes with a few rounds of odd-even transposition.
// A bucket that is too large for those goes to a network.
// If it has over maxSmall keys, it stays as it is, and its range is passed to unsorted.
func (p *Pass[K]) Sort(k *kernel.Set[K], maxSmall int, x []K, a scratch.Arena, unsorted func(start, end int)) {
	c, n := &p.curve, len(x)
	crowded := scratch.Take[uint64](&a, (c.Last+1)/64+1) // a spare count marks the last bucket's end
	counts := scratch.Take[uint16](&a, 64*len(crowded))
	digits := scratch.Take[uint16](&a, n)
	padded := scratch.Take[K](&a, n+2*kernel.Margin)
	buckets := padded[kernel.Margin:][:n]

	clear(counts)
	k.Digits[c.Shape].Call(digits, counts, x, c.Origin, c.Drop, c.Bias, c.Base, c.Shift, c.Last)
	largest := k.Offsets.Call(counts, crowded, p.rounds)
	k.Scatter.Call(buckets, counts, digits, x)
	// Where keys repeat, most buckets are one value and need nothing more.
	inOrder := scan.Ascending(k, buckets, keys.Codec[K]{})
	if inOrder == n {
		copy(x, buckets)
		return
	}
	k.OddEven[(min(largest, p.rounds)+1)/2].Call(x, padded, p.lo, p.hi)
	if largest <= p.rounds {
		return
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
			if end-start <= maxSmall {
				basecase.SmallKeys(k, x[start:end], buckets[start:end])
			} else {
				copy(x[start:], buckets[start:end])
				unsorted(start, end)
			}
		}
	}
}
