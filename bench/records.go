package main

import (
	"cmp"
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/testkit/pattern"
	"github.com/bsort/bsort/internal/testkit/timing"
)

type flight struct {
	at, delay, distance int64
	origin, destination string
}

// flightTable is the table that the flag names, or one that is made to resemble it.
var flightTable = sync.OnceValue(func() (all []flight) {
	if *flights == "" {
		r := rand.New(rand.NewPCG(1, 2))
		airport := func() int { return int(r.ExpFloat64() * 40) }
		for i := range int64(200_000) {
			from, to := airport(), airport()
			all = append(all, flight{9.8e8 + 60*(i*2/3), int64(r.ExpFloat64()*25) - 18, int64(100 + (from*from+to*37)%2500), fmt.Sprintf("%03X", from), fmt.Sprintf("%03X", to)})
		}
		return all
	}
	for line := range strings.Lines(string(gunzip(*flights))) {
		f := strings.Split(strings.TrimSpace(line), "\t")
		if at, err := time.Parse("2006-01-02T15:04", f[0][:min(len(f[0]), 16)]); err == nil && len(f) == 5 {
			all = append(all, flight{at.Unix(), must(strconv.ParseInt(f[1], 10, 64)), must(strconv.ParseInt(f[2], 10, 64)), f[3], f[4]})
		}
	}
	return all
})

// The comparisons stop at the first key that differs, as those of a careful engineer do.

func byThreeIntegers(a, b flight) int {
	if a.distance != b.distance {
		return cmp.Compare(a.distance, b.distance)
	}
	if a.delay != b.delay {
		return cmp.Compare(b.delay, a.delay)
	}
	return cmp.Compare(a.at, b.at)
}

func byStringAndIntegers(a, b flight) int {
	if order := strings.Compare(a.origin, b.origin); order != 0 {
		return order
	}
	if a.delay != b.delay {
		return cmp.Compare(b.delay, a.delay)
	}
	return cmp.Compare(a.at, b.at)
}

func thenByDelayAndTime(first bsort.Order[flight]) bsort.Order[flight] {
	return first.Then(bsort.Desc(func(f flight) int64 { return f.delay })).Then(bsort.Asc(func(f flight) int64 { return f.at }))
}

var (
	threeIntegers     = thenByDelayAndTime(bsort.Asc(func(f flight) int64 { return f.distance }))
	stringAndIntegers = thenByDelayAndTime(bsort.Asc(func(f flight) string { return f.origin }))
)

// flightsBy makes windows of the table. If it is given the name of a fault, they are sorted but for that.
func flightsBy(order bsort.Order[flight], compare func(a, b flight) int) maker {
	return func(name string, l timing.Lengths) input {
		l = timing.Exactly(min(l.Most, len(flightTable())))
		window := timing.Windows(flightTable())
		fill, rival := window, timing.Each(stdFunc, func(x []flight) { slices.SortFunc(x, compare) })
		if name != "flights" {
			fill = func(r *rand.Rand, x []flight) { window(r, x); order.Sort(x); addFault(r, x, name, flight{}) }
			rival = timing.Each(stdStable, func(x []flight) { slices.SortStableFunc(x, compare) })
		}
		return input{fmt.Sprint(name, " ", l), timing.NewTrial(timing.Values(l, compare, fill), timing.Each(ours, order.Sort), rival)}
	}
}

func byTime(name string, l timing.Lengths) input {
	type event struct {
		at time.Time
		id int
	}
	compare := func(a, b event) int { return a.at.Compare(b.at) }
	src := timing.Values(l, compare, func(r *rand.Rand, x []event) {
		for i := range x {
			x[i] = event{time.Unix(1.7e9, r.Int64N(int64(must(time.ParseDuration(name))))), i}
		}
	})
	return input{fmt.Sprint("within ", name, " ", l), timing.NewTrial(src,
		timing.Each(ours, bsort.Asc(func(e event) time.Time { return e.at }).Sort), timing.Each(stdFunc, func(x []event) { slices.SortFunc(x, compare) }))}
}

// A record has 24 bytes.
type record struct{ key, id, _ int64 }

func recordKey(r record) int64 { return r.key }

func compareRecords(a, b record) int { return cmp.Compare(a.key, b.key) }

var recordOrder = bsort.Asc(recordKey)

// records have a pattern of keys, or are sorted but for a fault.
func records(name string, l timing.Lengths) timing.Source[record] {
	return timing.Values(l, compareRecords, func(r *rand.Rand, x []record) {
		keys := make([]int64, len(x))
		if slices.Contains(pattern.All, name) {
			pattern.Fill(keys, name, r.Uint64())
		} else {
			pattern.Fill(keys, "sorted", r.Uint64())
			addFault(r, keys, name, math.MinInt64)
		}
		for i, key := range keys {
			x[i] = record{key: key, id: int64(i)}
		}
	})
}

