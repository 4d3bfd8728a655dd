package bsort

import (
	"math"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/tuning"
)

// These are the questions that the loop asks about the span just popped and its sample.
// No answer affects a result. Wide vectors change several, since they speed up splits
// and networks but not tables.

// middle returns the paper's threshold, unless the sample's is much nearer the middle.
func (e *engine[K]) middle(r *span[K]) K {
	if t := r.bitThreshold(); outgrowsNetworks(e.k, r.len()) && e.sample.Balanced(t) {
		return t
	}
	return e.sample.Threshold(len(e.sample.Keys) / 2)
}

// missesValues reports whether a small sample's ties promise that a larger one would hold
// most of the span's values, which could then be plucked. One common key says nothing of the others.
func (e *engine[K]) missesValues(r *span[K]) bool {
	s := &e.sample
	return e.k.ExtractDictionary != nil && s.Repeated >= tuning.ResampleRepeats && len(s.Keys) < tuning.LargeSample &&
		r.len()*s.Ties >= tuning.ResampleVectors*e.k.Lanes &&
		!s.Collides(tuning.PluckValues) && !e.fitsCensus(s.Steps()) && !s.Few(kernel.MaxList)
}

// fewValues reports whether the sample seems to hold every value of a span, and comparing
// the keys with each is the fastest way to count them.
func (e *engine[K]) fewValues(r *span[K]) bool {
	k, s := e.k, &e.sample
	return !k.Wide() && s.Few(k.Lanes) && !(s.Distinct() > 2 && e.fitsCensus(s.Steps())) &&
		(r.len() > tuning.ShortStrain || !e.strains(r))
}

// grouped reports whether a whole slice comes in long runs, of keys that neither vectors nor a
// few small tables would count as fast. Shorter runs will do if nothing else would count them.
// Wide vectors pluck or merge faster, unless the runs are long and the keys many.
func (e *engine[K]) grouped(r *span[K]) bool {
	s, wide := &e.sample, e.k.Wide()
	return r.len() == len(e.x) && r.tables != noTable && s.Distinct() >= kernel.MaxList && !tuning.SplitsCounts(r.len(), s.Steps()) &&
		!(wide && s.Ties > len(s.Keys)/tuning.GroupTiesShare) &&
		counting.InRuns(e.x, tuning.GroupPicks(wide || s.Steps() < uint64(r.len()) || e.hashes(r)))
}

// strains reports whether the sample has so few different keys that comparing with each is
// the fastest way to take them out. Neighbours are left to a census, and one key to a sieve.
func (e *engine[K]) strains(r *span[K]) bool {
	s := &e.sample
	return s.Distinct() <= e.k.MaxList && (s.Distinct() == 2 || !e.neighbours()) && e.hoards(r, s.Distinct()) && !s.Mostly()
}

// neighbours reports whether a census could count most of the sample, with few idle counters.
func (e *engine[K]) neighbours() bool {
	return e.sample.Bulk() <= tuning.GleanBulk(e.k.Wide()) && !e.sample.Sparse
}

// gleans reports whether a census of a few neighbouring values would take in most of a span,
// though not surely all.
func (e *engine[K]) gleans(r *span[K]) bool {
	if e.k.ExtractWideRange == nil || !e.neighbours() || e.sample.Distinct() == 1 || e.fitsCensus(r.steps()) {
		return false
	}
	values := tuning.GleanValues(e.sample.Bulk(), e.k.Wide())
	return r.len() >= tuning.GleanCopies(e.k.Wide())*values && e.hoards(r, values)
}

// hoards reports whether so many different keys may leave a span while its rest is sorted.
func (e *engine[K]) hoards(r *span[K], different int) bool {
	return different <= e.hoard.Room() && uint64(r.len()) <= math.MaxUint32 && e.goal.covers(r.start, r.end)
}

// plucks reports whether the sample's keys are worth taking out of a span: they seem to
// make up half of it, with many copies of each.
func (e *engine[K]) plucks(r *span[K]) bool {
	s := &e.sample
	return e.k.ExtractDictionary != nil && 2*s.Covered() >= len(s.Keys) && !s.Collides(tuning.PluckValues) &&
		r.len()/len(s.Keys)*s.Covered() >= tuning.PluckCopies*s.Distinct() && e.hoards(r, s.Distinct())
}

// fitsCensus reports whether keys that take so many steps are counted without a table.
func (e *engine[K]) fitsCensus(steps uint64) bool {
	return steps < uint64(tuning.CensusValues(e.k.Lanes, raw.Size[K](), e.k.Wide()))
}

