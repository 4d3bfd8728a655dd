package bsort

import (
	"math/bits"

	"github.com/bsort/bsort/internal/keys"
)

// A span is a range of the slice that holds the right keys in some order, with
// what is known about them.
type span[K keys.Key] struct {
	start, end int
	lo, hi     K     // bounds on the keys
	shared     uint8 // the number of low bits in which every key, and hi, equals lo
	budget     uint8 // the steps left that a sample may guide
	plucked    uint8 // the different keys that wait in the hoard, while the rest is sorted
	tables     tables
	tight      bool // lo and hi are the extremes
	elements   bool // the range is yet to be encoded
}

// tables says which of those that are indexed by a hash a span may use. Its parts inherit that.
type tables uint8

const (
	anyTable tables = iota
	noHash          // a hash table has given up on it, but it may be condensed
	noTable         // it is what condensing left; further tables could exhaust the arena
)

// wholeSpan describes n elements of a codec, of which nothing is known.
func wholeSpan[K keys.Key](n int, c keys.Codec[K]) span[K] {
	return span[K]{end: n, lo: keys.Min[K](), hi: keys.Max[K](), budget: uint8(keys.Bits[K]()), elements: !c.Identity()}
}

func (r *span[K]) len() int { return r.end - r.start }

// steps returns the number of values above lo that the keys can take.
func (r *span[K]) steps() uint64 { return r.stepsTo(r.hi) }

// stepsTo is steps for the values up to a key.
func (r *span[K]) stepsTo(key K) uint64 { return keys.Span(r.lo, key) >> (r.shared & 63) }

// bitThreshold returns the largest key that has a 0 in the highest bit where lo
// and hi differ. All keys agree above that bit, so comparing them with it is the
// paper's test of the bit.
func (r *span[K]) bitThreshold() K {
	if (r.lo ^ r.hi) < 0 {
		return -1 // the sign bit sorts the other way
	}
	bit := bits.Len64(uint64(r.lo^r.hi)) - 1
	return r.hi>>bit<<bit - 1
}

// halfWidth returns the largest key that would leave the span narrow enough for half the bits. It
// wraps around if the span already is.
func (r *span[K]) halfWidth() K { return r.lo + K(uint64(1)<<(keys.Bits[K]()/2)-1)<<(r.shared&63) }

// clamp returns the threshold nearest t that leaves each side some of the values.
func (r *span[K]) clamp(t K) K { return max(r.lo, min(t, r.hi-1)) }

// cut moves to left the part of r in which a partition found so many keys <= t,
// for lo <= t < hi.
func (r *span[K]) cut(left *span[K], t K, low int) {
	shift := r.shared & 63
	t = r.lo + (t-r.lo)>>shift<<shift
	left.set(r.start, r.start+low, r.lo, t, r)
	r.start, r.lo, r.tight = r.start+low, t+1<<shift, false
}

// set makes r a part of parent. It stores field by field, since copying a span
// whose fields were just stored would stall the processor.
func (r *span[K]) set(start, end int, lo, hi K, parent *span[K]) {
	r.start, r.end, r.lo, r.hi = start, end, lo, hi
	r.shared, r.budget, r.plucked = parent.shared, parent.budget, 0
	r.tables, r.tight, r.elements = parent.tables, false, parent.elements
}

// tighten narrows the bounds to those of a scan. They never widen, even if the
// keys are being overwritten, so the sort always ends.
func (r *span[K]) tighten(lo, hi, varying K) {
	r.lo = min(max(r.lo, lo), r.hi)
	r.hi = max(min(r.hi, hi), r.lo)
	r.shared, r.tight = uint8(bits.TrailingZeros64(uint64(varying|(r.lo^r.hi)))&63), true
}

// A goal is the places that must receive their final element: those from one
// index to another, and those listed. A nil goal is every place.
type goal struct {
	from, to int
	ranks    []int
}

// within returns the first and last such places from start to end; first > last
// if there is none.
func (g *goal) within(start, end int) (first, last int) {
	if g == nil {
		return start, end - 1
	}
	first, last = max(g.from, start), min(g.to, end)-1
	if first > last {
		first, last = end, -1
	}
	for _, rank := range g.ranks {
		if start <= rank && rank < end {
			first, last = min(first, rank), max(last, rank)
		}
	}
	return first, last
}

// covers reports whether the goal is every place from start to end.
func (g *goal) covers(start, end int) bool { return g == nil || g.from <= start && end <= g.to }

// shortPrefix returns k if the goal is the first k places of n, at most half of
// them, and otherwise 0.
func (g *goal) shortPrefix(n int) int {
	if g == nil || g.from > 0 || g.to > n/2 {
		return 0
	}
	return g.to
}
