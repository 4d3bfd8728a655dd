package plan

import (
	"math"

	"github.com/bsort/bsort/internal/sample"
)

// From MinLargeSampled keys, a large sample costs nothing beside a partition.
const MinLargeSampled = 1 << 15

// Up to MaxProbed elements, the caller has probed for existing order before it asks for a plan, since a
// sample would take as long as the scan. No profile leaves more unsampled.
const MaxProbed = 1024

const (
	// Up to one key in topKShare, filtering for the first few is up to twice as fast as partitioning.
	topKShare = 2048
	// Sorting splitCopies copies of one key in the base case takes as long as the partitions that would set them apart.
	splitCopies = 320
	// Sorting by 32-bit prefixes is still a gain if the bounds span up to prefixSpareBits more bits than the sample does.
	prefixSpareBits = 12
	// maxNesting bounds the sorts that wait for each other, and so the goroutine's stack.
	maxNesting = 4
)

// Choose returns the plan for a range of at least two keys that have width bits.
// s is the range's sample, which may still be empty. wanted is the part of the goal that lies within the range.
func Choose(p *Profile, width int, r *Range, wanted *Goal, s *sample.Stats) Plan {
	n := r.Len()
	selects := wanted.Len() <= n/2
	switch {
	case n <= p.MaxSmall:
		return Plan{Method: Blocks}
	case selects && n <= p.MaxBlocks && (n <= MaxProbed || r.Partitioned): // no order is left to look for
		return Plan{Method: Quickselect}
	case r.Budget == 0:
		return Plan{Method: Split, Key: r.BitPivot()}
	case s.Size() == 0 && n >= MinLargeSampled:
		return Plan{Method: LargeSample}
	case s.Size() == 0:
		return Plan{Method: SmallSample}
	}
	if m, ok := detectOrder(r, s); ok && !r.GivenUp.Has(m) {
		return Plan{Method: m}
	}
	if selects {
		return selection(r, wanted, s)
	}
	if uint64(n) <= math.MaxUint32 && (s.Ties() > 0 || s.Steps() < p.maxCounters(n)) {
		if plan, ok := counting(p, r, s); ok {
			return plan
		}
	}
	return comparing(p, width, r, s)
}

// detectOrder looks at the order in which the sample's keys were picked. Input that is in order
// must be scanned, since it may not be written. Outliers are worth looking for only among keys
// that mostly differ: fewer values are quicker to count.
func detectOrder(r *Range, s *sample.Stats) (Method, bool) {
	switch faults := s.Size() / 8; {
	case 2*s.Distinct <= s.Size() || r.Partitioned:
		return Scan, s.Descents == 0
	case s.Descents <= faults:
		return Rising, true
	default:
		return Falling, s.Ascents <= faults
	}
}

// selection returns the plan for a range of which less than half is wanted.
// The pivot drops as many keys as it can without cutting off a wanted index.
func selection(r *Range, wanted *Goal, s *sample.Stats) Plan {
	n := r.Len()
	before := wanted.End - 1 - r.Start // the keys that precede the last wanted index
	after := r.End - wanted.Start      // the keys from the first wanted index on
	stretch, margin := n/s.Size(), s.Size()/16
	switch {
	case before < n/topKShare && !r.GivenUp.Has(TopK):
		return Plan{Method: TopK, Values: int32(before + 1)}
	case before < after:
		return Plan{Method: Select, Key: s.Pivot(min(before/stretch+margin, s.Size()/2))}
	}
	return Plan{Method: Select, Key: s.Pivot(max(s.Size()-1-after/stretch-margin, s.Size()/2))}
}

// comparing returns the plan for keys that are not worth counting.
func comparing(p *Profile, width int, r *Range, s *sample.Stats) Plan {
	n := r.Len()
	if n <= p.MaxNarrow {
		// Twice the sample's span allows for the keys that it missed.
		known, likely := narrowest(r.Steps()), narrowest(s.Steps()|s.Steps()<<1)
		if likely < min(known, width) && !r.Exact {
			return Plan{Method: ExactBounds}
		}
		if known < width {
			return Plan{Method: NarrowKeys, Values: int32(known)}
		}
	}
	fewCopies := !s.Collides(n / splitCopies)
	switch {
	case p.MinRadix < n && n <= p.MaxRadix && s.Ties() <= p.MaxRadixTies && !r.GivenUp.Has(Digit):
		if !r.Exact && s.Span() < r.Span()/8*5 {
			return Plan{Method: ExactBounds}
		}
		return Plan{Method: Digit}
	case p.MinPrefix < n && n <= p.MaxPrefix && fewCopies && !r.GivenUp.Has(Prefix):
		if !r.Exact && s.Span() < r.Span()>>prefixSpareBits {
			return Plan{Method: ExactBounds}
		}
		return Plan{Method: Prefix}
	case n <= p.MaxBlocks && fewCopies:
		return Plan{Method: Blocks}
	}
	// The paper's bit serves if it falls between the quartiles.
	if t := r.BitPivot(); s.Percentile(25) <= t && t < s.Percentile(74) {
		return Plan{Method: Split, Key: t}
	}
	return Plan{Method: Split, Key: s.Pivot(s.Size() / 2)}
}

// narrowest returns the least width of key that can hold the numbers from 0 to steps.
func narrowest(steps uint64) int {
	switch {
	case steps <= math.MaxUint16:
		return 16
	case steps <= math.MaxUint32:
		return 32
	}
	return 64
}
