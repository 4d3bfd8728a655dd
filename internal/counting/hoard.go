package counting

import (
	"slices"
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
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

// A dictionary holds the arguments of kernel.Set.Pluck. Of keys that want the same slot, the
// one with the most copies in the sample, its weight, gets it.
type dictionary[K keys.Key] struct {
	products [kernel.Slots]K
	weights  [kernel.Slots]uint8
	codes    [kernel.Slots]byte
	packed   [kernel.CensusKeys]byte
}

// Pluck counts most copies of the keys in a sorted sample, and moves the other elements of x
// to its front. It returns how many different keys it hoarded and how many elements are left.
// x is in the order of c, and its length fits a count.
func (h *Hoard[K]) Pluck(k *kernel.Set[K], x []K, s *sample.Sample[K], c keys.Codec[K], a scratch.Arena) (different, left int) {
	d, start := &scratch.Take[dictionary[K]](&a, 1)[0], len(h.keys)
	odd := K(uint64(multiplier)>>(64-keys.Bits[K]())) | 1 // so that equal products mean equal elements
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
	whole := len(x) & -kernel.CensusStep
	for part := range slices.Chunk(x[:whole], kernel.CensusKeys) {
		left += k.Pluck(counts, x[left:][:len(part)], part, &d.products, &d.codes, odd, d.packed[:len(part)])
		kernel.Checkpoint()
	}
	left += kernel.Pluck(counts, x[left:], x[whole:], &d.products, &d.codes, odd, nil)
	counts[0] -= uint32(left)
	return len(counts), left
}

// Glean is Pluck for integers whose keys are lo, lo + 1<<shift, and so on for so many steps.
// Those are fewer than kernel.Slots, and do not wrap around.
func (h *Hoard[K]) Glean(k *kernel.Set[K], x []K, c keys.Codec[K], lo K, shift, steps int, a scratch.Arena) (different, left int) {
	start, packed := len(h.keys), scratch.Take[byte](&a, kernel.CensusKeys)
	hoarded, counts := h.keys[start:][:steps+1], h.counts[start:][:steps+1]
	least, falls := leastElement(c, lo, shift, steps)
	clear(counts)
	whole := len(x) & -kernel.CensusStep
	for part := range slices.Chunk(x[:whole], kernel.CensusKeys) {
		left += k.Glean(counts, x[left:][:len(part)], part, least, shift, packed[:len(part)])
		kernel.Checkpoint()
	}
	left += kernel.Glean(counts, x[left:], x[whole:], least, shift, nil)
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

// PutBack merges the last so many different keys of the hoard, as elements in the order of c,
// with the elements that were left in x, which are now sorted.
func (h *Hoard[K]) PutBack(k *kernel.Set[K], x []K, different int, c keys.Codec[K]) {
	start := len(h.keys) - different
	hoarded, counts, left := h.keys[start:], h.counts[start:len(h.keys)], h.Left(len(x), different)
	h.keys = h.keys[:start]
	for i := different - 1; i >= 0; i-- {
		if k.Lanes <= len(x) && len(x) <= tuning.Chunk {
			k.Weave(x, left, hoarded[:i+1], counts, c.Neg, c.Flip, c.Add)
			return
		}
		below := sort.Search(left, func(j int) bool { return c.Encode(x[j]) > hoarded[i] })
		end, n := len(x)-(left-below), int(counts[i])
		scan.MoveUp(x[end:], x[below:left])
		scan.Fill(k, x[end-n:end], n, c.Decode(hoarded[i]))
		x, left = x[:end-n], below
	}
}

// Left returns how many of n elements were left when the last so many different keys were
// taken out.
func (h *Hoard[K]) Left(n, different int) int {
	for _, c := range h.counts[len(h.keys)-different : len(h.keys)] {
		n -= int(c)
	}
	return n
}
