package leaf

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// Unfold takes elements that were sorted as signed integers, in the direction of c, and puts them in
// its order. As in the paper, negative floats run the other way. This is cheaper than the passes
// that encode and decode, and costs nothing if all is in order.
func Unfold[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) {
	if first, last := x[0], x[len(x)-1]; first|last < 0 && c.Float() {
		negative := x
		if first < 0 && last >= 0 {
			negative = x[:signChange(x)]
		} else if first >= 0 {
			negative = x[signChange(x):]
		}
		if len(negative) > tuning.FewReversed {
			scan.Reverse(k, negative)
		} else {
			for i, j := 0, len(negative)-1; i < j; i, j = i+1, j-1 {
				p, q := raw.At(negative, i), raw.At(negative, j)
				*p, *q = *q, *p
			}
		}
	}
	if c.Encode(x[0]) > c.Encode(x[len(x)-1]) { // positive NaNs, or large unsigned integers, are at the wrong end
		run := scan.Ascending(k, x, c)
		scan.Reverse(k, x[:run])
		scan.Reverse(k, x[run:])
		scan.Reverse(k, x)
	}
}

// signChange returns where the sign of x changes, which it does once. It takes no branch on the
// elements.
func signChange[K keys.Key](x []K) (n int) {
	first := x[0]
	for left := len(x); left > 1; left -= left >> 1 {
		n += left >> 1 &^ int(int64(*raw.At(x, n+left>>1-1)^first)>>63)
	}
	return n
}
