package radix

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/sample"
)

const (
	// There are at most digitsPerTwoKeys buckets for two keys.
	// So a bucket holds 0.7 to 1.3 keys on average.
	// More buckets would cost as much to sum as they save in rounds.
	digitsPerTwoKeys = 3
	// The crowding of a uniform sample is seldom above evenCrowding.
	// Beyond maxCrowding, as with clusters, a partition is up to 1.6 times as fast.
	evenCrowding, maxCrowding = 1, 2
	// evenRounds sort all but about one bucket in 2,000 of uniform keys.
	evenRounds = 6
)

// A Pass is the digit that Fit has chosen for a range.
type Pass[K keys.Key] struct {
	n      int
	lo, hi K
	curve  kernel.Curve[K]
	rounds int // the largest bucket that the rounds sort
}

// Fit looks for a digit that spreads the sample of a range evenly, and reports whether there is one
// and the arena has room. For floats, zero is the first key past the change of sign.
func (p *Pass[K]) Fit(k *kernel.Set[K], profile *plan.Profile, r *plan.Range, stats *sample.Stats, floats bool, zero K, a scratch.Arena) bool {
	p.n = r.Len()
	p.lo = K(r.Lo)
	p.hi = K(r.Hi)
	span := r.Span()
	c := &p.curve
	s := sample.Thin[K](stats)
	if p.n > capacity[K](a) {
		return false
	}
	// Keys beyond the sample and a margin share the end digits.
	first, last := keys.Span(p.lo, s[0]), keys.Span(p.lo, s[len(s)-1])
	width := min(last+min((last-first)/2, span-last), span)
	crowding := crowding(&s, width)
	c.Origin = p.lo
	c.Drop = max(bits.Len64(span)-31, int(r.Shared))
	p.rounds = k.MaxRounds
	digits := p.n * digitsPerTwoKeys / 2
	if crowding <= evenCrowding {
		p.rounds = min(p.rounds, evenRounds)
	} else if !floats && p.n <= profile.MaxBlocks {
		return false // the base case is faster than the rounds that uneven keys need
	} else if p.bend(&s, digits, floats, zero, min(crowding-1, maxCrowding)) {
		return true
	}
	if c.Drop > int(r.Shared) && width>>c.Drop < uint64(p.n) {
		return false // far outliers leave the others too few of the 32 bits
	}
	p.divide(width>>c.Drop, digits)
	c.Drop += c.Shift
	return crowding <= maxCrowding
}

// crowding returns how often three neighbouring keys of a sample lie within a 64th of the width.
// That is eight times the even density, and more than the rounds can sort.
func crowding[K keys.Key](s *[sample.Small]K, width uint64) (crowded int) {
	for i := range len(s) - 2 {
		crowded += kernel.Bit(keys.Span(s[i], s[i+2]) <= width/64)
	}
	return crowded
}

// divide cuts a width of the curve into at most the given number of digits.
func (p *Pass[K]) divide(width uint64, digits int) {
	shift := max(bits.Len64(width)-bits.Len(uint(digits)), 0)
	shift += kernel.Bit(width>>(shift&63) >= uint64(digits))
	p.curve.Shift, p.curve.Last = shift, int(width>>(shift&63))
}

// bend takes the digit from the logarithm of integers, or from the value of floats.
// It does so only if the crowding of the sample then does not exceed most, and reports whether it did.
func (p *Pass[K]) bend(s *[sample.Small]K, digits int, floats bool, zero K, most int) bool {
	c := kernel.Curve[K]{Shape: kernel.Log, Origin: p.lo, Drop: p.curve.Drop}
	if floats {
		if p.lo-zero > p.hi-zero {
			return false // NaNs have wrapped around
		}
		// Scale the largest magnitude to just under 1<<30.
		c.Shape = kernel.Value
		c.Origin = zero
		c.Drop = keys.Bits[K]() - 32
		mantissa := keys.MantissaBits[K]() - c.Drop
		largest := int32(max(p.hi-zero, ^(p.lo-zero)) >> c.Drop)
		c.Bias = (largest>>mantissa - (127 + 29)) << mantissa
	}
	var at [sample.Small]int32
	var ends [2]int32
	c.Bend(at[:], s[:])
	c.Bend(ends[:], []K{p.lo, p.hi})
	first, last := int64(at[0]), int64(at[len(at)-1])
	from, to := max(int64(ends[0]), first-(last-first)/2), min(int64(ends[1]), last+(last-first)/2)
	if from >= to || crowding(&at, uint64(to-from)) > most {
		return false
	}
	p.curve = c
	p.curve.Base = int32(from)
	p.divide(uint64(to-from), digits)
	return true
}
