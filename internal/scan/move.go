package scan

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
)

// PerCall returns the most elements for one call of copy or clear, which cannot
// be preempted.
func PerCall[T any]() int { return max(1<<20/max(raw.Size[T](), 1), 1) }

// MoveDown is copy, for a dst that does not start inside src.
func MoveDown[K keys.Key](dst, src []K) {
	for len(src) > 0 {
		n := copy(dst, src[:Piece(len(src))])
		dst, src = dst[n:], src[n:]
	}
}

// MoveUp is copy, for a dst that is no shorter than src and does not start before it
// if they overlap.
func MoveUp[T any](dst, src []T) {
	if len(src) == 0 || &dst[0] == &src[0] {
		return
	}
	for len(src) > 0 {
		at := max(len(src)-PerCall[T](), 0)
		copy(dst[at:], src[at:])
		src = src[:at]
		kernel.Checkpoint()
	}
}
