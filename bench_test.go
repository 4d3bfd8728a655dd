package bsort

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/route/basecase"
	"github.com/bsort/bsort/internal/route/partition"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
	"github.com/bsort/bsort/internal/testkit/timing"
)

// compete times the contestants in turn, a round for each iteration. It reports the first one's median
// time, and how many times as long each of the others took.
func compete[E number](b *testing.B, name string, n int, contestants ...timing.Contestant[E]) {
	t := timing.NewTrial(timing.Pattern[E](name, timing.Exactly(n)), contestants...)
	if err := t.Run(max(b.N, 3), 0); err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(t.Time(0)*float64(n), "ns/op")
	b.ReportMetric(t.Time(0), "ns/elem")
	for i, c := range contestants[1:] {
		b.ReportMetric(t.Ratio(i+1), "x-"+c.Name)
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
					compete(b, name, n, timing.Each(kernel, sort), stdSort[E]())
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
	defer use(active.tier)()
	benchmarkTiers[uint32](b)
	benchmarkTiers[uint64](b)
	benchmarkTiers[float64](b)
}

func benchmarkTiers[E number](b *testing.B) {
	var contestants []timing.Contestant[E]
	for _, t := range tiers() {
		sets := newBackEnd(t)
		contestants = append(contestants, timing.Each(t.String(), Sort[[]E]))
		contestants[len(contestants)-1].Before = func([]E) { active = sets }
	}
	for _, n := range []int{1000, 1_000_000} {
		b.Run(fmt.Sprintf("type=%T/n=%d", E(0), n), func(b *testing.B) {
			compete(b, "uniform", n, append(contestants, stdSort[E]())...)
		})
	}
}

// byIndices times a function that returns the order of x, which is all of a batch.
func byIndices(name string, order func(x []int64) []int) timing.Contestant[int64] {
	var indices []int
	c := timing.Each(name, func(x []int64) { indices = order(x) })
	c.After = func(x []int64) { Permute(x, indices) }
	return c
}

// BenchmarkColumns times the stable sorts of a column beside sorting indices by comparison. The module in
// the folder bench times the other functions.
func BenchmarkColumns(b *testing.B) {
	const n = 1_000_000
	std := byIndices("slices.SortFunc", func(x []int64) []int {
		indices := upTo(len(x) - 1)
		slices.SortFunc(indices, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
		return indices
	})
	values := make([]int, n)
	for _, c := range []timing.Contestant[int64]{byIndices("ArgSort", ArgSort), timing.Each("SortPairs", func(x []int64) { SortPairs(x, values) })} {
		for _, name := range []string{"uniform", "twenty", "sorted", "nearly"} {
			b.Run(c.Name+"/pattern="+name, func(b *testing.B) { compete(b, name, n, c, std) })
		}
	}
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
				before := check.DigestOf(x)
				done := make(chan struct{})
				go func() { c.Sort(x, []int{len(x)}); close(done) }()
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
				if err := check.Sorted(x, before); err != nil {
					b.Fatal(err)
				}
			}
			slices.Sort(waits)
			b.ReportMetric(float64(waits[len(waits)/2].Microseconds()), "µs-median")
			b.ReportMetric(float64(waits[len(waits)*99/100].Microseconds()), "µs-p99")
			b.ReportMetric(float64(waits[len(waits)-1].Microseconds()), "µs-max")
		})
	}
}

// BenchmarkProposals adds the proposals of the paper's last section one at a
// time. Each figure is a step's time over that of Sort.
func BenchmarkProposals(b *testing.B) {
	if active.tier <= tier.Scalar {
		b.Skip("needs a vector tier")
	}
	scalar := newBackEnd(tier.Scalar)
	b.Run("int32", func(b *testing.B) { benchmarkProposals(b, &scalar.w32.kernels, &active.w32.kernels) })
	b.Run("int64", func(b *testing.B) { benchmarkProposals(b, &scalar.w64.kernels, &active.w64.kernels) })
}

func benchmarkProposals[K keys.Key](b *testing.B, scalar, vector *kernel.Set[K]) {
	var state kernel.PartitionState
	branching := func(x []K, t K) (low int) {
		for i, v := range x {
			if v <= t {
				x[i], x[low] = x[low], v
				low++
			}
		}
		return low
	}
	branchless := func(x []K, t K) (low int) {
		for i, v := range x {
			x[i], x[low] = x[low], v
			low += kernel.Bit(v <= t)
		}
		return low
	}
	unrolled := func(x []K, t K) int { return partition.Split(scalar, x, t, keys.Codec[K]{}, false, &state) }
	simd := func(x []K, t K) int { return partition.Split(vector, x, t, keys.Codec[K]{}, false, &state) }

	bitSplits := func(name string, split func([]K, K) int, base *kernel.Set[K]) timing.Contestant[K] {
		var sort func(x []K, r plan.Range)
		sort = func(x []K, r plan.Range) {
			if part := x[r.Start:r.End]; len(part) <= max(base.MaxNetwork, 32) {
				basecase.SmallKeys(base, part, part)
			} else if r.Lo < r.Hi {
				left, right := r.Cut(r.BitPivot(), split(part, K(r.BitPivot())))
				sort(x, left)
				sort(x, right)
			}
		}
		return timing.Each(name, func(x []K) {
			var r plan.Range
			r.SetWhole(len(x), keys.Bits[K]())
			sort(x, r)
		})
	}
	compete(b, "uniform", 1_000_000,
		timing.Each("Sort", Sort[[]K]),
		timing.Each("0-paper", func(x []K) { reference.Sort(x, true) }),
		bitSplits("1-cutoff", branching, scalar),
		bitSplits("2-branchless", branchless, scalar),
		bitSplits("3-unrolled", unrolled, scalar),
		bitSplits("4-simd", simd, vector))
}

// BenchmarkScale reports time, and heap and stack growth, as n grows tenfold.
func BenchmarkScale(b *testing.B) {
	if !*huge {
		b.Skip("needs -huge")
	}
	for _, n := range []int{1e7, 1e8, 1e9} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			debug.FreeOSMemory()
			x, times, extra := make([]uint64, n), []float64{}, uint64(0)
			for round := range max(b.N, 3) {
				pattern.Fill(x, "uniform", uint64(round))
				var before, after runtime.MemStats
				digest := check.DigestOf(x)
				runtime.ReadMemStats(&before)
				start := time.Now()
				Sort(x)
				elapsed := time.Since(start)
				runtime.ReadMemStats(&after)
				if err := check.Sorted(x, digest); err != nil {
					b.Fatal(err)
				}
				times = append(times, float64(elapsed)/float64(n))
				extra = max(extra, after.TotalAlloc-before.TotalAlloc+max(after.StackInuse, before.StackInuse)-before.StackInuse)
			}
			slices.Sort(times)
			b.ReportMetric(times[len(times)/2], "ns/elem")
			b.ReportMetric(float64(extra), "extra-B")
		})
	}
}
