package scan

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
)

// PerCall returns the most elements for one call of copy or clear, which cannot
// be preempted.
func PerCall[T any]() int { return max(1<<20/max(raw.Size[T](), 1), 1) }

// MoveDown is copy, for a dst that does not start inside src.
func MoveDown[T any](dst, src []T) {
	for len(src) > PerCall[T]() {
		n := copy(dst, src[:PerCall[T]()])
		dst, src = dst[n:], src[n:]
		kernel.Checkpoint()
	}
	copy(dst, src)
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

// Shift moves the element at the index from to the index to. Those in between move by one to make way.
func Shift[T any](x []T, from, to int) {
	v := x[from]
	if to < from {
		MoveUp(x[to+1:], x[to:from])
	} else {
		MoveDown(x[from:], x[from+1:to+1])
	}
	x[to] = v
}

// Clear clears x a chunk at a time, so that the goroutine can be preempted.
func Clear[T any](x []T) {
	for len(x) > PerCall[T]() {
		clear(x[:PerCall[T]()])
		x = x[PerCall[T]():]
		kernel.Checkpoint()
	}
	clear(x)
}
