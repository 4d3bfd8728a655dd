package bsort

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// An engine is the state of the loop in hybrid.go. It works from left to right, so whatever
// precedes the current range is final.
//
// Elements are encoded as keys by the first step that needs keys, and decoded while they are still
// in the cache. Most other steps apply the codec as they read.
//
// Escape analysis takes any store of a pointer through a pointer for an escape.
// So the fields that hold pointers are set only in a local engine, and its methods only reslice them.
type engine[K keys.Key] struct {
	w     *width[K]
	x     []K
	codec keys.Codec[K]
	goal  *plan.Goal
	// floats says that the keys stand for floats, even if they need no codec. zero is the key of 0.
	floats bool
	zero   K

	// r is the current range, which holds keys and not elements if isEncoded.
	r         plan.Range
	isEncoded bool
	wanted    plan.Goal
	// Of the ranges up to r, only x[decoded:encoded] holds keys. The last range ends at end.
	decoded, encoded, end int
	// In a parallel sort, someoneIsIdle reports whether another worker waits, and handOver gives it a range.
	// They are functions, and not a queue, so that the engine's memory is not seen to reach another goroutine.
	someoneIsIdle func() bool
	handOver      func(task)
	memory
}

// A task is a range that waits on the stack.
type task struct {
	plan.Range
	isEncoded bool
}

// memory is what a sort takes from its scratch memory. It is all nil until some step needs it.
type memory struct {
	pending []task
	state   *kernel.PartitionState
	arena   scratch.Arena // what is left for one step to use
}

// nested returns the memory for a sort that a step waits for, given what the step has left of the
// arena. Its stack starts above that of m.
func (m *memory) nested(a scratch.Arena) memory {
	return memory{pending: m.pending[len(m.pending):], state: m.state, arena: a}
}

// resize sets the number of ranges on the stack.
func (m *memory) resize(n int) { m.pending = m.pending[:n] }

// loopWithMemory finishes the loop with an arena, and with a stack in it if withStack is set.
func (e *engine[K]) loopWithMemory(s *sample.Stats, withStack bool) {
	if e.arena != nil {
		e.loopIn(e.arena, s, withStack)
		return
	}
	slot, ok := scratch.Claim()
	if !ok {
		e.loopInRoom(s, withStack)
		return
	}
	defer slot.Release()
	e.loopIn(slot.Arena(), s, withStack)
}

//go:noinline
func (e *engine[K]) loopInRoom(s *sample.Stats, withStack bool) {
	var room scratch.Room
	e.loopIn(room.Arena(), s, withStack)
}

// loopIn finishes the loop in a copy of e that has an arena.
func (e *engine[K]) loopIn(a scratch.Arena, s *sample.Stats, withStack bool) {
	own := *e
	if withStack {
		// Each step on the way down leaves one range waiting, and there are at most 2w steps for each width.
		// A radix pass and a sort by prefix leave more, but only disjoint ranges that are too long for insertion.
		// Those two routes need 7 bytes of the arena for each key.
		const steps, minPart = 2*64 + 32 + 16 + 2, 32
		parts := min(len(e.x), len(a)/7, kernel.MaxRadixKeys) / minPart
		own.pending = scratch.Take[task](&a, steps+parts)[:0]
		own.state = &scratch.Take[kernel.PartitionState](&a, 1)[0]
	}
	own.arena = a
	own.loop(s)
}

// init makes all of e.x the current range, to be sorted in the order of c.
// It sets the fields in place, since a composite literal would be built aside and copied, which stalls the processor.
func (e *engine[K]) init(c keys.Codec[K]) {
	e.codec = c
	e.floats = c.Float()
	e.zero = c.Encode(0)
	e.r.SetWhole(len(e.x), keys.Bits[K]())
}

// run sorts the current range, which the caller has set.
func (e *engine[K]) run() {
	e.decoded, e.encoded = e.r.Start, e.r.Start
	e.end = e.r.End
	if e.isEncoded {
		e.encoded = e.r.End
	}
	e.enter()
	// Room for a large sample would slow a short sort by a twentieth, and double its stack.
	if e.r.Len() >= plan.MinLargeSampled {
		e.loopWithLargeSamples()
		return
	}
	var room [sample.Small]int64
	e.loop(&sample.Stats{Keys: room[:0]})
}

//go:noinline
func (e *engine[K]) loopWithLargeSamples() {
	var room [sample.Large]int64
	e.loop(&sample.Stats{Keys: room[:0]})
}

// enter begins work on the current range, and reports whether it needs any.
func (e *engine[K]) enter() bool {
	r := &e.r
	wanted := e.goal.Within(r.Start, r.End)
	e.wanted.Start, e.wanted.End = wanted.Start, wanted.End
	if r.Lo == r.Hi || r.Len() < 2 {
		e.finish()
	}
	return e.wanted.Len() > 0
}

