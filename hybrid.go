package bsort

import (
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/sample"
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
	case r.plucked > 0: // the rest of it is now sorted
		e.putBack(r)
		return
	case r.lo == r.hi || first > last: // one value, or nothing wanted here
		return
	case len(x) < 2 || scan.SeemsEqual(x) && scan.Ascending(e.k, x, keys.Codec[K]{}) == len(x):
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
	s.Take(e.k, x, e.codecOf(r), sample.Size(len(x)))
	if last-first < len(x)/2 { // a selection: shed what is not wanted
		e.shed(r, s.Around(first-r.start, last-r.start, len(x)))
		return
	}
	if e.missesValues(r) {
		s.Take(e.k, x, e.codecOf(r), tuning.LargeSample)
	}
	if e.fewValues(r) && e.countFew(r) || e.grouped(r) && e.countGrouped(r) {
		return
	}
	if e.looksLoose(r) {
		e.tighten(r)
	}
	switch {
	case e.strains(r):
		e.strain(r)
	case e.gleans(r):
		e.glean(r)
	case e.clogs(r):
		e.peel(r)
	case e.counts(r, r.steps()):
		e.count(r)
	case s.Mostly():
		e.sieve(r, s.Median())
	case e.hasHead(r):
		e.split(r, e.head(r))
	case e.plucks(r):
		e.pluck(r)
	case e.peelsFirst(r):
		e.peel(r)
	case e.hashes(r) && e.countDistinct(r):
	case e.peels(r, e.narrows(r, s.Half())):
		e.peel(r)
	case e.condenses(r):
		e.condense(r)
	case e.narrows(r, r.steps()):
		e.encode(r)
		sortNarrowed(e.k, x, r, e.arena)
	case e.suitsLeaf(r) && e.digitLeaf(r):
	case e.tags(r) && e.tagLeaf(r):
	case e.halfNarrows(r, r.stepsTo(s.Median())):
		e.narrowPart(r)
	case e.isMedium(r):
		e.medium(r)
	default:
		e.split(r, e.middle(r))
	}
}
