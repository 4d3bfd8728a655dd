package refine

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/scan"
)

// Bounds are the least and the greatest of some ranks, and the bits in which they differ.
// A rank is a signed integer that has the order and the ties of a key.
type Bounds struct{ Lo, Hi, Varying int64 }

// BoundsOf returns the bounds of some ranks, which are at least one.
func BoundsOf(e *Engine, ranks []int64) (b Bounds) {
	b.Lo, b.Hi, b.Varying = scan.Bounds(e.Words, ranks)
	return b
}

// Join returns the bounds of two sets of ranks together.
func (b Bounds) Join(other Bounds) Bounds {
	// A bit may be the same throughout each set, and yet differ between the two.
	between := b.Lo ^ other.Lo
	return Bounds{Lo: min(b.Lo, other.Lo), Hi: max(b.Hi, other.Hi), Varying: b.Varying | other.Varying | between}
}

// A Packing makes a digit of a rank. The digit is as many as fit of the leading bits in which some ranks differ.
type Packing struct {
	// The digit is the Bits low bits of (rank-lo)>>drop.
	lo   int64
	drop int
	Bits int
	// Whole says that the digit holds every bit that differs.
	Whole bool
}

// NewPacking returns the packing for ranks within bounds, into a digit of at most room bits.
func NewPacking(b Bounds, room int) Packing {
	shared := bits.TrailingZeros64(uint64(b.Varying)) & 63
	top := bits.Len64(uint64(b.Hi - b.Lo))
	drop := max(top-room, shared)
	return Packing{lo: b.Lo, drop: drop, Bits: max(top-drop, 0), Whole: drop == shared}
}

// Append adds the digit of each rank to the end of the digit that its word already has above rowBits.
func (p Packing) Append(e *Engine, words, ranks []int64, rowBits int) {
	mask, rowMask := int64(1)<<(p.Bits&63)-1, int64(1)<<(rowBits&63)-1
	for len(words) > 0 {
		n, appendDigits := scan.Piece(len(words)), e.Rows.AppendDigits
		if n < kernel.MinAppended {
			appendDigits = kernel.AppendDigits
		}
		appendDigits.Call(words[:n], ranks[:n], p.lo, mask, rowMask, p.drop, p.Bits, rowBits)
		words, ranks = words[n:], ranks[n:]
	}
}
