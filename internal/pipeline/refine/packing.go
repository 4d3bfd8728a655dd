package refine

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/scan"
)

// Bounds are the least and the greatest of some ranks, and the bits in which they differ. A rank is a
// signed integer that has the order and the ties of a key.
type Bounds struct{ Lo, Hi, Varying int64 }

// A Packing makes a digit of a rank: as many as fit of the leading bits in which some ranks differ.
type Packing struct {
	lo, mask      int64
	drop, rowBits int
	// Bits is the width of the digit. Whole says that it holds every bit that differs.
	Bits  int
	Whole bool
}

// NewPacking returns the packing for ranks within bounds, into at most room bits above rowBits.
func NewPacking(b Bounds, room, rowBits int) Packing {
	shared, top := bits.TrailingZeros64(uint64(b.Varying))&63, bits.Len64(uint64(b.Hi-b.Lo))
	drop := max(top-room, shared)
	width := max(top-drop, 0)
	return Packing{b.Lo, 1<<(width&63) - 1, drop, rowBits, width, drop == shared}
}

// Digit returns the digit of a rank, in its place above the row number.
func (p *Packing) Digit(rank int64) int64 {
	return int64(uint64(rank-p.lo)>>(p.drop&63)) & p.mask << (p.rowBits & 63)
}

// Append adds the digit of each rank, XORed with flip, to the end of the digit in its word.
func (p *Packing) Append(e *Engine, words, ranks []int64, flip int64) {
	for len(words) > 0 {
		n, appendDigits := scan.Piece(len(words)), e.Rows.AppendDigits
		if n < kernel.MinAppended {
			appendDigits = kernel.AppendDigits
		}
		appendDigits(words[:n], ranks[:n], flip, p.lo, p.mask, 1<<(p.rowBits&63)-1, p.drop, p.Bits, p.rowBits)
		words, ranks = words[n:], ranks[n:]
	}
}
