package counting

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scratch"
)

// A Hoard is a stack of keys that were taken out of slices, with their numbers.
type Hoard[K keys.Key] struct {
	keys   []K
	counts []uint32
}

// NewHoard takes room for so many different keys from an arena.
func NewHoard[K keys.Key](a *scratch.Arena, n int) Hoard[K] {
	return Hoard[K]{scratch.Take[K](a, n)[:0], scratch.Take[uint32](a, n)}
}

// Room returns how many more different keys the hoard can take.
func (h *Hoard[K]) Room() int { return cap(h.keys) - len(h.keys) }

// A dictionary holds the arguments of kernel.Set.ExtractDictionary. Of keys that want the same slot, the
// one with the most copies in the sample, its weight, gets it.
type dictionary[K keys.Key] struct {
	products [kernel.Slots]K
	weights  [kernel.Slots]uint8
	codes    [kernel.Slots]byte
	packed   [kernel.MaxVectorKeys]byte
}

// ExtractDictionary counts most copies of the keys in a sorted sample, and moves the other elements of x
// to its front. It returns how many different keys it hoarded and how many elements are left.
// x is in the order of c, and its length fits a count.
func (h *Hoard[K]) ExtractDictionary(k *kernel.Set[K], x []K, s *sample.Sample[K], c keys.Codec[K], a scratch.Arena) (different, left int) {
	d, start := &scratch.Take[dictionary[K]](&a, 1)[0], len(h.keys)
	odd := K(uint64(kernel.Golden)>>(64-keys.Bits[K]())) | 1 // so that equal products mean equal elements
	clear(d.products[:])
	clear(d.weights[:])
	d.products[0] = -1 // which, like zero elsewhere, belongs in another slot
	hoarded, n := h.keys[start:][:s.Distinct()], 0
	for key, copies := range s.Different {
		product := c.Decode(key) * odd
		if slot := kernel.Slot(product); int(d.weights[slot]) < copies {
			d.products[slot], d.weights[slot], d.codes[slot] = product, uint8(copies), byte(n)
		}
		hoarded[n], n = key, n+1
	}
	h.keys = h.keys[:start+n]
	counts := h.counts[start:len(h.keys)]
	clear(counts)
	whole := k.VectorKeys(len(x))
	for part := range slices.Chunk(x[:whole], kernel.MaxVectorKeys) {
		left += k.ExtractDictionary(counts, x[left:][:len(part)], part, &d.products, &d.codes, odd, d.packed[:])
		kernel.Checkpoint()
	}
	left += kernel.ExtractDictionary(counts, x[left:], x[whole:], &d.products, &d.codes, odd, nil)
	counts[0] -= uint32(left)
	return len(counts), left
}

// ExtractWideRange is ExtractDictionary for integers whose keys are lo, lo + 1<<shift, and so on for so many steps.
// Those are fewer than kernel.Slots, and do not wrap around.
func (h *Hoard[K]) ExtractWideRange(k *kernel.Set[K], x []K, c keys.Codec[K], lo K, shift, steps int, a scratch.Arena) (different, left int) {
	start, packed := len(h.keys), scratch.Take[byte](&a, kernel.MaxVectorKeys)
	hoarded, counts := h.keys[start:][:steps+1], h.counts[start:][:steps+1]
	least, falls := leastElement(c, lo, shift, steps)
	clear(counts)
	whole := k.VectorKeys(len(x))
	for part := range slices.Chunk(x[:whole], kernel.MaxVectorKeys) {
		left += k.ExtractWideRange(counts, x[left:][:len(part)], part, least, shift, packed)
		kernel.Checkpoint()
	}
	left += kernel.ExtractWideRange(counts, x[left:], x[whole:], least, shift, nil)
	if counts[0] -= uint32(left); falls {
		slices.Reverse(counts)
	}
	for i, n := range counts {
		hoarded[different], counts[different] = lo+K(i)<<(shift&63), n
		different += kernel.Bit(n > 0)
	}
	different = max(different, 1) // there is none only if x is being overwritten
	h.keys = h.keys[:start+different]
	return different, left
}

// ExtractList is ExtractDictionary for the keys of which a sample has at least so many copies, and
// takes every copy. There must be one such key; any beyond k.MaxList are left.
func (h *Hoard[K]) ExtractList(k *kernel.Set[K], x []K, s *sample.Sample[K], least int, c keys.Codec[K]) (different, left int) {
	start := len(h.keys)
	for key, copies := range s.Different {
		if copies >= least && len(h.keys)-start < k.MaxList {
			h.keys = append(h.keys, key)
		}
	}
	return len(h.keys) - start, ExtractList(k, x, h.keys[start:], h.counts[start:len(h.keys)], c)
}

// PutBack is MergeCounts for the last so many different keys of the hoard, which it takes off.
func (h *Hoard[K]) PutBack(k *kernel.Set[K], x []K, different int, c keys.Codec[K]) {
	start := len(h.keys) - different
	MergeCounts(k, x, h.Left(len(x), different), h.keys[start:], h.counts[start:len(h.keys)], c)
	h.keys = h.keys[:start]
}

// Left returns how many of n elements were left when the last so many different keys were
// taken out.
func (h *Hoard[K]) Left(n, different int) int {
	for _, c := range h.counts[len(h.keys)-different : len(h.keys)] {
		n -= int(c)
	}
	return n
}
