package kernel

import (
	"math/bits"
	"runtime"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

// These twins take any length, so callers also use them for what is too short
// for a vector.

// Encode is the Go twin of Set.Encode.
func Encode[K keys.Key](x []K, neg, flip, add K) {
	c := keys.Codec[K]{Neg: neg, Flip: flip, Add: add}
	if !c.Float() {
		for i := range x {
			x[i] ^= flip
		}
		return
	}
	for i, v := range x {
		x[i] = c.Encode(v)
	}
}

// Decode is the Go twin of Set.Decode.
func Decode[K keys.Key](x []K, neg, flip, add K) {
	c := keys.Codec[K]{Neg: neg, Flip: flip, Add: add}
	if !c.Float() {
		Encode(x, neg, flip, add)
		return
	}
	for i, v := range x {
		x[i] = c.Decode(v)
	}
}

// Ascending is the Go twin of Set.Ascending.
func Ascending[K keys.Key](x []K, neg, flip, add K) int {
	c, last := keys.Codec[K]{Neg: neg, Flip: flip, Add: add}, keys.Min[K]()
	if !c.Float() {
		for i, v := range x {
			if v^flip < last {
				return i
			}
			last = v ^ flip
		}
		return len(x)
	}
	for i, v := range x {
		key := c.Encode(v)
		if key < last {
			return i
		}
		last = key
	}
	return len(x)
}

// Below is the Go twin of Set.Below.
func Below[K keys.Key](x []K, t, neg, flip, add K) int {
	c := keys.Codec[K]{Neg: neg, Flip: flip, Add: add}
	for i, v := range x {
		if c.Encode(v) < t {
			return i
		}
	}
	return len(x)
}

// Reverse is the Go twin of Set.Reverse.
func Reverse[K keys.Key](a, b []K) {
	for i := range a {
		j := len(b) - 1 - i
		a[i], b[j] = b[j], a[i]
	}
}

// MergeOutliers is the Go twin of Set.MergeOutliers, and stops only when no outlier is left.
func MergeOutliers[K keys.Key](x, outliers []K, neg, flip, add K) (left, gap int) {
	c := keys.Codec[K]{Neg: neg, Flip: flip, Add: add}
	for left, gap = len(x)-len(outliers), len(outliers); gap > 0; gap-- {
		for ; left > 0 && c.Encode(x[left-1]) > c.Encode(outliers[gap-1]); left-- {
			x[left-1+gap] = x[left-1]
		}
		x[left-1+gap] = outliers[gap-1]
	}
	return left, 0
}

// Bounds is the Go twin of Set.Bounds.
func Bounds[K keys.Key](x []K) (lo, hi, varying K) {
	first := x[0]
	lo, hi = first, first
	for _, v := range x {
		lo = min(lo, v)
		hi = max(hi, v)
		varying = varying | (v ^ first)
	}
	return lo, hi, varying
}

func narrow[N uint16 | uint32, K keys.Key](dst []byte, src []K, lo K, shift int, flip int32) {
	narrowed := raw.View[N](dst)
	for i, v := range src {
		narrowed[i] = N(keys.Span(lo, v)>>(shift&63)) ^ N(flip)
	}
}

func widen[N uint16 | uint32, K keys.Key](dst []K, src []byte, lo K, shift int, flip int32) {
	narrowed := raw.View[N](src)
	for i := len(dst) - 1; i >= 0; i-- {
		dst[i] = lo + K(narrowed[i]^N(flip))<<(shift&63)
	}
}

// prefetch is the Go twin of RowSet.Prefetch. Go has no prefetch instruction, so it reads a byte of each element.
// That still helps, since so short a loop has many more cache misses in flight than one that uses what it reads.
func prefetch(x []byte, size int, indices []int64) {
	var sum byte
	for _, i := range indices {
		sum += x[int(i)*size]
	}
	runtime.KeepAlive(sum)
}

// AppendDigits is the Go twin of RowSet.AppendDigits, and takes any length.
func AppendDigits(words, ranks []int64, lo, mask, rowMask int64, drop, width, rowBits int) {
	ranks, mask = ranks[:len(words)], mask<<(rowBits&63)
	for i, word := range words {
		digit := int64(bits.RotateLeft64(uint64(ranks[i]-lo), rowBits-drop)) & mask
		words[i] = word&^rowMask<<(width&63) | digit | word&rowMask
	}
}
