package stable

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tuning"
)

// A column is numeric keys, seen as integers of their width.
type column[K keys.Key] struct {
	x     []K
	float bool
	flip  K
	sort  func([]int64)
}

func newColumn[K keys.Key, E any](x []E, class keys.Class, order keys.Order, sort func([]int64)) *column[K] {
	return &column[K]{raw.View[K](x), class == keys.Float, keys.NewCodec[K](class, order).Flip, sort}
}

// key maps an element to an integer that orders, and ties, as cmp.Compare does.
func (c *column[K]) key(v K) K {
	if c.float {
		sign, magnitude := K(int64(v)>>63), v&keys.Max[K]()
		v = (magnitude ^ sign) - sign
		if infinity := keys.Max[K]() >> keys.MantissaBits[K]() << keys.MantissaBits[K](); magnitude > infinity {
			v = -infinity - 1
		}
	}
	return v ^ c.flip
}

// order fills words with the indices of the keys, in stable order.
func (c *column[K]) order(words []int64) {
	if c.descends(words) {
		return
	}
	lo, hi, varying := keys.Max[K](), keys.Min[K](), K(0)
	first := c.key(c.x[0])
	for _, v := range c.x {
		key := c.key(v)
		lo, hi, varying = min(lo, key), max(hi, key), varying|(key^first)
	}
	low := bits.TrailingZeros64(uint64(varying)) & 63
	if keys.Span(lo, hi)>>low < tuning.StableCounts && len(words) >= tuning.StableCounts/8 {
		c.count(words, lo, low)
		return
	}
	for i := range words {
		words[i] = int64(i)
	}
	c.refine(words, lo, bits.Len64(keys.Span(lo, hi)), low)
}

// descends reports whether the keys never rise, and if so fills words.
func (c *column[K]) descends(words []int64) bool {
	end, last := len(words), c.key(c.x[0])
	start := 0 // of the run of equal keys
	place := func(stop int) {
		end -= stop - start
		for i := start; i < stop; i++ {
			words[end+i-start] = int64(i)
		}
		start = stop
	}
	for i, v := range c.x {
		key := c.key(v)
		if key > last {
			return false
		}
		if key < last {
			place(i)
			last = key
		}
	}
	place(len(words))
	return true
}

// count orders keys that take few values by a counting sort.
func (c *column[K]) count(words []int64, lo K, low int) {
	var next [tuning.StableCounts]int
	digit := func(v K) uint64 { return keys.Span(lo, c.key(v)) >> (low & 63) % tuning.StableCounts }
	for _, v := range c.x {
		next[digit(v)]++
	}
	total := 0
	for d, n := range next {
		next[d], total = total, total+n
	}
	for i, v := range c.x {
		d := digit(v)
		words[next[d]] = int64(i)
		next[d]++
	}
}

// refine sorts ascending indices whose keys, less lo, differ only in the bits
// from low up to high. It packs as many of the leading ones as fit above each
// index, and sorts the words, in which the index breaks ties. Runs that tie in
// those bits go round again with the rest.
func (c *column[K]) refine(words []int64, lo K, high, low int) {
	indexBits := bits.Len(uint(len(c.x)-1)) & 63
	indexMask, drop := int64(1)<<indexBits-1, max(high-(64-indexBits), low)&63
	for i, index := range words {
		// Any bits shifted out at the top are the same in all.
		words[i] = (int64(keys.Span(lo, c.key(c.x[index]))>>drop<<indexBits) | index) ^ math.MinInt64
	}
	c.sort(words)
	for start := 0; start < len(words); {
		lead, end := words[start], start+1
		words[start] &= indexMask
		for ; end < len(words) && (words[end]^lead)&^indexMask == 0; end++ {
			words[end] &= indexMask
		}
		if drop > low && end-start > 1 {
			c.refine(words[start:end], lo, drop, low)
		}
		start = end
	}
}

// gather puts the keys in the order of the indices in words, which it destroys.
func (c *column[K]) gather(words []int64) {
	for i, index := range words {
		words[i] = int64(c.x[index])
	}
	for i, v := range words {
		c.x[i] = K(v)
	}
}
