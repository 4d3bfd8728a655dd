package bsort

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/text"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/route/counting"
	"github.com/bsort/bsort/internal/route/hashcount"
	"github.com/bsort/bsort/internal/route/heavy"
	"github.com/bsort/bsort/internal/route/partition"
	"github.com/bsort/bsort/internal/route/presorted"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// SortParallel is like [Sort], with the same result bit for bit, but works on up
// to workers goroutines, the caller's included. Zero workers means
// [runtime.GOMAXPROCS]; a negative number panics.
//
// Short slices are sorted on the caller's goroutine, and no
// goroutine outlives the call. The sort is in place; it allocates a little for
// each worker, and each uses the scratch memory of one Sort.
func SortParallel[S ~[]E, E cmp.Ordered](x S, workers int) {
	workers = team.Workers(checkWorkers("SortParallel", workers), len(x))
	switch {
	case workers < 2:
		Sort(x)
	case keys.IsString[E]():
		text.SortParallel(&wordEngine, raw.Retype[string](x), workers)
	default:
		sortNumbersParallel(raw.View[byte](x), raw.Size[E](), keys.NumberClass[E](), workers)
	}
}

// checkWorkers returns the number of goroutines that an argument stands for.
func checkWorkers(function string, workers int) int {
	if workers < 0 {
		panic(fmt.Sprintf("bsort.%s: workers %d is negative", function, workers))
	}
	return cmp.Or(workers, runtime.GOMAXPROCS(0))
}

func sortNumbersParallel(b []byte, size int, class keys.Class, workers int) {
	switch size {
	case 1:
		k := &active.bytes
		x := raw.View[int8](b)
		c := keys.NewCodec[int8](class, keys.Ascending)
		reportAccess(k, x, c)
		if presorted.AscendingParallel(k, x, c, workers) < len(x) {
			all, _ := c.Progression(math.MinInt8, 0, 1<<8)
			counting.SortParallel(k, x, all, 0, workers)
		}
	case 2:
		sortParallel(&active.w16, raw.View[int16](b), keys.NewCodec[int16](class, keys.Ascending), workers)
	case 4:
		sortParallel(&active.w32, raw.View[int32](b), keys.NewCodec[int32](class, keys.Ascending), workers)
	default:
		sortParallel(&active.w64, raw.View[int64](b), keys.NewCodec[int64](class, keys.Ascending), workers)
	}
}

// sortParallel asks for a plan as the loop does. The routes that make one pass over x share that
// pass out. For any other, the workers partition x among themselves, and each runs the loop.
func sortParallel[K keys.Key](w *width[K], x []K, c keys.Codec[K], workers int) {
	workers = team.Workers(workers, len(x))
	if workers < 2 {
		if len(x) > 1 {
			sortNumbers(w, x, c, nil)
		}
		return
	}
	k := &w.kernels
	reportAccess(k, x, c)
	e := engine[K]{w: w, x: x}
	e.init(c)
	e.enter()
	s := &sample.Stats{Keys: make([]int64, sample.Large)}
	e.learn(plan.LargeSample, s)
	choose := func() plan.Plan { return plan.Choose(&w.profile, keys.Bits[K](), &e.r, &e.wanted, s) }

	p := choose()
	for ; p.Method.Route() == plan.Presorted; p = choose() {
		if e.presortedParallel(p.Method, workers) {
			return
		}
		e.r.GivenUp = e.r.GivenUp.With(p.Method)
	}
	done := false
	switch {
	case keys.Bits[K]() == 16: // A counter for every value needs no bounds.
		all, _ := c.Progression(keys.Min[K](), 0, 1<<16)
		counting.SortParallel(k, x, all, 0, workers)
		done = true
	case p.Method.Route() == plan.HeavyHitters:
		done = heavy.SortParallel(k, x, c, p, s, workers, func(rest []K) { sortRestParallel(w, rest, len(x), c, workers) })
	case p.Method.Route() == plan.HashCount:
		done = hashcount.SortParallel(k, x, w.profile.KeysPerEntry, workers, func(distinct []K) { e.sortNested(distinct, nil, nil) })
	}
	if !done {
		divide(e, team.NewQueue[task](workers), workers)
	}
}