// finish records that nothing more is wanted of the current range.
func (e *engine[K]) finish() { e.wanted.End = e.wanted.Start }

// pop enters the next range that needs work, and reports whether there is one.
func (e *engine[K]) pop() bool {
	const decodeBatch = 2048 // keys that are worth a call, and are still in the first-level cache
	if e.someoneIsIdle != nil {
		e.share()
	}
	for len(e.pending) > 0 {
		t := &e.pending[len(e.pending)-1]
		e.resize(len(e.pending) - 1)
		if t.Start-e.decoded >= decodeBatch {
			e.decodeTo(t.Start)
		}
		e.r, e.isEncoded = t.Range, t.isEncoded
		if e.enter() {
			return true
		}
	}
	return false
}

// push leaves a part of the current range for later. The step that made it is taken off its budget.
func (e *engine[K]) push(r plan.Range) {
	r.Budget -= min(r.Budget, 1)
	e.resize(len(e.pending) + 1)
	e.pending[len(e.pending)-1] = task{Range: r, isEncoded: e.isEncoded}
}

// pushPart is push for the indices from start to end within the current range.
func (e *engine[K]) pushPart(start, end int) { e.push(e.r.Part(e.r.Start+start, e.r.Start+end)) }

// reverseAbove turns the ranges above the first n around, so that the leftmost is on top.
func (e *engine[K]) reverseAbove(n int) { slices.Reverse(e.pending[n:]) }

// sortNested sorts some elements that a route has taken from the current range, as far as a goal asks.
func (e *engine[K]) sortNested(x []K, g *plan.Goal, a scratch.Arena) {
	c := e.currentCodec()
	if e.w.profile.SkipsSample(len(x), g != nil) {
		sortShort(e.w, x, c)
		return
	}
	inner := engine[K]{w: e.w, x: x, codec: c, goal: g, floats: e.floats, zero: e.zero, r: e.r.Part(0, len(x)), memory: e.nested(a)}
	inner.r.Budget--
	inner.r.Nesting++
	inner.run()
}

// learn finds out what plan.Choose asked for.
func (e *engine[K]) learn(m plan.Method, s *sample.Stats) {
	k := &e.w.kernels
	x := e.x[e.r.Start:e.r.End]
	c := e.currentCodec()
	switch m {
	case plan.SmallSample:
		sample.Take(s, &active.w64.kernels, x, c, sample.Small)
	case plan.LargeSample:
		sample.Take(s, &active.w64.kernels, x, c, sample.Large)
	case plan.ExactBounds:
		// Elements of one sign have the same extremes as their keys, so they need no encoding.
		picks := s.Keys
		if c.Decode(K(picks[0]))^c.Decode(K(picks[len(picks)-1])) < 0 && !c.Signed() || !e.tighten(scan.Bounds(k, x)) {
			e.encode()
			e.tighten(scan.Bounds(k, x))
		}
		if e.r.Lo == e.r.Hi {
			e.finish()
		}
	}
}

// tighten takes the result of a scan of the current range, and reports whether that gives the
// bounds of its keys.
func (e *engine[K]) tighten(lo, hi, varying K) bool {
	lo, hi, ok := e.currentCodec().Bounds(lo, hi)
	if ok {
		e.r.Tighten(int64(lo), int64(hi), int64(varying))
	}
	return ok
}

// values returns the values that the current range may hold, which are at most 1<<32.
// It first encodes the range if its elements would not be evenly spaced.
func (e *engine[K]) values() keys.Progression[K] {
	for {
		if v, ok := e.currentCodec().Progression(K(e.r.Lo), int(e.r.Shared), int(e.r.Steps())+1); ok {
			return v
		}
		e.encode()
	}
}

// currentCodec returns the codec that gives the keys of the current range as it now is.
func (e *engine[K]) currentCodec() keys.Codec[K] {
	if e.isEncoded {
		return keys.Codec[K]{}
	}
	return e.codec
}

// encode makes sure that the current range holds keys.
func (e *engine[K]) encode() {
	scan.Encode(&e.w.kernels, e.x[e.r.Start:e.r.End], e.currentCodec())
	e.markEncoded()
}

func (e *engine[K]) markEncoded() {
	if !e.isEncoded {
		e.decodeTo(e.r.Start)
		e.encoded, e.isEncoded = e.r.End, true
	}
}

func (e *engine[K]) decodeTo(end int) {
	if e.decoded < min(end, e.encoded) && !e.codec.Identity() {
		scan.Decode(&e.w.kernels, e.x[e.decoded:min(end, e.encoded)], e.codec)
	}
	e.decoded = end
}
