package kernel

import (
	"math"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

// A Shape is a way to spread keys over digits.
type Shape uint8

const (
	// Linear takes the leading bits of key-Origin, as a radix sort does.
	Linear Shape = iota
	// Log takes those of its logarithm, for integers with a long tail.
	Log
	// Value takes the leading bits of the value of the float that the key stands for.
	// The keys of floats grow with the logarithm of the value, so evenly spread values have unevenly spread keys.
	Value
)

// A Curve maps keys to digits, and never reverses their order.
// It takes the low 32 bits of (key-Origin)>>Drop, applies its shape, subtracts Base, and shifts right by Shift.
// It then clamps the result between 0 and Last.
// Linear ignores Base and Shift. For Value, Drop must leave just the top 32 bits of a key.
type Curve[K keys.Key] struct {
	Shape      Shape
	Origin     K
	Drop       int
	Bias, Base int32 // Value subtracts Bias from a float's magnitude to scale it
	Shift      int
	Last       int
}

// Bend applies the shape of a curve that is not Linear to the keys of x, and stores the results in at.
// It does not yet subtract Base.
func (c *Curve[K]) Bend(at []int32, x []K) {
	shape := c.Shape
	origin := c.Origin
	drop := c.Drop
	bias := c.Bias
	for i, key := range x {
		if shape == Log {
			at[i] = logOf(offset(key, origin, drop))
		} else {
			at[i] = valueOf(key-origin, bias)
		}
	}
}

func offset[K keys.Key](key, origin K, drop int) int32 {
	if size := raw.Size[K](); size <= 4 {
		return int32(uint32(key-origin) & uint32(uint64(1)<<(8*size)-1) >> (drop & 31))
	}
	return int32(uint64(key-origin) >> (drop & 63))
}

func logOf(t int32) int32 { return int32(math.Float32bits(float32(t))) }

// valueOf returns in fixed point the float whose key in totalOrder is given.
func valueOf[K keys.Key](key K, bias int32) int32 {
	t := int32(int64(key) >> (raw.Size[K]() / 8 * 32))
	sign := t >> 31
	magnitude := uint32(max(t^sign, bias) - bias)
	if raw.Size[K]() == 8 {
		magnitude <<= 3 // a float32 has three exponent bits fewer
	}
	return int32(math.Float32frombits(magnitude)) ^ sign
}

func clampDigit(bent, base int32, shift, last int) uint16 {
	return uint16(min(uint32(max(bent, base)-base)>>(shift&31), uint32(last)))
}
