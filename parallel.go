package bsort

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/presorted"
	"github.com/bsort/bsort/internal/race"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/team"
	"github.com/bsort/bsort/internal/tuning"
)

// SortParallel is like [Sort], with the same result bit for bit, but works on up
// to so many goroutines, the caller's included. Zero workers means
// [runtime.GOMAXPROCS]; a negative number panics.
//
// Short slices and strings are sorted on the caller's goroutine, and no
// goroutine outlives the call. The sort is in place; it allocates a little for
// each worker, and each uses the scratch memory of one Sort.
func SortParallel[S ~[]E, E cmp.Ordered](x S, workers int) {
	if workers < 0 {
		panic(fmt.Sprintf("bsort.SortParallel: workers %d is negative", workers))
	}
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	workers = min(workers, len(x)/tuning.ParallelGrain)
	if class := keys.ClassOf[E](); workers < 2 || class == keys.String {
		Sort(x)
	} else {
		sortBytesParallel(raw.View[byte](x), raw.Size[E](), class, workers)
	}
}

func sortBytesParallel(b []byte, size int, class keys.Class, workers int) {
	switch size {
	case 1:
		sortParallel(active.K8, raw.View[int8](b), keys.NewCodec[int8](class, keys.Ascending), workers)
	case 2:
		sortParallel(active.K16, raw.View[int16](b), keys.NewCodec[int16](class, keys.Ascending), workers)
	case 4:
		sortParallel(active.K32, raw.View[int32](b), keys.NewCodec[int32](class, keys.Ascending), workers)
	default:
		sortParallel(active.K64, raw.View[int64](b), keys.NewCodec[int64](class, keys.Ascending), workers)
	}
}

// A crew is the workers of one parallel sort.
type crew[K keys.Key] struct {
	k     *kernel.Set[K]
	x     []K
	codec keys.Codec[K]
	queue *team.Queue[span[K]]
}

func sortParallel[K keys.Key](k *kernel.Set[K], x []K, codec keys.Codec[K], workers int) {
	c := crew[K]{k, x, codec, team.NewQueue[span[K]](workers)}
	if !c.useOrder(workers) {
		c.sort(workers)
	}
}

// useOrder shares out the plain passes of the function of that name.
func (c *crew[K]) useOrder(workers int) bool {
	k, x := c.k, c.x
	race.Read(x)
	trend, ordered, _ := presorted.Probe(x, c.codec)
	run := 0
	if ordered {
		if run = presorted.AscendingParallel(k, x, trend, workers); run == len(x) && trend == c.codec {
			return true
		}
	}
	race.Write(x)
	if run < len(x) {
		poll := presorted.TakePoll(k, x, run)
		if poll.Other != poll.Common {
			if counting.TwoParallel(k, x, poll.Common, poll.Other, c.codec, workers) {
				return true
			}
			run = 1 // the rest may have moved
		}
		if poll.Share >= presorted.Most {
			presorted.SieveParallel(k, x, poll.Common, c.codec, workers, func(others []K) { c.sortPart(others, workers) })
			return true
		}
	}
	if !ordered || run < len(x) && !repair(k, x, run, trend) {
		return false
	}
	if trend != c.codec {
		presorted.ReverseParallel(k, x, workers)
	}
	return true
}

// sortPart sorts x with as many of the workers as it can occupy.
func (c *crew[K]) sortPart(x []K, workers int) {
	if n := min(workers, len(x)/tuning.ParallelGrain); n < 2 {
		sortElements(c.k, x, c.codec, nil)
	} else {
		(&crew[K]{c.k, x, c.codec, team.NewQueue[span[K]](n)}).sort(n)
	}
}

func (c *crew[K]) sort(workers int) {
	k, x := c.k, c.x
	s := c.sample(x, c.codec)
	switch {
	case s.Few(k.Lanes) && counting.FewParallel(k, x, c.codec, s, workers):
	case keys.Bits[K]() < 32:
		counting.SortParallel(k, x, c.codec, workers)
	case s.Distinct() <= len(s.Keys)/4 && s.Distinct() > k.Lanes/2 && // fewer are quicker to split apart
		counting.DistinctParallel(k, x, c.codec, s.Distinct(), workers):
	default:
		c.divide(wholeSpan(len(x), c.codec), workers, s)
	}
}

func (c *crew[K]) sample(x []K, encode keys.Codec[K]) *sample.Sample[K] {
	s, a := new(sample.Sample[K]), make(scratch.Arena, tuning.ParallelSample*(raw.Size[K]()+2))
	s.Init(&a, tuning.ParallelSample)
	sample.Pick(s.Keys, x)
	scan.Encode(c.k, s.Keys, encode)
	sortElements(c.k, s.Keys, keys.Codec[K]{}, nil)
	s.Describe()
	return s
}

// divide shares a span among workers. All of them split it together, at the
// quantile that lets them part into two groups, and so on until each is alone.
// The first split is given its sample, and also encodes.
func (c *crew[K]) divide(r span[K], workers int, s *sample.Sample[K]) {
	x := c.x[r.start:r.end]
	if workers == 1 || r.lo == r.hi || r.budget == 0 || len(x) < tuning.ParallelGrain {
		c.queue.Put(r)
		team.Run(workers, func(int) { c.work() })
		return
	}
	r.budget--
	var encode keys.Codec[K]
	if r.elements {
		encode, r.elements = c.codec, false
	}
	if s == nil {
		s = c.sample(x, encode)
	}
	t := r.clamp(s.Threshold(tuning.ParallelSample * (workers / 2) / workers))
	sharers := min(workers, len(x)/(tuning.ParallelGrain/2))
	low := team.Partition(x, sharers, func(part []K) int {
		return scan.Split(c.k, &c.k.PartitionEncoding, part, t, encode, new(kernel.PartitionState))
	}, func(a, b []K) { scan.Mirror(c.k, a, b) })

	var left span[K]
	r.cut(&left, t, low)
	share := len(x)/workers + 1
	toLeft := max(1, min(workers-1, (low+share/2)/share))
	team.Run(2, func(side int) {
		if side == 0 {
			c.divide(left, toLeft, nil)
		} else {
			c.divide(r, workers-toLeft, nil)
		}
	})
}

// work sorts spans until the whole crew is out of them. While another worker is
// idle, it gives away the span that it would have come to last.
func (c *crew[K]) work() {
	for r := range c.queue.All() {
		scratch.With(func(a scratch.Arena) {
			var e engine[K]
			e.init(c.k, c.x, c.codec, nil, a)
			for e.start(&r); len(e.pending) > 0; e.step() {
				last := e.pending[0]
				if c.queue.Hungry() && len(e.pending) > 1 && last.end == r.end && last.plucked == 0 && last.len() >= tuning.ParallelGrain/2 {
					e.pending, r.end = slices.Delete(e.pending, 0, 1), last.start
					c.queue.Put(last)
				}
			}
			e.decodeTo(r.end)
		})
	}
}
