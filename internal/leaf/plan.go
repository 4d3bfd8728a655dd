package leaf

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/tuning"
)

// A Plan says how Digit sorts a range.
type Plan[K keys.Key] struct {
	Curve  kernel.Curve[K]
	Rounds int  // the largest bucket that the finish sorts
	Exact  bool // no bucket can hold two different keys
}

// A Range describes the keys to plan for.
type Range[K keys.Key] struct {
	N      int
	Lo, Hi K
	Shared int // the number of low bits that all keys share
	Codec  keys.Codec[K]
	Sample []K // tuning.Sample of the keys, in order
}

// Fit finds the curve that spreads the sample best, and reports whether it
// spreads it well enough.
func (p *Plan[K]) Fit(k *kernel.Set[K], r *Range[K]) bool {
	span := keys.Span(r.Lo, r.Hi)
	if span > k.MaxLeafSpan {
		return false
	}
	c := &p.Curve
	*c = kernel.Curve[K]{Origin: r.Lo, Drop: max(bits.Len64(span)-31, r.Shared)}
	crowding := r.aim(c)
	if bent := *c; crowding > tuning.Even && tuning.Curves > 0 && r.bend(&bent) {
		if less := r.aim(&bent); less < crowding {
			*c, crowding = bent, less
		}
	}
	p.Rounds, p.Exact = k.MaxRounds, false
	if c.Shape == kernel.Linear {
		c.Drop += c.Shift
		p.Exact = c.Drop == r.Shared && span>>c.Drop == uint64(c.Last)
		if crowding <= tuning.Even {
			p.Rounds = min(p.Rounds, tuning.EvenRounds)
		}
	}
	return crowding <= tuning.Crowded || p.Exact
}

// bend turns a linear curve into the other one that may suit the keys.
func (r *Range[K]) bend(c *kernel.Curve[K]) bool {
	if !r.Codec.Float() {
		c.Shape = kernel.Log
		return true
	}
	zero := r.Codec.Add
	if r.Lo-zero > r.Hi-zero {
		return false // NaNs have wrapped around
	}
	// Scale the largest magnitude to just under 1<<30.
	drop := keys.Bits[K]() - 32
	mantissa := keys.MantissaBits[K]() - drop
	largest := int32(max(r.Hi-zero, ^(r.Lo-zero)) >> drop)
	*c = kernel.Curve[K]{Shape: kernel.Value, Origin: zero, Drop: drop, Bias: (largest>>mantissa - (127 + 29)) << mantissa}
	return true
}

// aim lays the digits over the part of the curve that the sample occupies, with
// a margin; keys beyond it share the end digits. It returns the number of places
// where the sample is many times denser than the digits.
func (r *Range[K]) aim(c *kernel.Curve[K]) (crowding int) {
	var at [tuning.Sample]int64
	for i, key := range r.Sample[:len(at)] {
		at[i] = int64(c.Bend(key))
	}
	first, last := at[0], at[len(at)-1]
	from, to := int64(c.Bend(r.Lo)), min(int64(c.Bend(r.Hi)), last+(last-first)/2)
	if c.Shape != kernel.Linear {
		from = max(from, first-(last-first)/2)
	}
	width := max(to-from, 0) // negative only if the keys are being overwritten
	for i := range len(at) - 2 {
		crowding += kernel.Bit(at[i+2]-at[i] <= width/64)
	}
	digits := int64(r.N * tuning.BucketsPerKey4 / 4)
	c.Shift = max(bits.Len64(uint64(width))-bits.Len64(uint64(digits)), 0)
	c.Shift += kernel.Bit(width>>c.Shift >= digits)
	c.Base, c.Last = int32(from), int(width>>c.Shift)
	return crowding
}