// presortedParallel takes the presorted route on all of e.x, and reports whether that sorted it.
func (e *engine[K]) presortedParallel(m plan.Method, workers int) (sorted bool) {
	k := &e.w.kernels
	if m == plan.Falling {
		presorted.ReverseParallel(k, e.x, workers)
	}
	run := presorted.AscendingParallel(k, e.x, e.codec, workers)
	if run == len(e.x) || m == plan.Scan {
		return run == len(e.x)
	}
	scratch.With(func(a scratch.Arena) {
		sorted = presorted.Repair(k, e.x, e.codec, run, a, func(start int) { e.sortNested(e.x[start:], nil, a) })
	})
	return sorted
}

// sortRestParallel sorts the elements that a matcher has left of n.
// It tries another matcher only if this one counted at least half of the n, which bounds the work.
func sortRestParallel[K keys.Key](w *width[K], rest []K, n int, c keys.Codec[K], workers int) {
	if len(rest) <= n/2 {
		sortParallel(w, rest, c, workers)
		return
	}
	e := engine[K]{w: w, x: rest}
	e.init(c)
	divide(e, team.NewQueue[task](workers), workers)
}

// divide sorts the current range of e. All workers partition it together, at the quantile that
// lets them part into two groups, and so on until each is alone.
// A worker that runs out of ranges waits on the queue for those of others.
func divide[K keys.Key](e engine[K], queue *team.Queue[task], workers int) {
	e.someoneIsIdle, e.handOver = queue.Hungry, queue.Put
	k, r := &e.w.kernels, e.r
	x := e.x[r.Start:r.End]
	if workers == 1 || r.Lo == r.Hi || r.Budget == 0 || len(x) < team.Grain {
		queue.Put(task{Range: r, isEncoded: e.isEncoded})
		team.Run(workers, func(int) {
			for t := range queue.All() {
				own := e
				own.r, own.isEncoded = t.Range, t.isEncoded
				own.run()
			}
		})
		return
	}
	r.Budget--
	c := e.currentCodec()
	t := r.Clamp(quantile(e.w, x, c, workers/2, workers))
	low := team.Partition(x, min(workers, len(x)/(team.Grain/2)), func(part []K) int {
		return partition.Split(k, part, K(t), c, true, new(kernel.PartitionState))
	}, func(a, b []K) { scan.Mirror(k, a, b) })

	left, right := r.Cut(t, low)
	share := len(x)/workers + 1
	toLeft := max(1, min(workers-1, (low+share/2)/share))
	team.Run(2, func(side int) {
		own := e
		own.r, own.isEncoded = []plan.Range{left, right}[side], true
		divide(own, queue, []int{toLeft, workers - toLeft}[side])
	})
}

// quantile returns a pivot that leaves about i in n of the keys of x below it, to within 1%.
func quantile[K keys.Key](w *width[K], x []K, c keys.Codec[K], i, n int) int64 {
	picks := make([]K, 2048)
	for j, p := 0, sample.NewPicker(len(picks), len(x)); j < len(picks); j, p = j+1, p.Next() {
		picks[j] = c.Encode(x[p.Index()])
	}
	sortNumbers(w, picks, keys.Codec[K]{}, nil)
	return sample.Pivot(picks, len(picks)*i/n)
}

// share gives the range that e would come to last to an idle worker, if there is one.
func (e *engine[K]) share() {
	if e.someoneIsIdle() && len(e.pending) > 1 {
		if last := e.pending[0]; last.End == e.end && last.Len() >= team.Grain/2 {
			e.resize(copy(e.pending, e.pending[1:]))
			e.end = last.Start
			e.handOver(last)
		}
	}
}