// byOneKey returns makers for SortByKey and Order.Sort, beside a rival.
func byOneKey(rival string, sort func([]record, func(a, b record) int), isCold bool) (makers []maker) {
	for _, c := range []timing.Contestant[record]{
		timing.Each("SortByKey", func(x []record) { bsort.SortByKey(x, recordKey) }), timing.Each("Order.Sort", recordOrder.Sort),
	} {
		makers = append(makers, func(name string, l timing.Lengths) input {
			src := records(name, l)
			if isCold {
				src = cold(src)
			}
			return input{fmt.Sprint(c.Name, " ", name, " ", l), timing.NewTrial(src, c, timing.Each(rival, func(x []record) { sort(x, compareRecords) }))}
		})
	}
	return makers
}

// best is a heap of the best elements so far, with the worst of them on top.
type best[E any] struct {
	x       []E
	compare func(a, b E) int
}

func (h *best[E]) Len() int           { return len(h.x) }
func (h *best[E]) Less(i, j int) bool { return h.compare(h.x[i], h.x[j]) > 0 }
func (h *best[E]) Swap(i, j int)      { h.x[i], h.x[j] = h.x[j], h.x[i] }
func (h *best[E]) Push(v any)         { h.x = append(h.x, v.(E)) }
func (h *best[E]) Pop() any {
	v := h.x[len(h.x)-1]
	h.x = h.x[:len(h.x)-1]
	return v
}

// heapTop puts the first k elements of x in place by way of a heap.
func heapTop[E any](x []E, k int, compare func(a, b E) int) {
	h := &best[E]{x[:k], compare}
	heap.Init(h)
	for i := k; i < len(x); i++ {
		if compare(x[i], x[0]) < 0 {
			x[0], x[i] = x[i], x[0]
			heap.Fix(h, 0)
		}
	}
	slices.SortFunc(x[:k], compare)
}

// recordHeap is best for records, with the comparison written out.
type recordHeap struct{ best[record] }

func (h *recordHeap) Less(i, j int) bool { return h.x[i].key > h.x[j].key }

func heapTopRecords(x []record, k int) {
	h := &recordHeap{best[record]{x: x[:k]}}
	heap.Init(h)
	for i := k; i < len(x); i++ {
		if x[i].key < x[0].key {
			x[0], x[i] = x[i], x[0]
			heap.Fix(h, 0)
		}
	}
	slices.SortFunc(x[:k], compareRecords)
}

func topRecords(name string, l timing.Lengths) input {
	k := must(strconv.Atoi(name))
	ourTop, theirs := timing.Each(ours, func(x []record) { recordOrder.PartialSort(x, k) }), timing.Each("container/heap", func(x []record) { heapTopRecords(x, k) })
	ourTop.InOrder = func(x []record) bool {
		return slices.IsSortedFunc(x[:k], compareRecords) && slices.MinFunc(x[k:], compareRecords).key >= x[k-1].key
	}
	theirs.InOrder = ourTop.InOrder
	return input{"top " + name, timing.NewTrial(records("uniform", l), ourTop, theirs)}
}

func parallelRecords(name string, l timing.Lengths) input {
	src := records(name, l)
	src.Parallel = true
	return input{fmt.Sprint(name, " ", l), timing.NewTrial(src,
		timing.Each(ours, func(x []record) { recordOrder.SortParallel(x, 2) }), timing.Each("Order.Sort", recordOrder.Sort))}
}

func recordGroups() []group {
	const varied = "uniform lognormal"
	tables, medium := exactly(1e3, 1e4, 2e5), []timing.Lengths{{Least: 17, Most: 200}}
	warm, cold := byOneKey(stdFunc, slices.SortFunc, false), byOneKey(stdFunc, slices.SortFunc, true)
	several := []maker{flightsBy(threeIntegers, byThreeIntegers), flightsBy(stringAndIntegers, byStringAndIntegers)}
	return []group{
		cross("records, 2 to 16", warm, varied, short[:1]),
		cross("records, 17 to 200", warm, varied, medium),
		cross("records, 2 to 16, cold", cold, varied, short[:1]),
		cross("records, 17 to 200, cold", cold, varied, medium),
		cross("records, 10^3 to 10^6", warm, varied, decades[:4]),
		cross("records, few keys", warm, "two twenty zeros", exactly(1e3, 1e5)),
		cross("records, one fault", byOneKey(stdStable, slices.SortStableFunc, false), faults, exactly(100, 3000, 1e5)),
		cross("Order, three integers", several[:1], "flights", tables),
		cross("Order, a string and two integers", several[1:], "flights", tables),
		cross("Order, three keys, one fault", several, "moved", exactly(100, 3000, 1e5)),
		cross("Order, time.Time, 10^5", []maker{byTime}, "1h 8760h", exactly(1e5)),
		cross("Order.PartialSort of 200,000", []maker{topRecords}, "10 100 5000", exactly(2e5)),
		cross("Order.SortParallel, 2 workers, 10^6", []maker{parallelRecords}, varied, exactly(1e6)),
	}
}
