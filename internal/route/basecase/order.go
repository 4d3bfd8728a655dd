package basecase

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

// SeemsPositive reports whether x holds floats or unsigned integers, and a few of them from all over x have a clear top bit.
// Such elements have the order of signed integers, so FixOrder will probably find nothing to do.
// If it reports true for an x that is in the order of c, then x is certain to be in the order of signed integers too.
func SeemsPositive[K keys.Key](x []K, c keys.Codec[K]) bool {
	const probes = 8
	first, last := x[0], x[len(x)-1]
	if c.Signed() || first == last { // copies of a common value say nothing about the other elements
		return false
	}
	union := last
	for i := range probes {
		union |= *raw.At(x, i*(len(x)/probes))
	}
	_, _, noNaNBetween := c.Bounds(min(first, last), max(first, last))
	return union >= 0 && noNaNBetween
}

// FixOrder takes elements that were sorted as signed integers, in the direction of c, and puts them in
// the order of c. As in the paper, negative floats run the other way. This is cheaper than the passes
// that encode and decode, and writes nothing if all is in order.
func FixOrder[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) {
	if first, last := x[0], x[len(x)-1]; first|last < 0 && c.Float() {
		negative := x
		if first^last < 0 {
			turn := scan.UpperBound(x, -1, keys.Codec[K]{Flip: c.Flip})
			negative = x[:turn]
			if c.Descends() {
				negative = x[turn:]
			}
		}
		if len(negative) > 4*k.Lanes {
			scan.Reverse(k, negative)
		} else {
			slices.Reverse(negative)
		}
	}
	if c.Encode(x[0]) > c.Encode(x[len(x)-1]) { // positive NaNs, or large unsigned integers, are at the wrong end
		run := scan.Ascending(k, x, c)
		scan.Reverse(k, x[:run])
		scan.Reverse(k, x[run:])
		scan.Reverse(k, x)
	}
}