// shunsTables reports whether keys repeat so often that increments would wait for each
// other, while a few splits would part them.
func (e *engine[K]) shunsTables() bool {
	return e.sample.Collides(tuning.SplitValues(e.k.Lanes, e.k.Wide()))
}

// counts reports whether a span is best counted, were its keys to take so many
// steps. With vectors, two values are quicker to split apart; and a few that lie far
// apart are quicker to pluck or hash.
func (e *engine[K]) counts(r *span[K], steps uint64) bool {
	switch s := &e.sample; {
	case steps == 0:
		return true
	case steps >= tuning.MaxCounters(r.len(), e.k.Lanes, e.k.Wide(), s.Ties > 1 && counting.CanSkip(e.k, steps, e.room())),
		!counting.Fits(r.len(), steps, e.room()),
		s.Distinct() <= min(e.k.Lanes/4, 2):
		return false
	case e.fitsCensus(steps):
		return true
	case tuning.SplitsCounts(r.len(), steps) || s.Collides(tuning.OneTableValues) && counting.Spreads(r.len(), int(steps), len(e.room())/4):
		return !e.shunsTables()
	case e.shunsTables() || e.k.Lanes > 1 && s.Collides(tuning.OneTableValues):
		return false
	default:
		return !(tuning.IdleCountersMatter(r.len(), steps) && e.plucks(r)) && !(s.Distinct() <= s.Ties && e.hashes(r))
	}
}

// head returns the last key to be counted, if a split is to cut off a long tail. Keys that
// would slow a table are cut down to a census.
func (e *engine[K]) head(r *span[K]) K {
	s, census := &e.sample, tuning.HeadCensus(e.k.Lanes, raw.Size[K](), e.k.Wide())
	if e.shunsTables() || s.Collides(tuning.OneTableValues) && s.Bulk() < uint64(census+1)/2 {
		return s.Head(census)
	}
	return s.Head(tuning.HeadCounters(r.len()))
}

// hasHead reports whether most keys could be counted after such a split. A tail on the
// other side too would leave nothing gained.
func (e *engine[K]) hasHead(r *span[K]) bool {
	s, t := &e.sample, e.head(r)
	return s.Keys[len(s.Keys)*3/4] <= t && t < r.hi && s.Distinct() > 2 &&
		(r.len() > leaf.MaxMedium(e.k)/tuning.HeadedShare || e.shunsTables()) &&
		(!r.tight || e.counts(r, r.stepsTo(t)))
}

// hashes reports whether a span seems to have few different keys. At 16 wide lanes, splits and
// plucks are faster however few they are.
func (e *engine[K]) hashes(r *span[K]) bool {
	k, s := e.k, &e.sample
	if r.tables != anyTable || !e.surveys() || k.Wide() && (k.Lanes >= 16 || !s.Repeats(r.len()/tuning.SampledKeysPerDistinct(k.Lanes))) {
		return false
	}
	survey := e.survey(r)
	values, lanes := survey.Values(), k.MediumLanes()
	if e.sortsAt16(r) {
		lanes *= 2
	}
	if values > r.len()/tuning.KeysPerDistinct(lanes, k.Wide()) {
		return false
	}
	if survey.Missed() >= tuning.HeavyMissed && e.condenses(r) {
		return survey.TailValues() <= tuning.HeavyTail
	}
	return values <= tuning.SurelyHashed || survey.TailValues() <= tuning.MaxHashed
}

// condenses reports whether most keys of a span are copies of a few thousand, however many the others
// are. Those are better split off if they could then be counted, or narrowed to 16 bits. Wide vectors were
// not timed.
func (e *engine[K]) condenses(r *span[K]) bool {
	k, s, n := e.k, &e.sample, r.len()
	if n <= tuning.MinCondensed || uint64(n) > math.MaxUint32 || keys.Bits[K]() < 32 || k.Wide() || r.tables == noTable || !e.surveys() {
		return false
	}
	if k.Lanes > 1 && k.MaxList == 0 && s.Collides(tuning.OneTableValues) { // no peel has taken out the keys that would clog it
		return false
	}
	return s.Quarter() >= uint64(n/tuning.DenseCopies) && !e.sortsAt16(r) &&
		e.survey(r).Missed() <= tuning.MaxMissed(tuning.PrefersMedium(k.Lanes) && n <= leaf.MaxMedium(k))
}

// surveys reports whether the sample has a tie, which is reason enough for a survey, yet more
// different keys than a few splits would part.
func (e *engine[K]) surveys() bool {
	return e.sample.Ties > 0 && e.sample.Distinct() > e.k.Lanes/2 && !e.shunsTables()
}

