package plan

import (
	"math/bits"

	"github.com/bsort/bsort/internal/sample"
)

// counting plans for keys that repeat or lie close together, if any way to count them pays.
func counting(p *Profile, r *Range, s *sample.Stats) (Plan, bool) {
	n, extracts := r.Len(), r.Nesting < maxNesting && s.Ties() > 0
	if extracts {
		if plan, ok := fewValues(p, r, s); ok {
			return plan, true
		}
	}
	if p.counts(n, s.Steps(), s) && !r.GivenUp.Has(Histogram) {
		// Counters that stay at zero cost more than a scan for the bounds, unless they are few.
		fits := p.counts(n, r.Steps(), s)
		if !r.Exact && (!fits || s.Steps() < r.Steps()/2 && r.Steps() > uint64(n/16)) {
			return Plan{Method: ExactBounds}, true
		}
		if fits {
			return Plan{Method: Histogram}, true
		}
	}
	if extracts {
		return commonValues(p, r, s)
	}
	return Plan{}, false
}

// fewValues plans for a sample that one of the cheapest matchers would cover nearly whole.
func fewValues(p *Profile, r *Range, s *sample.Stats) (Plan, bool) {
	switch median, copies := s.Median(); {
	case X[15] == 0 && s.Distinct > 1 && p.MaxDenseRange > 0 && s.Span() < 8 && !r.GivenUp.Has(DenseRange):
		lo, values := window(r, s, 0, p.MaxDenseRange)
		return Plan{Method: DenseRange, Key: lo, Values: values}, true
	case 16*copies >= (14+X[0])*s.Size():
		return Plan{Method: One, Key: median}, true
	case s.Distinct == 2 && r.Nesting == 0 && X[1] == 0:
		return Plan{Method: Two}, true
	case p.MaxDenseRange > 0 && uint64(s.Percentile(85+X[2])-s.Keys[0]) < uint64(p.MaxDenseRange) && !r.GivenUp.Has(DenseRange):
		lo, values := window(r, s, 0, p.MaxDenseRange)
		return Plan{Method: DenseRange, Key: lo, Values: values}, true
	case s.Distinct <= p.MaxList+X[3] && s.Distinct-s.Repeated <= 2+X[4]:
		return Plan{Method: List, Values: 1}, true
	}
	return Plan{}, false
}

// commonValues plans for keys of which many are copies, though the rest may be anything.
func commonValues(p *Profile, r *Range, s *sample.Stats) (Plan, bool) {
	n, shift := r.Len(), s.Shared()
	if bulk := uint64(s.Percentile(75)-s.Keys[0]) >> shift; bulk < uint64(p.MaxWideRange)*3/4 && !r.GivenUp.Has(WideRange) {
		if lo, values := window(r, s, shift, p.MaxWideRange); n >= (40+X[5])*int(values) {
			return Plan{Method: WideRange, Key: lo, Values: values, Shift: uint8(shift)}, true
		}
	}
	dictionary := p.MaxDictionary > 0 && !r.GivenUp.Has(Dictionary)
	switch median, copies := s.Median(); {
	case dictionary && s.Size() == sample.Small && n >= MinLargeSampled && s.Repeated >= 2+X[6] && n*s.Ties() >= 3072+X[7]:
		// There may be under a hundred values, most of which a large sample would hold.
		return Plan{Method: LargeSample}, true
	case dictionary && 2*s.Covered() >= s.Size() && !s.Collides(3+X[8]) && n*s.Covered() >= (keysPerValue*s.Distinct+300+X[11])*s.Size():
		return Plan{Method: Dictionary}, true
	case p.MaxList > 0 && s.WithCopies(s.Size()*(6+X[9])/16) != 0:
		return Plan{Method: List, Values: int32(s.Size() / 8)}, true
	case 4*copies >= (3+X[10])*s.Size():
		return Plan{Method: One, Key: median}, true
	}
	hashes := p.MinHashed < n && n <= p.MaxHashed && !s.Collides(p.MinTableValues) && !r.GivenUp.Has(HashTable)
	return Plan{Method: HashTable}, hashes
}

// window returns the first of up to most neighbouring values, 1<<shift apart, and their number,
// which is a multiple of 8. They cover the low keys of the sample with a margin on each side, and
// do not wrap around. The margin stops at zero unless the sample passes it, since counts and codes
// seldom do.
func window(r *Range, s *sample.Stats, shift, most int) (lo int64, values int32) {
	least, steps := s.Keys[0], min(s.Span()>>shift, uint64(most))
	n := min((steps+steps/2+8)&^7, uint64(most))
	below := min((n-steps)/2, uint64(least-r.Lo)>>shift, uint64(least)>>shift)
	if above := uint64(r.Hi-least) >> shift; above < n-1-below {
		below = n - 1 - above
	}
	return least - int64(below<<shift), int32(n)
}

// maxCounters returns the most counters that n keys repay.
func (p *Profile) maxCounters(n int) uint64 {
	if n <= p.MaxBlocks {
		return uint64(n) * uint64(p.CountersPer8Keys) / uint64(16+X[14])
	}
	return uint64(n) * uint64(p.CountersPer8Keys) / 8
}

// counts reports whether a histogram is the fastest sort for n keys like those of s, were they to
// take so many steps.
func (p *Profile) counts(n int, steps uint64, s *sample.Stats) bool {
	return steps < p.maxCounters(n) && bits.Len64(steps) <= 16 && (steps < uint64(p.MaxVectorValues) || !s.Collides(p.MinTableValues))
}
