package bsort

import (
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/route/basecase"
	"github.com/bsort/bsort/internal/route/counting"
	"github.com/bsort/bsort/internal/route/hashcount"
	"github.com/bsort/bsort/internal/route/heavy"
	"github.com/bsort/bsort/internal/route/narrow"
	"github.com/bsort/bsort/internal/route/partition"
	"github.com/bsort/bsort/internal/route/presorted"
	"github.com/bsort/bsort/internal/route/radix"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// loop is the paper's recursion as a loop over an explicit stack of ranges.
//
// A key takes part in at most w steps that a sample guides, and then in at most w partitions on a
// bit, so the paper's bound of O(wn) holds for any input.
//
// s holds the sample of the current range, once there is one.
func (e *engine[K]) loop(s *sample.Stats) {
	for e.wanted.Len() > 0 || e.pop() {
		p := plan.Choose(&e.w.profile, keys.Bits[K](), &e.r, &e.wanted, s)
		if e.w.onPlan != nil {
			e.w.onPlan(p, e.r.Len())
		}
		switch {
		case p.Method.Route() == plan.Ask:
			e.learn(p.Method, s)
		case e.pending == nil && needStack.Has(p.Method) || e.arena == nil && needArena.Has(p.Method):
			e.loopWithMemory(s, needStack.Has(p.Method))
			return
		case e.step(p, s):
			e.finish()
		default:
			e.r.GivenUp = e.r.GivenUp.With(p.Method)
		}
		if e.wanted.Len() <= 0 {
			s.Clear()
		}
	}
	e.decodeTo(e.end)
}

const (
	// needStack is the methods that may push ranges, or that take so much of the arena that a stack would no longer fit.
	// A sort that ends in one other step never makes a stack.
	needStack plan.Methods = 1<<plan.Split | 1<<plan.Select | 1<<plan.Digit | 1<<plan.Prefix | 1<<plan.HashTable
	// needArena is the other methods that need scratch memory.
	needArena plan.Methods = 1<<plan.Rising | 1<<plan.Falling | 1<<plan.Histogram | 1<<plan.Dictionary
)

// step sorts the current range, or replaces it with smaller ones on the stack. It reports false if
// the plan did not suit the range after all, which then holds the same elements as before.
func (e *engine[K]) step(p plan.Plan, s *sample.Stats) bool {
	k := &e.w.kernels
	profile := &e.w.profile
	r := &e.r
	switch x := e.x[r.Start:r.End]; p.Method.Route() {
	case plan.BaseCase:
		if p.Method == plan.Quickselect {
			basecase.Quicksort(k, x, e.currentCodec(), e.wanted.Start-r.Start, e.wanted.End-r.Start)
		} else {
			basecase.Sort(k, profile, x, e.currentCodec(), e.arena)
		}
	case plan.Presorted:
		if p.Method == plan.Scan {
			return scan.Ascending(k, x, e.currentCodec()) == len(x)
		}
		return presorted.Sort(k, x, e.currentCodec(), p.Method == plan.Falling, e.arena, func(start int) {
			e.sortNested(x[start:], nil, e.arena)
		})
	case plan.CountingSort:
		return counting.Sort(k, x, e.values(), profile.MaxVectorValues, e.arena)
	case plan.HeavyHitters:
		return heavy.Sort(k, x, e.currentCodec(), p, s, e.arena, func(n int) {
			e.sortNested(x[:n], nil, e.arena)
		})
	case plan.HashCount:
		return e.hashCount(x)
	case plan.Narrow:
		return e.narrow(x, p, s)
	case plan.RadixPass:
		return e.radixPass(x, s)
	case plan.Partition:
		return e.partition(x, p)
	}
	return true
}

func (e *engine[K]) hashCount(x []K) bool {
	table, rest, ok := hashcount.Count(&e.w.kernels, x, e.w.profile.KeysPerEntry, e.arena)
	if ok {
		e.sortNested(table.Distinct, nil, rest)
		table.Refill(&e.w.kernels, x, rest)
	}
	return ok
}

func (e *engine[K]) narrow(x []K, p plan.Plan, s *sample.Stats) bool {
	k, r := &e.w.kernels, &e.r
	switch {
	case p.Method == plan.Prefix:
		defer e.reverseAbove(len(e.pending))
		return narrow.SortByPrefix(k, &active.w32.kernels, &active.w32.profile, x, e.currentCodec(), r, s, e.zero, e.arena, e.pushPart)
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
	narrowed := narrow.ToNarrow[N](&e.w.kernels, x, v)
	if w.profile.PrefersBlocks(len(x)) { // A second sample would show nothing new.
		basecase.Sort(&w.kernels, &w.profile, narrowed, keys.Codec[N]{}, e.arena)
	} else {
		inner := engine[N]{w: w, x: narrowed, r: e.r.Part(0, len(x)), memory: e.nested(e.arena)}
		r := &inner.r
		r.Lo, r.Hi = int64(keys.Min[N]()), int64(keys.Max[N]())
		r.Shared, r.Exact = 0, e.r.Exact
		r.Budget = min(r.Budget, uint8(keys.Bits[N]()))
		if v.Falls {
			r.Lo = r.Hi - int64(e.r.Steps())
		} else {
			r.Hi = r.Lo + int64(e.r.Steps())
		}
		inner.run()
	}
	narrow.FromNarrow[N](&e.w.kernels, x, v)
}

func (e *engine[K]) radixPass(x []K, s *sample.Stats) bool {
	var pass radix.Pass[K]
	if !pass.Fit(&e.w.kernels, &e.w.profile, &e.r, s, e.floats, e.zero, e.arena) {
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
		return partition.FilterTopK(k, x, c, int(p.Values), e.sortFront)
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

// sortFront sorts the first length elements of the current range, so far that those from one index to another are final.
// If it were inlined into a closure, its goal would be allocated.
//
//go:noinline
func (e *engine[K]) sortFront(length, from, to int) {
	e.sortNested(e.x[e.r.Start:][:length], &plan.Goal{Start: from, End: to}, e.arena)
}
