package bsort

import (
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/tuning"
)

// The loop peels a span that has a few very common keys and a long tail of others.

// peel is strain for only the commonest keys of a sample, unless splits do that for less.
func (e *engine[K]) peel(r *span[K]) {
	if e.bisectsCopies(r) {
		e.medium(r)
		return
	}
	different, left := e.hoard.ExtractList(e.k, e.x[r.start:r.end], &e.sample, len(e.sample.Keys)/tuning.PeeledShare, e.codecOf(r))
	e.await(r, different, left)
}

// peels reports whether one key is so common that it is worth straining out, with any others
// that stand out, though the rest are many. Where a sample leaves doubt, a stretch of the span
// settles it. cheap says that they would otherwise be counted or narrowed.
func (e *engine[K]) peels(r *span[K], cheap bool) bool {
	k, s := e.k, &e.sample
	if !e.canPeel(r) {
		return false
	}
	key, copies := s.Commonest()
	proof, share := tuning.Peel(r.len(), cheap || k.Wide())
	if picks := copies * tuning.Sample / len(s.Keys); picks < tuning.MayPeel || picks >= proof {
		return picks >= proof
	}
	n := min(r.len(), tuning.PeelStretch) & -k.Lanes
	stretch := e.x[r.start+(r.len()-n)/2:][:n]
	return share*int(k.Copies(stretch, e.codecOf(r).Decode(key))) >= n
}

// peelsFirst reports whether a peel would leave so little that a hash table is not worth trying.
// With under eight lanes the table is tried anyway, as the rest is dearer to sort; so it is in a span
// that can be bisected, which may take several peels.
func (e *engine[K]) peelsFirst(r *span[K]) bool {
	s := &e.sample
	return e.k.Lanes >= 8 && len(s.Keys) == tuning.Sample && e.canPeel(r) && !e.bisectsCopies(r) &&
		(s.Covered() >= tuning.PeelCovered || r.len() <= leaf.MaxMedium(e.k) && s.Collides(tuning.OneTableValues) && e.peels(r, true))
}

// bisectsCopies reports whether a span is so short that bisecting it sets common keys aside faster
// than a peel does.
func (e *engine[K]) bisectsCopies(r *span[K]) bool {
	return r.len() <= leaf.MaxMedium(e.k) && tuning.BisectsCopies(e.k.Lanes, e.k.Wide())
}

// canPeel reports whether a span's sample has ties, and its keys may be peeled.
func (e *engine[K]) canPeel(r *span[K]) bool {
	return e.sample.Ties > 1 && e.k.MaxList > 0 && e.hoards(r, e.k.MaxList)
}

// clogs reports whether a count would use a single table, for want of a sample that shows how
// common one key is.
func (e *engine[K]) clogs(r *span[K]) bool {
	return e.canPeel(r) && !e.sample.Collides(tuning.OneTableValues) && !e.fitsCensus(r.steps()) &&
		!tuning.SplitsCounts(r.len(), r.steps()) && e.counts(r, r.steps()) && e.peels(r, true)
}
