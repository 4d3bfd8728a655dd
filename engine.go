package bsort

import (
	"slices"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/presorted"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// An engine is the state of the loop in hybrid.go. It works from left to right, so
// whatever precedes the top of the stack is final. That is decoded while still in the
// cache, and what is not wanted is never encoded.
type engine[K keys.Key] struct {
	k       *kernel.Set[K]
	x       []K
	codec   keys.Codec[K]
	floats  bool // the keys stand for floats, even if they have no codec
	goal    *goal
	pending []span[K]
	// Of the spans popped, only x[decoded:encoded] holds keys.
	decoded, encoded int

	state  *kernel.PartitionState
	sample sample.Sample[K]
	hoard  counting.Hoard[K]
	whole  scratch.Arena // with the stack, the state and the sample
	arena  scratch.Arena // what is left for one step to use
	// The most keys in a digit leaf and in a tag leaf.
	maxLeaf, maxTagged int
}

func (e *engine[K]) init(k *kernel.Set[K], x []K, c keys.Codec[K], g *goal, a scratch.Arena) {
	e.k, e.x, e.codec, e.floats, e.goal, e.whole = k, x, c, c.Float(), raw.HidePointer(g), a
	// Each step on the way down leaves one span waiting. The exception, a leaf,
	// leaves only disjoint spans that are longer than MaxSmall.
	e.pending = scratch.Take[span[K]](&a, 2*keys.Bits[K]()+2+min(len(x), leaf.Capacity(k, a))/leaf.MaxSmall(k))[:0]
	e.state = &scratch.Take[kernel.PartitionState](&a, 1)[0]
	e.sample.Init(&a, tuning.LargeSample)
	if k.MaxList > 0 {
		e.hoard = counting.NewHoard[K](&a, tuning.Hoarded)
	}
	e.arena, e.maxLeaf = a, leaf.Capacity(k, a)
	if k.Prefixes != nil {
		e.maxTagged = min(e.maxLeaf, leaf.MaxMedium(active.K32))
	}
}

// pop returns the top span, which stays valid until the stack grows.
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

// start puts the first span on the stack.
func (e *engine[K]) start(r *span[K]) {
	if e.decoded, e.encoded = r.start, r.end; r.elements {
		e.encoded = r.start
	}
	top := e.grow()
	top.set(r.start, r.end, r.lo, r.hi, r)
	top.tight = r.tight
}

// split partitions the span just popped at t, and leaves its two sides on the stack,
// as keys.
func (e *engine[K]) split(r *span[K], t K) {
	c := e.codecOf(r)
	e.markEncoded(r)
	e.splitBy(&e.k.PartitionEncoding, c, r, t)
}

// shed is split, but leaves elements as they are, since one side will be dropped.
func (e *engine[K]) shed(r *span[K], t K) { e.splitBy(&e.k.PartitionElements, e.codecOf(r), r, t) }

func (e *engine[K]) splitBy(p *kernel.CodecPartition[K], c keys.Codec[K], r *span[K], t K) {
	t = r.clamp(t)
	low := scan.Split(e.k, p, e.x[r.start:r.end], t, c, e.state)
	e.grow() // r again
	r.cut(e.grow(), t, low)
}

// sieve is split for a span that is mostly one key, whose copies it leaves in their place.
func (e *engine[K]) sieve(r *span[K], key K) {
	e.encode(r)
	x, t, low := e.x[r.start:r.end], r.clamp(key), 0
	others := scan.ExtractOne(e.k, x, key)
	if len(others) <= leaf.MaxSmall(e.k) {
		leaf.Small(e.k, others, others)
	} else {
		low = scan.Split(e.k, nil, others, t, keys.Codec[K]{}, e.state)
		e.grow() // r again
		r.cut(e.grow(), t, low)
		r.start = r.end - (len(others) - low)
	}
	presorted.Surround(e.k, x, len(others), key, keys.Codec[K]{})
}

// narrowPart splits the span just popped where its keys outgrow half their width, and sorts those
// below at that width.
func (e *engine[K]) narrowPart(r *span[K]) {
	e.split(r, r.halfWidth())
	low := e.pop()
	sortNarrowed(e.k, e.x[low.start:low.end], low, e.arena)
}

// tighten scans the span just popped for its bounds. Elements stay as they are if the
// sample's have one sign, since counting them may then need no encoding at all.
func (e *engine[K]) tighten(r *span[K]) {
	x, c, picks := e.x[r.start:r.end], e.codec, e.sample.Keys
	if r.elements && c.Decode(picks[0])^c.Decode(picks[len(picks)-1]) >= 0 {
		lo, hi, varying := scan.Bounds(e.k, x)
		if lo, hi, ok := c.Bounds(lo, hi); ok {
			r.tighten(lo, hi, varying)
			return
		}
	}
	e.encode(r)
	r.tighten(scan.Bounds(e.k, x))
}

// digitLeaf sorts the span just popped, unless the sample is too uneven for that.
func (e *engine[K]) digitLeaf(r *span[K]) bool {
	p := leaf.Plan[K]{N: r.len(), Lo: r.lo, Hi: r.hi, Shared: int(r.shared), Floats: e.floats, Zero: e.codec.Add}
	if !p.Fit(e.k, e.sample.Keys) {
		return false
	}
	e.encode(r)
	start, below := r.start, len(e.pending)
	again := p.Sort(e.k, e.x[start:r.end], e.arena, func(from, to int) { e.grow().set(start+from, start+to, p.Lo, p.Hi, r) })
	slices.Reverse(e.pending[below:])
	if e.k.Wide() && again > p.N/tuning.ClumpedShare {
		e.maxLeaf = 0
	}
	return true
}

// tagLeaf is like digitLeaf.
func (e *engine[K]) tagLeaf(r *span[K]) bool {
	var t leaf.Tagging[K]
	if !t.Fit(e.sample.Keys, r.len(), r.lo, r.hi, e.codec.Encode(0)) {
		return false
	}
	start, below, lo, hi := r.start, len(e.pending), r.lo, r.hi
	t.Sort(e.k, active.K32, e.x[start:r.end], e.codecOf(r), e.arena, func(from, to int) { e.grow().set(start+from, start+to, lo, hi, r) })
	slices.Reverse(e.pending[below:])
	return true
}

// medium sorts the span just popped with no further look at its sample.
func (e *engine[K]) medium(r *span[K]) { leaf.Medium(e.k, e.x[r.start:r.end], e.codecOf(r)) }

// count sorts the span just popped by counting. Integers need no encoding for that.
func (e *engine[K]) count(r *span[K]) {
	if e.codec.Float() {
		e.encode(r)
	}
	counting.Sort(e.k, e.x[r.start:r.end], e.codecOf(r), r.lo, int(r.shared), int(r.steps()), e.sample.Collides(tuning.OneTableValues), e.room())
}

// room returns the memory for a count. With no span waiting, that is all of it, as a
// counter for every 16-bit key needs; nothing is read from the stack afterwards.
func (e *engine[K]) room() scratch.Arena {
	if len(e.pending) == 0 {
		return e.whole
	}
	return e.arena
}

// countFew sorts the span just popped, unless it holds several keys that the sample does not.
func (e *engine[K]) countFew(r *span[K]) bool {
	c := e.codecOf(r)
	return counting.Few(e.k, e.x[r.start:r.end], counting.Runs(&e.sample, c, e.arena), c)
}

// countDistinct sorts the span just popped, unless it holds far more different keys
// than the survey promised.
func (e *engine[K]) countDistinct(r *span[K]) bool {
	counted := counting.Distinct(e.k, e.x[r.start:r.end], e.survey(r).Values(), e.arena, func(different []K, a scratch.Arena) {
		sortIn(e.k, different, e.codecOf(r), nil, a)
	})
	if !counted {
		r.tables = noHash
	}
	return counted
}

// condense sorts the span just popped by way of a shorter one with the same values.
func (e *engine[K]) condense(r *span[K]) {
	counting.Condense(e.k, e.x[r.start:r.end], e.arena, func(rest []K, a scratch.Arena) { e.sortCondensed(*r, rest, a) })
}

// sortCondensed gives that a loop of its own, with the span's bounds and budget.
func (e *engine[K]) sortCondensed(r span[K], rest []K, a scratch.Arena) {
	var inner engine[K]
	inner.init(e.k, rest, e.codecOf(&r), nil, a)
	inner.floats = e.floats
	r.start, r.end, r.tables = 0, len(rest), noTable
	inner.run(&r)
}

// countGrouped sorts the span just popped, unless too many of its runs differ.
func (e *engine[K]) countGrouped(r *span[K]) bool {
	return counting.Grouped(e.k, e.x[r.start:r.end], e.arena, func(different []K, a scratch.Arena) {
		sortIn(e.k, different, e.codecOf(r), nil, a)
	})
}

// codecOf returns the codec that gives the keys of a span as it now is.
func (e *engine[K]) codecOf(r *span[K]) keys.Codec[K] {
	if r.elements {
		return e.codec
	}
	return keys.Codec[K]{}
}

// encode makes sure that the span just popped holds keys.
func (e *engine[K]) encode(r *span[K]) {
	if r.elements {
		e.markEncoded(r)
		scan.Encode(e.k, e.x[r.start:r.end], e.codec)
	}
}

func (e *engine[K]) markEncoded(r *span[K]) {
	if r.elements {
		e.decodeTo(r.start)
		e.encoded, r.elements = r.end, false
	}
}

func (e *engine[K]) decodeTo(end int) {
	if e.decoded < min(end, e.encoded) {
		scan.Decode(e.k, e.x[e.decoded:min(end, e.encoded)], e.codec)
	}
	e.decoded = end
}
