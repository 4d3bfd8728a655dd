package counting

import (
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// A cache is a hash table of counts with no second probe: a key that finds another in its slot
// stays out. So it is never full, and no branch depends on a key.
type cache[K keys.Key] struct {
	keys   []K
	counts []uint32
	shift  int
}

// Condense sorts x, whose length is over tuning.MinCondensed and fits a count. It takes out all copies
// but one of as many keys as a cache holds, calls sort on what is left with three quarters of the
// arena or more, and puts the copies back.
func Condense[K keys.Key](k *kernel.Set[K], x []K, a scratch.Arena, sort func([]K, scratch.Arena)) {
	log := bits.Len(uint(min(len(x)/tuning.KeysPerCached, tuning.MaxCached, len(a)/4/(raw.Size[K]()+4)))) - 1
	c := cache[K]{scratch.Take[K](&a, 1<<log), scratch.Take[uint32](&a, 1<<log), 64 - log}
	clear(c.keys)
	clear(c.counts)
	left := c.condense(k, x)
	sort(x[:left], a)
	c.expand(k, x, left)
}

// condense returns how many keys it has left at the front of x. The slots go to keys picked at an
// odd stride, which few periods share, and so mostly to the common ones.
func (c *cache[K]) condense(k *kernel.Set[K], x []K) (left int) {
	k.Claim(c.keys, x, max(tuning.MinClaimStride, len(x)/len(c.keys)/tuning.ClaimsPerSlot)|1, kernel.Golden, c.shift)
	for part := range slices.Chunk(x, tuning.Chunk) {
		left += k.Condense(c.counts, x[left:][:len(part)], part, c.keys, kernel.Golden, c.shift)
		kernel.Checkpoint()
	}
	return restore(x, left, c.keys, c.counts)
}

// restore puts one copy of each key that was counted after x[:left], and returns where they end.
func restore[K keys.Key](x []K, left int, counted []K, counts []uint32) int {
	for i, key := range counted {
		if left == len(x) {
			break
		}
		*raw.At(x, left) = key
		left += kernel.Bit(*raw.At(counts, i) != 0)
	}
	return left
}

// expand undoes condense, but keeps the order that x[:left] now has. It works down from the
// end until the gap has closed. A key for which the kernel lacks room is written here.
func (c *cache[K]) expand(k *kernel.Set[K], x []K, left int) {
	for end := len(x); left > 0 && end > left; {
		if from := max(left, end-tuning.Chunk); end-from > 2*kernel.ExpandStep {
			var room int
			room, left = k.Expand(x[from:end], x[:left], c.keys, c.counts, kernel.Golden, c.shift)
			kernel.Checkpoint()
			if end = from + room; left == 0 {
				return
			}
		}
		left--
		key := x[left]
		if n := min(kernel.Condensed(key, c.keys, c.counts, kernel.Golden, c.shift), end-left); n == 1 { // twice as fast where the gap stays small
			x[end-1], end = key, end-1
		} else {
			scan.Fill(k, x[end-n:end], n, key)
			end -= n
		}
	}
}
