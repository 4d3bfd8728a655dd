//go:build amd64 || arm64

package bsort

import (
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/pattern"
)

var huge = flag.Bool("huge", false, "run the tests and benchmarks that need up to 10 GB")

// TestHuge crosses the lengths at which a 32-bit counter or index would wrap.
func TestHuge(t *testing.T) {
	if !*huge {
		t.Skip("needs -huge")
	}
	testHuge[int8](t, "uniform", 5e9)
	testHuge[uint8](t, "zeros", 5e9) // one count above 1<<32
	testHuge[uint8](t, "two", 1<<32+5)
	testHuge[int16](t, "uniform", 1<<32+5)
	testHuge[uint32](t, "uniform", 1<<31+5)
	testHuge[float32](t, "twenty", 1<<31+5)
	testHuge[int32](t, "small", 1<<31+5)
}

func testHuge[E number](t *testing.T, name string, n int) {
	t.Run(fmt.Sprintf("%T/%s/%d", E(0), name, n), func(t *testing.T) {
		debug.FreeOSMemory()
		x := make([]E, n)
		refill := func() check.Digest { // from a shorter stretch, which is quicker to make
			pattern.Fill(x[:1e8+7], name, 1)
			for done := int(1e8 + 7); done < n; {
				done += copy(x[done:], x[:done])
			}
			return check.DigestOf(x)
		}
		before := refill()
		Sort(x)
		if err := check.Sorted(x, before); err != nil {
			t.Fatal(err)
		}
		rank, want := n-n/100, x[n-n/100]
		refill()
		if Select(x, rank); x[rank] != want {
			t.Errorf("Select found %v, want %v", x[rank], want)
		}
		SortParallel(x, 0)
		if err := check.Sorted(x, before); err != nil {
			t.Error("SortParallel:", err)
		}
	})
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
