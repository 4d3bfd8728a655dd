package bsort

import (
	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// run is the paper's recursion as a loop over a stack of spans.
func (e *engine[K]) run(r *span[K]) {
	for e.start(r); len(e.pending) > 0; {
		e.step()
	}
	e.decodeTo(r.end)
}

// step takes the top span and sorts it, or replaces it with smaller ones.
//
// A key takes part in at most w steps that a sample guides, and then in at most
// w splits on a bit, so the paper's bound of O(wn) holds for any input.
func (e *engine[K]) step() {
	r := e.pop()
	x, s := e.x[r.start:r.end], &e.sample
	first, last := e.goal.within(r.start, r.end)
	switch {
	case r.lo == r.hi || first > last: // one value, or nothing wanted here
		return
	case len(x) < 2 || x[0] == x[len(x)-1] && x[0] == x[len(x)/2] && scan.Ascending(e.k, x, keys.Codec[K]{}) == len(x):
		return
	case len(x) <= leaf.MaxSmall(e.k): // the cutoff: insertion, or a network
		e.encode(r)
		leaf.Small(e.k, x, x)
		return
	case r.budget == 0:
		e.split(r, r.bitThreshold())
		return
	}

	r.budget--
	s.Take(e.k, x, e.codecOf(r))
	switch {
	case last-first < len(x)/2: // a selection: shed what is not wanted
		e.shed(r, s.Around(first-r.start, last-r.start, len(x)))
		return
	case s.Few(e.k.Lanes) && e.countFew(r):
		return
	}

	if e.looksLoose(r) {
		e.tighten(r)
	}
	switch {
	case e.counts(r, r.steps()):
		e.count(r)
	case e.hasHead(r):
		e.split(r, s.Head(r.len()))
	case e.repeats(r) && e.countDistinct(r):
	case e.narrows(r, r.steps()):
		e.encode(r)
		sortNarrowed(e.k, x, r, e.arena)
	case e.suitsLeaf(r) && e.digitLeaf(r):
	default:
		e.split(r, e.middle(r))
	}
}

// middle returns the paper's threshold, unless the sample's is much nearer the middle.
func (e *engine[K]) middle(r *span[K]) K {
	if t := r.bitThreshold(); e.outgrowsNetworks(r) && e.sample.Balanced(t) {
		return t
	}
	return e.sample.Threshold(len(e.sample.Keys) / 2)
}

// counts reports whether a span is best counted, were its keys to take so many
// steps. With vectors, two values are quicker to split apart; and a few that lie far
// apart are quicker to hash.
func (e *engine[K]) counts(r *span[K], steps uint64) bool {
	s := &e.sample
	return steps == 0 || steps < uint64(r.len())*tuning.CountersPerKey(e.k.Lanes) &&
		s.Distinct() > min(e.k.Lanes/4, 2) && counting.Fits(r.len(), steps, e.room()) &&
		(steps < tuning.SplitCounts || s.Distinct() > s.Ties || !e.repeats(r))
}

// hasHead reports whether most keys could be counted, once a split has cut off a long tail.
// A tail on the other side too would leave nothing gained.
func (e *engine[K]) hasHead(r *span[K]) bool {
	s, t := &e.sample, e.sample.Head(r.len())
	return s.Keys[len(s.Keys)*3/4] <= t && t < r.hi && s.Distinct() > 2 &&
		(!r.tight || e.counts(r, keys.Span(r.lo, t)>>(r.shared&63)))
}

// repeats reports whether the sample promises few different keys, yet more than
// a few splits would part.
func (e *engine[K]) repeats(r *span[K]) bool {
	return e.sample.Repeats(r.len()) && e.sample.Distinct() > e.k.Lanes/2
}

// narrows is like counts, for sorting keys at half their width, which doubles the lanes.
// At 16 bits, splits and networks take the digit leaf's place, and do not mind clumps.
func (e *engine[K]) narrows(r *span[K], steps uint64) bool {
	w := keys.Bits[K]()
	return steps>>(w/2) == 0 && (w == 64 || w == 32 && r.len() <= e.maxLeaf) &&
		e.k.Lanes > 1 && e.sample.Distinct() >= tuning.MinNarrow
}

// suitsLeaf reports whether a span fits the cache and has few duplicates.
func (e *engine[K]) suitsLeaf(r *span[K]) bool {
	return r.len() <= e.maxLeaf && e.sample.Ties <= tuning.MaxLeafTies && e.outgrowsNetworks(r)
}

func (e *engine[K]) outgrowsNetworks(r *span[K]) bool {
	return r.len() > tuning.MinLeafNetworks(e.k.Lanes)*e.k.MaxNetwork
}

// looksLoose reports whether the sample promises that exact bounds, which cost a
// scan, would lead to a cheaper step.
func (e *engine[K]) looksLoose(r *span[K]) bool {
	switch s := &e.sample; {
	case r.tight || s.Distinct() == 1:
		return false
	case e.counts(r, s.Steps()):
		return !e.counts(r, r.steps()) || s.Steps() < r.steps()/2 && tuning.IdleCountersMatter(r.len(), r.steps())
	case e.repeats(r):
		return false
	case e.narrows(r, s.Steps()) && !e.narrows(r, r.steps()):
		return true
	}
	// Floats of both signs span most of the keys however small they are.
	return e.suitsLeaf(r) && (e.sample.Span() < keys.Span(r.lo, r.hi)/8*5 || e.codec.Float() && r.lo^r.hi < 0)
}
