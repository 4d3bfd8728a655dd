package plan

import "math/bits"

// A Range is a part of the slice that holds the right keys in some order, with what is known
// about them. Keys of every width are held as 64-bit integers.
type Range struct {
	Start, End int
	// Lo and Hi are bounds on the keys. Exact says that they are the least and the greatest.
	Lo, Hi int64
	Exact  bool
	// GivenUp holds the methods that were tried on the range and did not suit it.
	GivenUp Methods
	// Partitioned says that any order which the keys came in is lost.
	Partitioned bool
	// Shared is the number of low bits in which every key, and Hi, equals Lo.
	Shared uint8
	// Budget is the number of steps that a sample may still guide. After those, the range is
	// split only on bits, which keeps the paper's bound of O(wn) for any input.
	Budget uint8
	// Nesting is the number of sorts that wait for the sort of this range.
	Nesting uint8
}

// SetWhole makes r describe n keys of a width, of which nothing is known. r must be zero. It is
// set in place, since copying a struct whose fields were just stored stalls the processor.
func (r *Range) SetWhole(n, width int) {
	r.End = n
	r.Lo = -1 << (width - 1)
	r.Hi = 1<<(width-1) - 1
	r.Budget = uint8(width)
}

// Len returns the number of keys.
func (r *Range) Len() int { return r.End - r.Start }

// Span returns the distance between the bounds.
func (r *Range) Span() uint64 { return uint64(r.Hi - r.Lo) }

// Steps returns the number of values above Lo that the keys can take.
func (r *Range) Steps() uint64 { return r.Span() >> (r.Shared & 63) }

// BitPivot returns the largest key that has a 0 in the highest bit where Lo and Hi differ. All
// keys agree above that bit, so comparing them with the pivot is the paper's test of the bit.
func (r *Range) BitPivot() int64 {
	if r.Lo^r.Hi < 0 {
		return -1 // the sign bit sorts the other way
	}
	bit := bits.Len64(uint64(r.Lo^r.Hi)) - 1
	return r.Hi>>bit<<bit - 1
}

// Clamp returns the pivot nearest t that leaves each side some of the values.
func (r *Range) Clamp(t int64) int64 { return max(r.Lo, min(t, r.Hi-1)) }

// Part describes the keys of r that now lie from start to end. A hash table that gave up on r is
// not tried on its parts, which have the same long tail of rare keys.
func (r *Range) Part(start, end int) Range {
	return Range{
		Start: start, End: end, Lo: r.Lo, Hi: r.Hi, GivenUp: r.GivenUp & (1 << HashTable),
		Partitioned: true, Shared: r.Shared, Budget: r.Budget, Nesting: r.Nesting,
	}
}

// Cut returns the two sides of a partition at the pivot t, for Lo <= t < Hi. low is the number of keys <= t.
func (r *Range) Cut(t int64, low int) (left, right Range) {
	shift := r.Shared & 63
	left, right = r.Part(r.Start, r.Start+low), r.Part(r.Start+low, r.End)
	left.Hi = r.Lo + (t-r.Lo)>>shift<<shift
	right.Lo = left.Hi + 1<<shift
	return left, right
}

// Tighten narrows the bounds to those of a scan, which also found the bits in which the keys
// vary. The bounds never widen, even if the keys are being overwritten, so the sort always ends.
func (r *Range) Tighten(lo, hi, varying int64) {
	r.Lo = min(max(r.Lo, lo), r.Hi)
	r.Hi = max(min(r.Hi, hi), r.Lo)
	r.Shared, r.Exact = uint8(bits.TrailingZeros64(uint64(varying|(r.Lo^r.Hi)))&63), true
}
