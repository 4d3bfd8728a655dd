package bsort

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/timing"
)

// compete times the contestants in turn, a round for each iteration. It reports the
// first one's median time, and how many times as long each of the others took.
func compete[E number](b *testing.B, src timing.Source[E], contestants ...timing.Contestant[E]) {
	times, err := timing.Race(src, max(b.N, 3), 0, contestants...)
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(times[0]*float64(src.N), "ns/op")
	b.ReportMetric(times[0], "ns/elem")
	for i, c := range contestants[1:] {
		b.ReportMetric(times[i+1]/times[0], "x-"+c.Name)
	}
}

func stdSort[E number]() timing.Contestant[E] { return timing.Each("slices.Sort", slices.Sort[[]E]) }

// BenchmarkSort is large; choose a part with a pattern such as
// 'Sort$/type=uint64/pattern=uniform/n=1000000'.
func BenchmarkSort(b *testing.B) {
	benchmarkSort[uint8](b)
	benchmarkSort[int16](b)
	benchmarkSort[int32](b)
	benchmarkSort[uint32](b)
	benchmarkSort[float32](b)
	benchmarkSort[int64](b)
	benchmarkSort[uint64](b)
	benchmarkSort[float64](b)
}

func benchmarkSort[E number](b *testing.B) {
	for _, name := range pattern.All {
		for _, n := range []int{20, 1000, 1_000_000} {
			prefix := fmt.Sprintf("type=%T/pattern=%s/n=%d/kernel=", E(0), name, n)
			run := func(kernel string, sort func([]E)) {
				b.Run(prefix+kernel, func(b *testing.B) {
					compete(b, timing.Pattern[E](name, n), timing.Each(kernel, sort), stdSort[E]())
				})
			}
			for _, t := range tiers() {
				restore := use(t)
				run(t.String(), Sort)
				restore()
			}
			run("reference", func(x []E) { reference.Sort(x, true) })
		}
	}
}

// BenchmarkTiers times every tier in turn with slices.Sort. Its figures are the
// time of each over that of the generic tier.
func BenchmarkTiers(b *testing.B) {
	defer use(active.Tier)()
	benchmarkTiers[uint32](b)
	benchmarkTiers[uint64](b)
	benchmarkTiers[float64](b)
}

func benchmarkTiers[E number](b *testing.B) {
	var contestants []timing.Contestant[E]
	for _, t := range tiers() {
		sets := newKernels(t)
		contestants = append(contestants, timing.Each(t.String(), func(x []E) { active = sets; Sort(x) }))
	}
	for _, n := range []int{1000, 1_000_000} {
		b.Run(fmt.Sprintf("type=%T/n=%d", E(0), n), func(b *testing.B) {
			compete(b, timing.Pattern[E]("uniform", n), append(contestants, stdSort[E]())...)
		})
	}
}

// keyPatterns are the inputs for the functions that build on Sort.
var keyPatterns = []string{"uniform", "lognormal", "twenty", "two", "zeros", "sorted", "reversed", "tail", "nearly"}

func eachKeyPattern(b *testing.B, n int, contestants ...timing.Contestant[int64]) {
	for _, name := range keyPatterns {
		b.Run("pattern="+name, func(b *testing.B) { compete(b, timing.Pattern[int64](name, n), contestants...) })
	}
}

// finished checks a partial sort by sorting the stretch that it leaves unordered.
func finished(c timing.Contestant[int64], finish func(x []int64)) timing.Contestant[int64] {
	c.Check = func(x []int64, before check.Digest) error {
		finish(x)
		return check.Sorted(x, before)
	}
	return c
}

func BenchmarkSelect(b *testing.B) {
	const n = 1_000_000
	eachKeyPattern(b, n, finished(
		timing.Each("Select", func(x []int64) { Select(x, n/2) }),
		func(x []int64) { Sort(x[:n/2]); Sort(x[n/2+1:]) },
	), stdSort[int64]())
}

func BenchmarkPartialSortDescending(b *testing.B) {
	const k = 100
	eachKeyPattern(b, 1_000_000, finished(
		timing.Each("PartialSortDescending", func(x []int64) { PartialSortDescending(x, k) }),
		func(x []int64) { SortDescending(x[k:]); slices.Reverse(x) },
	), stdSort[int64]())
}

// byIndices times a function that returns the order of x.
func byIndices(name string, order func(x []int64) []int) timing.Contestant[int64] {
	var indices []int
	return finished(timing.Each(name, func(x []int64) { indices = order(x) }), func(x []int64) {
		old := slices.Clone(x)
		for i, from := range indices {
			x[i] = old[from]
		}
	})
}

func identity(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}

func stdIndices() timing.Contestant[int64] {
	return byIndices("slices.SortFunc", func(x []int64) []int {
		indices := identity(len(x))
		slices.SortFunc(indices, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
		return indices
	})
}

func BenchmarkArgSort(b *testing.B) {
	eachKeyPattern(b, 1_000_000, byIndices("ArgSort", ArgSort), stdIndices())
}

func BenchmarkSortPairs(b *testing.B) {
	eachKeyPattern(b, 1_000_000, timing.Each("SortPairs", func(x []int64) { SortPairs(x, identity(len(x))) }), stdIndices())
}

func BenchmarkSortByKey(b *testing.B) {
	type record struct {
		key     int64
		_, _, _ int64
	}
	records := make([]record, 100_000)
	contestant := func(name string, sort func()) timing.Contestant[int64] {
		c := timing.Each(name, func([]int64) { sort() })
		c.Convert = func(x []int64) { // keys into records, and out again
			for i := range x {
				x[i], records[i].key = records[i].key, x[i]
			}
		}
		return c
	}
	eachKeyPattern(b, len(records),
		contestant("SortByKey", func() { SortByKey(records, func(r record) int64 { return r.key }) }),
		contestant("slices.SortFunc", func() { slices.SortFunc(records, func(a, b record) int { return cmp.Compare(a.key, b.key) }) }))
}

func BenchmarkSortParallel(b *testing.B) {
	eachKeyPattern(b, 10_000_000,
		timing.Each("SortParallel", func(x []int64) { SortParallel(x, 0) }), timing.Each("Sort", Sort[[]int64]))
}

// BenchmarkStopTheWorld reports how long the runtime waits to stop a sort of
// 512 MiB. It needs a second core.
func BenchmarkStopTheWorld(b *testing.B) {
	x := make([]uint64, 512<<20/8)
	for _, c := range []timing.Contestant[uint64]{timing.Each("bsort.Sort", Sort[[]uint64]), stdSort[uint64]()} {
		b.Run(c.Name, func(b *testing.B) {
			var waits []time.Duration
			for range b.N {
				pattern.Fill(x, "uniform", 1)
				done := make(chan struct{})
				go func() { c.Sort(x, len(x)); close(done) }()
				for running := true; running; {
					select {
					case <-done:
						running = false
					case <-time.After(time.Millisecond):
						start := time.Now()
						runtime.ReadMemStats(new(runtime.MemStats)) // stops the world
						waits = append(waits, time.Since(start))
					}
				}
				if !slices.IsSorted(x) {
					b.Fatal("not sorted")
				}
			}
			slices.Sort(waits)
			b.ReportMetric(float64(waits[len(waits)/2].Microseconds()), "µs-median")
			b.ReportMetric(float64(waits[len(waits)*99/100].Microseconds()), "µs-p99")
			b.ReportMetric(float64(waits[len(waits)-1].Microseconds()), "µs-max")
		})
	}
}
