package presorted

import (
	"cmp"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tuning"
)

// Settle is the insertion-sort cutoff for a whole slice, which must hold no NaN
// or -0. It sorts x if it is very short, or short with few elements less than
// the one before, and reports whether it did.
func Settle[E cmp.Ordered](x []E) bool {
	if len(x) > tuning.Cutoff {
		descents := 0
		for i := 1; i < len(x); i++ {
			descents += kernel.Bit(x[i] < x[i-1])
		}
		if descents == len(x)-1 {
			slices.Reverse(x)
			return true
		}
		if descents == 0 || descents > tuning.FewDescents {
			return descents == 0
		}
	}
	for i := 1; i < len(x); i++ {
		if v, j := x[i], i; v < x[i-1] {
			for ; j > 0 && v < *raw.At(x, j-1); j-- {
				*raw.At(x, j) = *raw.At(x, j-1)
			}
			x[j] = v
		}
	}
	return true
}

// Insert sorts x, whose first run elements are in order, by insertion, and
// reports whether it did. It gives up after a few moves for each element.
func Insert[K keys.Key](x []K, run int, c keys.Codec[K]) bool {
	moves, greatest := 2*len(x), c.Encode(x[run-1])
	for i := run; i < len(x) && moves >= 0; i++ {
		v, j := x[i], i
		key := c.Encode(v)
		if key >= greatest {
			greatest = key
			continue
		}
		for ; j > 0 && c.Encode(*raw.At(x, j-1)) > key; j-- {
			*raw.At(x, j) = *raw.At(x, j-1)
		}
		x[j], moves = v, moves-(i-j)
	}
	return moves >= 0
}
