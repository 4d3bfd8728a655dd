// Package sample looks at a few keys of a range to guide the sort of the rest.
package sample

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/tuning"
)

// A Sample is some keys of a range.
type Sample[K keys.Key] struct {
	Keys []K // in order
	Ties int // how many equal the one before
	// Steps is the distance from the first to the last, leaving out the low bits
	// that all share.
	Steps uint64
}

// Size returns how many of n keys a sample takes.
func Size(n int) int {
	if n >= tuning.LargeSampleFrom {
		return tuning.LargeSample
	}
	return tuning.Sample
}

// Position returns the index of the i'th of a sample of n keys, whose size is a
// power of two. Each comes from its
// own stretch of the range, at an irregular place, lest it follow a period.
func Position(n, size, i int) int {
	stretch := n >> bits.TrailingZeros(uint(size))
	jitter := uint32(n+i*i) * 0x9e3779b1 >> 16
	return i*stretch + int(uint64(jitter)*uint64(stretch)>>16)
}

// Take samples x, which has at least tuning.Sample keys, using buf.
func Take[K keys.Key](k *kernel.Set[K], x, buf []K) Sample[K] {
	buf = buf[:Size(len(x))]
	for i := range buf {
		buf[i] = x[Position(len(x), len(buf), i)]
	}
	leaf.Small(k, buf, buf)
	return Of(buf)
}

// Of describes keys that are in order.
func Of[K keys.Key](sorted []K) Sample[K] {
	s := Sample[K]{Keys: sorted}
	first, last, varying := s.Keys[0], s.Keys[0], K(0)
	for _, v := range s.Keys[1:] {
		s.Ties += kernel.Bit(v == last)
		last, varying = v, varying|(v^first)
	}
	s.Steps = keys.Span(first, last) >> bits.TrailingZeros64(uint64(varying))
	return s
}

// Distinct returns the number of different keys in the sample.
func (s *Sample[K]) Distinct() int { return len(s.Keys) - s.Ties }

// Span returns the distance from the sample's first key to its last.
func (s *Sample[K]) Span() uint64 { return keys.Span(s.Keys[0], s.Keys[len(s.Keys)-1]) }

// Balanced reports whether a split at t leaves each side a quarter of the sample.
func (s *Sample[K]) Balanced(t K) bool {
	quarter := len(s.Keys) / 4
	return s.Keys[quarter] <= t && t < s.Keys[len(s.Keys)-1-quarter]
}

// Threshold returns a t such that about as many keys are <= t as precede the
// sample's i'th. Where that key repeats, t falls on the nearer side of its
// copies, but leaves neither side empty unless the sample is all one key.
func (s *Sample[K]) Threshold(i int) K {
	v, below, through := s.Keys[i], 0, 0
	for _, key := range s.Keys {
		below, through = below+kernel.Bit(key < v), through+kernel.Bit(key <= v)
	}
	if below > 0 && (i-below <= through-i || through == len(s.Keys)) {
		return v - 1
	}
	return v
}
