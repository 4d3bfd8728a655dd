package bsort

import (
	"math"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// An engine is the paper's recursion as a loop over a stack of spans, for keys
// of 32 or 64 bits. It works from left to right, so whatever precedes the top of
// the stack is final, and is decoded while still in the cache.
type engine[K keys.Key] struct {
	k       *kernel.Set[K]
	x       []K
	codec   keys.Codec[K]
	goal    *goal
	pending []span[K]
	decoded int // x[:decoded] holds elements again

	state   *kernel.PartitionState
	sample  sample.Sample[K]
	arena   scratch.Arena // what is left for one step to use
	maxLeaf int
}

func (e *engine[K]) init(k *kernel.Set[K], x []K, c keys.Codec[K], g *goal, a scratch.Arena) {
	e.k, e.x, e.codec, e.goal = k, x, c, g
	// Each step on the way down leaves one span waiting. The exception, a leaf,
	// leaves only disjoint spans that are longer than MaxSmall.
	e.pending = scratch.Take[span[K]](&a, 2*keys.Bits[K]()+2+min(len(x), leaf.Capacity[K](a))/leaf.MaxSmall(k))[:0]
	e.state = &scratch.Take[kernel.PartitionState](&a, 1)[0]
	e.sample.Keys = scratch.Take[K](&a, tuning.LargeSample)
	e.arena, e.maxLeaf = a, leaf.Capacity[K](a)
}

func (e *engine[K]) run(r *span[K]) {
	for e.push(r); len(e.pending) > 0; {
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
	case r.lo == r.hi || first > last:
		return
	case len(x) <= leaf.MaxSmall(e.k):
		leaf.Small(e.k, x, x)
		return
	case r.budget == 0:
		e.split(r, r.bitThreshold())
		return
	}

	r.budget--
	s.Take(e.k, x)
	if s.Distinct() == 1 && scan.Ascending(e.k, x, keys.Codec[K]{}) == len(x) {
		return
	}
	if last-first < len(x)/2 {
		e.split(r, around(s, first-r.start, last-r.start, len(x)))
		return
	}
	if e.looksLoose(r) {
		r.tighten(scan.Bounds(e.k, x))
	}

	switch {
	case r.lo == r.hi:
	case e.counts(r, r.steps()):
		counting.Sort(e.k, x, r.lo, int(r.shared), int(r.steps()), e.arena)
	case e.repeats(r) && e.countDistinct(x):
	case e.narrows(r, r.steps()):
		sortNarrowed(e.k, x, r, e.arena)
	case e.suitsLeaf(r) && e.digitLeaf(r):
	case s.Balanced(r.bitThreshold()) && len(x) > tuning.LeafMin*e.k.MaxNetwork/2:
		e.split(r, r.bitThreshold())
	default:
		e.split(r, s.Threshold(len(s.Keys)/2))
	}
}

// pop returns the top span, which stays valid until the next push.
func (e *engine[K]) pop() *span[K] {
	r := &e.pending[len(e.pending)-1]
	e.pending = e.pending[:len(e.pending)-1]
	if r.start-e.decoded >= tuning.DecodeBatch {
		e.decodeTo(r.start)
	}
	return r
}

// grow returns a new top of the stack, for the caller to fill in.
func (e *engine[K]) grow() *span[K] {
	e.pending = e.pending[:len(e.pending)+1]
	return &e.pending[len(e.pending)-1]
}

func (e *engine[K]) push(r *span[K]) {
	top := e.grow()
	top.set(r.start, r.end, r.lo, r.hi, r)
	top.tight = r.tight
}

// split partitions the span just popped at t, and leaves its two sides on the stack.
func (e *engine[K]) split(r *span[K], t K) {
	t = r.clamp(t)
	low := partition(e.k, e.x[r.start:r.end], t, e.state)
	e.grow() // r again
	r.cut(e.grow(), t, low)
}

// digitLeaf sorts the span just popped, unless the sample is too uneven for that.
func (e *engine[K]) digitLeaf(r *span[K]) bool {
	p := leaf.Plan[K]{N: r.len(), Lo: r.lo, Hi: r.hi, Shared: int(r.shared)}
	if !p.Fit(e.k, e.sample.Keys, e.codec) {
		return false
	}
	start := r.start
	p.Sort(e.k, e.x[start:r.end], e.arena, func(from, to int) { e.grow().set(start+from, start+to, p.Lo, p.Hi, r) })
	return true
}

func (e *engine[K]) countDistinct(x []K) bool {
	limit := min(3*e.sample.Values(), len(x)/tuning.KeysPerDistinct)
	return counting.Distinct(e.k, x, limit, e.arena, func(different []K, a scratch.Arena) {
		sortIn(e.k, different, keys.Codec[K]{}, nil, a)
	})
}

func (e *engine[K]) decodeTo(end int) {
	scan.Decode(e.k, e.x[e.decoded:end], e.codec)
	e.decoded = end
}

// counts reports whether a span is best counted, were its keys to take so many
// steps. A handful of values is quicker to split apart.
func (e *engine[K]) counts(r *span[K], steps uint64) bool {
	return steps < uint64(r.len()/tuning.KeysPerValue) && e.sample.Distinct() > e.k.Lanes/4 && counting.Fits(r.len(), steps, e.arena)
}

// repeats reports whether the sample promises few different keys, yet more than
// a few splits would part.
func (e *engine[K]) repeats(r *span[K]) bool {
	s := &e.sample
	return s.Ties >= tuning.Hash+len(s.Keys)/32 && s.Distinct() > e.k.Lanes/2 && s.Values()*tuning.KeysPerDistinct <= r.len()
}

// narrows is like counts, for sorting the span as 32-bit keys, which doubles the
// lanes.
func (e *engine[K]) narrows(r *span[K], steps uint64) bool {
	return keys.Bits[K]() == 64 && steps <= math.MaxUint32 && e.k.Lanes > 1 && e.sample.Distinct() > 4 && r.len() > tuning.Narrow
}

// suitsLeaf reports whether a span fits the cache and has few duplicates.
func (e *engine[K]) suitsLeaf(r *span[K]) bool {
	return r.len() <= e.maxLeaf && e.sample.Ties < tuning.Ties && r.len() > tuning.LeafMin*e.k.MaxNetwork/2
}

// looksLoose reports whether the sample promises that exact bounds would lead
// to a cheaper step.
func (e *engine[K]) looksLoose(r *span[K]) bool {
	switch s := &e.sample; {
	case r.tight || s.Distinct() == 1:
		return false
	case e.counts(r, s.Steps()):
		return !e.counts(r, r.steps())
	case e.repeats(r):
		return false
	case e.narrows(r, s.Steps()) && !e.narrows(r, r.steps()):
		return true
	}
	return e.suitsLeaf(r) && (e.sample.Span() < keys.Span(r.lo, r.hi)/8*5 || e.codec.Float() && r.lo^r.hi < 0)
}

// around returns a threshold that cuts off as much of n keys as it can without
// parting the places from first to last from the nearer end, going by a sample.
func around[K keys.Key](s *sample.Sample[K], first, last, n int) K {
	size := len(s.Keys)
	stretch, margin := n/size, size/16
	if last < n-first {
		return s.Threshold(min(last/stretch+margin, size/2))
	}
	return s.Threshold(max(size-1-(n-first)/stretch-margin, size/2))
}
