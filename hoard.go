package bsort

import (
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/tuning"
)

// These steps of the loop count some values of a span, and hoard the counts while the rest
// is sorted.

// glean takes a run of neighbouring values out of the span just popped. The run starts a
// little below the sample, and stays within the span's bounds.
func (e *engine[K]) glean(r *span[K]) {
	if e.codec.Float() {
		e.encode(r)
	}
	least, shift, values := e.sample.Keys[0], e.sample.Shared(), uint64(tuning.GleanValues(e.sample.Bulk(), e.k.Wide()))
	lo := least - K(min(keys.Span(r.lo, least)>>shift, values/8))<<shift
	steps := int(min(keys.Span(lo, r.hi)>>shift, values-1))
	different, left := e.hoard.ExtractWideRange(e.k, e.x[r.start:r.end], e.codecOf(r), lo, shift, steps, e.arena)
	e.await(r, different, left)
}

// pluck takes the sample's keys out of the span just popped.
func (e *engine[K]) pluck(r *span[K]) {
	different, left := e.hoard.ExtractDictionary(e.k, e.x[r.start:r.end], &e.sample, e.codecOf(r), e.arena)
	e.await(r, different, left)
}

// strain is pluck for a sample of very few keys. It leaves out those that seem to be from a long tail.
func (e *engine[K]) strain(r *span[K]) {
	least := 1
	if e.sample.Singles() >= tuning.TailPicks {
		least = 2
	}
	different, left := e.hoard.ExtractList(e.k, e.x[r.start:r.end], &e.sample, least, e.codecOf(r))
	e.await(r, different, left)
}

// await puts such a span back on the stack, to wait for what is left of it, which goes on top.
func (e *engine[K]) await(r *span[K], different, left int) {
	e.grow().plucked = uint8(different)
	e.grow().set(r.start, r.start+left, r.lo, r.hi, r)
}

// putBack finishes a span that waited so.
func (e *engine[K]) putBack(r *span[K]) {
	x := e.x[r.start:r.end]
	e.decodeTo(r.start + e.hoard.Left(len(x), int(r.plucked)))
	e.decoded = r.end
	e.hoard.PutBack(e.k, x, int(r.plucked), e.codec)
}
