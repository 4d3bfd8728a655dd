package plan

import (
	"github.com/bsort/bsort/internal/sample"
)

// counting returns a plan for keys that repeat or lie close together, and reports whether any way to count them is worth its cost.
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

// fewValues returns a plan if one of the cheapest matchers would count nearly all keys of the sample.
func fewValues(p *Profile, r *Range, s *sample.Stats) (Plan, bool) {
	// Flags and ratings often have a rarer neighbour that the sample missed, and a range counts that too.
	dense := s.Distinct > 1 && uint64(s.Percentile(85)-s.Keys[0]) < uint64(p.MaxRange) && !r.GivenUp.Has(DenseRange)
	switch median, copies := s.Median(); {
	case dense && s.Span() < 8:
	case 8*copies >= 7*s.Size():
		return Plan{Method: One, Key: median}, true
	case s.Distinct == 2 && r.Nesting == 0:
		return Plan{Method: Two}, true
	case !dense:
		return Plan{Method: List}, s.Distinct <= p.MaxList && s.Distinct-s.Repeated <= 2
	}
	return denseRange(r, s, p.MaxRange), true
}

// commonValues returns a plan if many keys are copies of a few values, whatever the other keys are.
func commonValues(p *Profile, r *Range, s *sample.Stats) (Plan, bool) {
	n := r.Len()
	switch median, copies := s.Median(); {
	case 4*copies >= 3*s.Size():
		return Plan{Method: One, Key: median}, true
	case p.MinDictionary > 0 && n >= p.MinDictionary && 2*s.Covered() >= s.Size() && !s.Collides(3) && !r.GivenUp.Has(Dictionary):
		return Plan{Method: Dictionary}, true
	}
	hashes := p.KeysPerEntry > 0 && n > p.MinHashed && !r.GivenUp.Has(HashTable)
	return Plan{Method: HashTable}, hashes
}

// denseRange returns a plan to count consecutive values. Their number is a multiple of 8, and does not exceed most.
// They cover the low keys of the sample, with a margin on each side.
// The margin stops at zero unless the sample has negative keys, since counts and codes are seldom negative.
func denseRange(r *Range, s *sample.Stats, most int) Plan {
	least, span := s.Keys[0], min(s.Span(), uint64(most))
	n := min((span+span/2+8)&^7, uint64(most))
	below := min((n-span)/2, uint64(least-r.Lo), uint64(least))
	return Plan{Method: DenseRange, Key: least - int64(below), Values: int32(n)}
}

// maxCounters returns the most counters that are worth keeping for n keys.
func (p *Profile) maxCounters(n int) uint64 { return uint64(n) * uint64(p.CountersPer8Keys) / 8 }

// counts reports whether a histogram is the fastest sort for n keys like those of s, if they span the given number of steps.
func (p *Profile) counts(n int, steps uint64, s *sample.Stats) bool {
	const most = 1 << 16 // counters that the scratch memory holds
	return steps < min(p.maxCounters(n), most) && (steps < uint64(p.MaxVectorValues) || !s.Collides(p.MinTableValues))
}