func (e *engine[K]) survey(r *span[K]) *sample.Survey {
	return e.sample.Survey(e.x[r.start:r.end], e.arena)
}

// narrows is like counts, for sorting keys at half their width, which doubles the lanes.
// At 16 bits, splits and networks take the digit leaf's place, and do not mind clumps.
func (e *engine[K]) narrows(r *span[K], steps uint64) bool {
	w := keys.Bits[K]()
	return fitsHalf[K](steps) && (w == 64 || w == 32 && (r.len() <= e.maxLeaf || e.k.Wide())) &&
		e.k.Lanes > 1 && e.sample.Distinct() >= tuning.MinNarrow
}

// sortsAt16 reports whether most of a span of 32-bit keys could be narrowed, and so sorted at 16 bits.
func (e *engine[K]) sortsAt16(r *span[K]) bool {
	return keys.Bits[K]() == 32 && e.narrows(r, e.sample.Half())
}

// halfNarrows reports whether a medium span has a lower half that could be narrowed, were
// that to take so many steps. It then costs half as much.
func (e *engine[K]) halfNarrows(r *span[K], steps uint64) bool {
	return e.isMedium(r) && r.len() > tuning.NarrowedBlocks*e.k.MaxNetwork && e.narrows(r, steps)
}

// suitsLeaf reports whether a span fits the cache, has few duplicates, and is well mixed. Keys
// too far apart for the vector finish are quicker to tag.
func (e *engine[K]) suitsLeaf(r *span[K]) bool {
	return r.len() <= e.maxLeaf && e.sample.Ties <= tuning.MaxLeafTies(e.k.MediumLanes()) &&
		outgrowsNetworks(e.k, r.len()) && (r.len() > e.maxTagged || e.sample.Span() <= e.k.MaxOddEvenSpan) &&
		!(tuning.PrefersMedium(e.k.Lanes) && e.sample.Creeps(e.x[r.start:r.end]))
}

// tags is like isMedium, for a tag leaf.
func (e *engine[K]) tags(r *span[K]) bool {
	return r.len() <= e.maxTagged && r.len() > tuning.MinTagged(leaf.MaxMedium(e.k), e.k.Wide()) &&
		!e.sample.Collides(r.len()/tuning.SplitCopies)
}

// isMedium reports whether a span is best sorted as a medium range. Keys with many copies are
// better split apart first, since the copies then need no sorting.
func (e *engine[K]) isMedium(r *span[K]) bool {
	return r.len() <= leaf.MaxMedium(e.k) && !e.sample.Collides(r.len()/tuning.SplitCopies)
}

// outgrowsNetworks reports whether a digit leaf could sort n keys faster than a medium range.
func outgrowsNetworks[K keys.Key](k *kernel.Set[K], n int) bool {
	return n > tuning.MinLeafNetworks(k.Lanes)*k.MaxNetwork
}

// looksLoose reports whether the sample promises that exact bounds, which cost a
// scan, would lead to a cheaper step.
func (e *engine[K]) looksLoose(r *span[K]) bool {
	switch s := &e.sample; {
	case r.tight || s.Distinct() == 1 || e.strains(r):
		return false
	case e.gleans(r): // a plain census is faster if there is no tail, and the scan is cheap
		return r.len() < tuning.GleanFrom(raw.Size[K]()) && s.Steps() < tuning.TailBulks*s.Bulk()
	case e.counts(r, s.Steps()):
		return !e.counts(r, r.steps()) || s.Steps() < r.steps()/2 && tuning.IdleCountersMatter(r.len(), r.steps())
	case e.plucks(r) || e.hashes(r) || e.condenses(r):
		return false
	case e.narrows(r, s.Steps()) && !e.narrows(r, r.steps()):
		return true
	case e.tags(r) && !e.suitsLeaf(r):
		return s.Span() < keys.Span(r.lo, r.hi)>>tuning.TagSpareBits
	case e.halfNarrows(r, s.Half()) && !e.halfNarrows(r, r.stepsTo(s.Median())):
		return !e.peels(r, true)
	case e.floats && s.Span() > e.k.MaxOddEvenSpan: // too far for the vector finish, whatever the bounds
		return false
	}
	// Floats of both signs span most of the keys however small they are.
	return e.suitsLeaf(r) && (e.sample.Span() < keys.Span(r.lo, r.hi)/8*5 || e.floats && r.lo^r.hi < 0)
}
