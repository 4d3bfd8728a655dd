package bsort

import (
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/route/basecase"
	"github.com/bsort/bsort/internal/route/counting"
	"github.com/bsort/bsort/internal/route/hashcount"
	"github.com/bsort/bsort/internal/route/heavy"
	"github.com/bsort/bsort/internal/route/narrow"
	"github.com/bsort/bsort/internal/route/partition"
	"github.com/bsort/bsort/internal/route/presorted"
	"github.com/bsort/bsort/internal/route/radix"
	"github.com/bsort/bsort/internal/scan"
)

// loop is the paper's recursion as a loop over an explicit stack of ranges.
//
// A key takes part in at most w steps that a sample guides, and then in at most w partitions on a
// bit, so the paper's bound of O(wn) holds for any input.
func (e *engine[K]) loop() {
	for e.wanted.Len() > 0 || e.pop() {
		p := plan.Choose(&e.w.profile, keys.Bits[K](), &e.r, &e.wanted, &e.sample)
		if e.w.onPlan != nil {
			e.w.onPlan(p, e.r.Len())
		}
		switch {
		case p.Method.Route() == plan.Ask:
			e.learn(p.Method)
		case e.pending == nil && needsStack(p.Method):
			scratch.Ensure(e.arena, func(a scratch.Arena) { e.makeStack(a); e.loop() })
			return
		case e.step(p):
			e.finish()
		default:
			e.r.GivenUp = e.r.GivenUp.With(p.Method)
		}
	}
	e.decodeTo(e.end)
}

// step sorts the current range, or replaces it with smaller ones on the stack. It reports false if
// the plan did not suit the range after all, which then holds the same elements as before.
func (e *engine[K]) step(p plan.Plan) bool {
	k, profile, r := &e.w.kernels, &e.w.profile, &e.r
	switch x := e.x[r.Start:r.End]; p.Method.Route() {
	case plan.BaseCase:
		if p.Method == plan.Quickselect {
			basecase.Quicksort(k, x, e.currentCodec(), e.wanted.Start-r.Start, e.wanted.End-r.Start)
		} else {
			basecase.Sort(k, profile, x, e.currentCodec())
		}
	case plan.Presorted:
		if p.Method == plan.Scan {
			return scan.Ascending(k, x, e.currentCodec()) == len(x)
		}
		return presorted.Sort(k, x, e.currentCodec(), p.Method == plan.Falling, e.arena, e.sortNested)
	case plan.CountingSort:
		return counting.Sort(k, x, e.values(), profile.MaxVectorValues, e.arena)
	case plan.HeavyHitters:
		return heavy.Sort(k, x, e.currentCodec(), p, &e.sample, e.arena, e.sortNested)
	case plan.HashCount:
		return hashcount.Sort(k, x, profile.KeysPerEntry, e.arena, e.sortNested)
	case plan.Narrow:
		return e.narrow(x, p)
	case plan.RadixPass:
		return e.radixPass(x)
	case plan.Partition:
		return e.partition(x, p)
	}
	return true
}

// needsStack reports whether a method may push ranges, or take so much of the scratch memory that
// no room would be left for a stack. A sort that ends in one other step never makes one.
func needsStack(m plan.Method) bool {
	return m == plan.Split || m == plan.Select || m == plan.Digit || m == plan.Prefix || m == plan.HashTable
}

func (e *engine[K]) narrow(x []K, p plan.Plan) bool {
	k, r := &e.w.kernels, &e.r
	switch {
	case p.Method == plan.Prefix:
		defer e.reverseAbove(len(e.pending))
		return narrow.SortByPrefix(k, &active.w32.kernels, &active.w32.profile, x, e.currentCodec(), r, &e.sample, e.zero, e.arena, e.pushPart)
	case p.Values == 16:
		sortNarrowed(e, &active.w16, x)
	default:
		sortNarrowed(e, &active.w32, x)
	}
	return true
}

// sortNarrowed sorts the current range as keys of the width w.
func sortNarrowed[N int16 | int32, K keys.Key](e *engine[K], w *width[N], x []K) {
	v := e.values()
	narrow.Sort(&e.w.kernels, x, v, func(narrowed []N) {
		if w.profile.PrefersBlocks(len(x)) { // a second sample would show nothing new
			basecase.Sort(&w.kernels, &w.profile, narrowed, keys.Codec[N]{})
			return
		}
		inner := engine[N]{w: w, x: narrowed, r: e.r.Part(0, len(x)), memory: e.nested(e.arena)}
		r := &inner.r
		r.Lo, r.Hi, r.Shared, r.Exact = int64(keys.Min[N]()), int64(keys.Max[N]()), 0, e.r.Exact
		if r.Budget = min(r.Budget, uint8(keys.Bits[N]())); v.Falls {
			r.Lo = r.Hi - int64(e.r.Steps())
		} else {
			r.Hi = r.Lo + int64(e.r.Steps())
		}
		raw.HidePointer(&inner).run() // escape analysis would not follow the recursion
	})
}

func (e *engine[K]) radixPass(x []K) bool {
	var pass radix.Pass[K]
	if !pass.Fit(&e.w.kernels, &e.w.profile, &e.r, &e.sample, e.floats, e.zero, e.arena) {
		return false
	}
	e.encode()
	below := len(e.pending)
	pass.Sort(&e.w.kernels, e.w.profile.MaxSmall, x, e.arena, e.pushPart)
	e.reverseAbove(below)
	return true
}

// partition encodes as it goes, unless it selects: the side that is dropped would only have to be
// decoded again.
func (e *engine[K]) partition(x []K, p plan.Plan) bool {
	k, c := &e.w.kernels, e.currentCodec()
	if p.Method == plan.TopK {
		return partition.FilterTopK(k, x, c, int(p.Values), func(front []K, g plan.Goal) { e.sortNestedFor(front, &g, e.arena) })
	}
	t, encodes := e.r.Clamp(p.Key), p.Method == plan.Split
	if encodes {
		e.markEncoded()
	}
	left, right := e.r.Cut(t, partition.Split(k, x, K(t), c, encodes, e.state))
	e.push(right)
	e.push(left)
	return true
}
