package presorted

import (
	"cmp"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// Settle is the insertion-sort cutoff for a whole slice. It sorts x if it is very
// short, or short with few elements less than the one before, and reports whether
// it did. Among floats it may give up at a NaN or -0.
func Settle[E cmp.Ordered](x []E, float bool) bool {
	run := 1
	if float {
		for run < len(x) && (x[run] > x[run-1] || raw.Bits(&x[run]) == raw.Bits(&x[run-1])) {
			run++
		}
		// The run starts with a NaN, or has none; and a -0 in it stays ahead of +0.
		for i := run; i < len(x); i++ {
			if x[0] != x[0] || x[i] != x[i] || raw.Bits(&x[i]) == 1<<((8*raw.Size[E]()-1)&63) {
				return false
			}
		}
	}
	if len(x) > tuning.Cutoff {
		descents := 0
		for i := run; i < len(x); i++ {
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
	for i := run; i < len(x); i++ {
		if v, j := x[i], i; v < x[i-1] {
			for ; j > 0 && v < *raw.At(x, j-1); j-- {
				*raw.At(x, j) = *raw.At(x, j-1)
			}
			x[j] = v
		}
	}
	return true
}

// Insert sorts x, whose first run elements are in order, and reports whether it
// did. At each descent it carries the greater element up and the lesser down,
// and it gives up after about two moves for each element of x.
func Insert[K keys.Key](k *kernel.Set[K], x []K, run int, c keys.Codec[K]) bool {
	for moves := 2 * len(x); run < len(x); run += scan.Ascending(k, x[run-1:], c) - 1 {
		if moves < 0 {
			return false
		}
		up, down, v := run, run-1, x[run-1]
		for key := c.Encode(v); up < len(x) && c.Encode(x[up]) < key; up++ {
			*raw.At(x, up-1) = x[up]
		}
		x[up-1] = v
		v = x[down]
		for key := c.Encode(v); down > 0 && c.Encode(*raw.At(x, down-1)) > key; down-- {
			*raw.At(x, down) = *raw.At(x, down-1)
		}
		x[down] = v
		moves -= up - down + tuning.StrayShare
	}
	return true
}
