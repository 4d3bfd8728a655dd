package refine

import "math/bits"

// Bounds are the least and the greatest of some ranks, and the bits in which they differ. A rank is a
// signed integer that has the order and the ties of a key.
type Bounds struct{ Lo, Hi, Varying int64 }

// A Packing makes a digit of a rank: as many as fit of the leading bits in which some ranks differ.
type Packing struct {
	lo, mask int64
	turn     int // the rotation that brings those bits into place
	// Bits is the width of the digit. Whole says that it holds every bit that differs.
	Bits  int
	Whole bool
}

// NewPacking returns the packing for ranks within bounds, into at most room bits above rowBits.
func NewPacking(b Bounds, room, rowBits int) Packing {
	shared, top := bits.TrailingZeros64(uint64(b.Varying))&63, bits.Len64(uint64(b.Hi-b.Lo))
	drop := max(top-room, shared)
	width := max(top-drop, 0)
	return Packing{b.Lo, (1<<(width&63) - 1) << (rowBits & 63), rowBits - drop, width, drop == shared}
}

// Digit returns the digit of a rank, in its place above the row number.
func (p *Packing) Digit(rank int64) int64 {
	return int64(bits.RotateLeft64(uint64(rank-p.lo), p.turn)) & p.mask
}

// Append adds the digit of each rank to the end of the digit in its word. The row number lies in the
// bits of rowMask. Out of line, its loop has the registers to itself.
//
//go:noinline
func (p Packing) Append(words, ranks []int64, rowMask int64) {
	ranks = ranks[:len(words)]
	for i, word := range words {
		words[i] = word&^rowMask<<(p.Bits&63) | p.Digit(ranks[i]) | word&rowMask
	}
}
