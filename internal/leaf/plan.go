package leaf

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/tuning"
)

// A Plan is a digit leaf: the caller describes the keys, and Fit does the rest.
type Plan[K keys.Key] struct {
	N      int
	Lo, Hi K
	Shared int // the number of low bits that all keys share
	Floats bool
	Zero   K // for floats, the first key past the change of sign

	curve  kernel.Curve[K]
	rounds int  // the largest bucket that the finish sorts
	far    bool // the keys span too much for the vector finish
}

// Fit finds a curve that spreads a sorted sample of the keys, and reports
// whether there is one.
func (p *Plan[K]) Fit(k *kernel.Set[K], sample []K) bool {
	span, c := keys.Span(p.Lo, p.Hi), &p.curve
	if p.far = span > k.MaxOddEvenSpan; p.far && p.N > tuning.MaxFarNetworks*k.MaxNetwork {
		return false
	}
	// Keys beyond the sample and a margin share the end digits.
	s := (*[tuning.Sample]K)(sample)
	first, last := keys.Span(p.Lo, s[0]), keys.Span(p.Lo, s[len(s)-1])
	width := min(last+min((last-first)/2, span-last), span)
	crowding := crowding(s, width)
	c.Origin, c.Drop, p.rounds = p.Lo, max(bits.Len64(span)-31, p.Shared), k.MaxRounds
	if crowding > tuning.EvenCrowding && !p.Floats && p.N <= MaxMedium(k) {
		return false // a medium range is faster than the rounds that uneven integers need
	}
	if p.far {
		if p.rounds = 4; crowding > tuning.EvenCrowding {
			return false
		}
	}
	if crowding > tuning.EvenCrowding && p.bend(s, min(crowding-1, tuning.MaxCrowding(k.Wide()))) {
		return true
	}
	if c.Drop > p.Shared && width>>c.Drop < uint64(p.N) {
		return false // far outliers leave the others too few of the 32 bits
	}
	p.divide(width >> c.Drop)
	c.Drop += c.Shift
	if crowding <= tuning.EvenCrowding {
		p.rounds = min(p.rounds, tuning.EvenRounds)
	}
	return crowding <= tuning.MaxCrowding(k.Wide())
}

// crowding counts the places where a sample is many times denser than it would
// be if spread evenly over a width.
func crowding[K keys.Key](s *[tuning.Sample]K, width uint64) (places int) {
	for i := range len(s) - 2 {
		places += kernel.Bit(keys.Span(s[i], s[i+2]) <= width/tuning.CrowdedShare)
	}
	return places
}

// divide cuts a width of the curve into digits.
func (p *Plan[K]) divide(width uint64) {
	digits := uint64(p.N * tuning.DigitsPerTwoKeys / 2)
	shift := max(bits.Len64(width)-bits.Len64(digits), 0)
	shift += kernel.Bit(width>>(shift&63) >= digits)
	p.curve.Shift, p.curve.Last = shift, int(width>>(shift&63))
}

// bend adopts the other curve that may suit the keys, if it crowds no more than
// so many places.
func (p *Plan[K]) bend(s *[tuning.Sample]K, most int) bool {
	c := kernel.Curve[K]{Shape: kernel.Log, Origin: p.Lo, Drop: p.curve.Drop}
	if zero := p.Zero; p.Floats {
		if p.Lo-zero > p.Hi-zero {
			return false // NaNs have wrapped around
		}
		// Scale the largest magnitude to just under 1<<30.
		c.Shape, c.Origin, c.Drop = kernel.Value, zero, keys.Bits[K]()-32
		mantissa := keys.MantissaBits[K]() - c.Drop
		largest := int32(max(p.Hi-zero, ^(p.Lo-zero)) >> c.Drop)
		c.Bias = (largest>>mantissa - (127 + 29)) << mantissa
	}
	var at [tuning.Sample]int32
	var ends [2]int32
	c.Bend(at[:], s[:])
	c.Bend(ends[:], []K{p.Lo, p.Hi})
	first, last := int64(at[0]), int64(at[len(at)-1])
	from, to := max(int64(ends[0]), first-(last-first)/2), min(int64(ends[1]), last+(last-first)/2)
	if from >= to || crowding(&at, uint64(to-from)) > most {
		return false
	}
	p.curve = c
	p.curve.Base = int32(from)
	p.divide(uint64(to - from))
	return true
}
