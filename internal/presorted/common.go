package presorted

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/scan"
)

// Common returns the value that most of x seems to have, if there is one. x has
// at least 16 elements.
func Common[K keys.Key](x []K) (value K, ok bool) {
	stride := len(x) / 8
	if value = x[stride]; value != x[4*stride] {
		value = x[7*stride]
	}
	same := 0
	for i := range 8 {
		same += kernel.Bit(x[i*stride+stride/2] == value)
	}
	return value, same >= 6
}

// MakeRoom takes a slice whose last n elements are in order and whose others all
// ought to be value. It moves those n into place, and returns the stretch to fill.
func MakeRoom[K keys.Key](x []K, n int, value K, c keys.Codec[K]) []K {
	others, key, below := x[len(x)-n:], c.Encode(value), 0
	for below < n && c.Encode(others[below]) < key {
		below++
	}
	scan.MoveDown(x, others[:below])
	return x[below:][:len(x)-n]
}
