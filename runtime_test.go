package bsort

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"runtime"
	"runtime/pprof"
	"runtime/trace"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// rerun runs one test in a new process, with more environment, and returns its output. The process
// is killed if it takes a minute.
func rerun(t *testing.T, test string, env ...string) string {
	if *onlyTier != "" {
		t.Skip("a new process might not run on the CPU being emulated")
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, os.Args[0], "-test.run=^"+test+"$", "-test.v")
	cmd.Env = append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil { // as in wasm
		t.Skipf("cannot start this program again: %v", err)
	}
	if !strings.Contains(string(out), "=== RUN") {
		t.Fatalf("the new process did not reach its test: %v\n%s", err, out)
	}
	return string(out)
}

func TestKernel(t *testing.T) {
	t.Log("kernel", Kernel(), "selected")
	if *onlyTier != "" && Kernel() != *onlyTier {
		t.Errorf("Kernel() = %q, want %q", Kernel(), *onlyTier)
	}
}

// TestEnvironmentCapsKernel tries every setting that docs/platforms.md names.
func TestEnvironmentCapsKernel(t *testing.T) {
	available := tier.Available()
	best := available[len(available)-1].String()
	cases := map[string]string{"BSORT_KERNEL=avx512": best, "BSORT_KERNEL=turbo": best}
	for _, a := range available {
		cases["BSORT_KERNEL="+a.String()] = a.String()
	}
	if strings.HasPrefix(best, "avx") {
		for want, features := range map[string]string{
			"scalar": "avx avx2 bmi1 bmi2 popcnt",
			"avx2":   "avx512 avx512f avx512bw avx512dq avx512vl avx512vbmi avx512vbmi2 avx512bitalg avx512gfni",
		} {
			for feature := range strings.FieldsSeq(features) {
				cases["GODEBUG=cpu."+feature+"=off"] = want
			}
		}
	}
	for env, want := range cases {
		if out := rerun(t, "TestKernel", "BSORT_KERNEL=", "GODEBUG=", env); !strings.Contains(out, "kernel "+want+" selected") {
			t.Errorf("%s: want %s, got:\n%s", env, want, out)
		}
	}
}

// TestCheckpointYields spins on checkpoints, with one core and no preemption by signals, as a loop
// of kernel calls does. Unless they yield, nothing else ever runs.
func TestCheckpointYields(t *testing.T) {
	if os.Getenv("BSORT_TEST_SPIN") == "" {
		if out := rerun(t, t.Name(), "BSORT_TEST_SPIN=1", "GOMAXPROCS=1", "GODEBUG=asyncpreemptoff=1"); !strings.Contains(out, "PASS") {
			t.Errorf("the runtime could not stop the loop:\n%s", out)
		}
		return
	}
	var stop atomic.Bool
	go func() {
		for !stop.Load() {
			kernel.Checkpoint()
		}
	}()
	time.Sleep(time.Millisecond)
	stop.Store(true)
}

// whileCollecting runs f on several goroutines, while another collects garbage without pause.
func whileCollecting(goroutines int, f func(i int)) {
	var stop atomic.Bool
	team.Run(2, func(role int) {
		if role == 0 {
			defer stop.Store(true)
			team.Run(goroutines, f)
		}
		for role == 1 && !stop.Load() {
			runtime.GC()
		}
	})
}

// TestSurvivesTheRuntime sorts on fresh, growing stacks, under the profiler's signals, the tracer
// and constant collection, in more goroutines than there are scratch slots.
func TestSurvivesTheRuntime(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("goroutines are not preempted")
	}
	if pprof.StartCPUProfile(io.Discard) == nil {
		defer pprof.StopCPUProfile()
	}
	if trace.Start(io.Discard) == nil {
		defer trace.Stop()
	}
	eachTier(t, func(t *testing.T) {
		whileCollecting(80, func(i int) {
			var array [600]float64
			in := input{pattern: pattern.All[i%len(pattern.All)], n: 1500, seed: uint64(i)}
			copy(array[:], makeInput[float64](in))
			before := check.DigestOf(array[:])
			Sort(array[:])
			s := coreSuites[i%len(coreSuites)]
			if err := errors.Join(check.Sorted(array[:], before), []func(input) error{s.sort, s.selection, s.stable}[i%3](in)); err != nil {
				t.Errorf("%s, %v: %v", s.name, in, err)
			}
		})
	})
}

//go:noinline
func descend(depth int, f func()) {
	if depth == 0 {
		f()
	} else {
		descend(depth-1, f)
	}
}

// TestStackShrinks sorts while the collector shrinks the stack. Under -asan and -d=checkptr=2, a
// pointer into the stack that had reached the heap would be left behind.
func TestStackShrinks(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("goroutines are not preempted")
	}
	short, long := pattern.Make[int16]("uniform", 14, 1), pattern.Make[int64]("uniform", 600, 1)
	whileCollecting(4, func(int) {
		for range 20 {
			descend(10_000, func() {})
			for range 50 {
				x, y := slices.Clone(short), slices.Clone(long)
				Sort(x)
				Sort(y)
				if err := errors.Join(check.Sorted(x, check.DigestOf(short)), check.Sorted(y, check.DigestOf(long))); err != nil {
					t.Error(err)
					return
				}
			}
		}
	})
}

// TestPointersSurviveTheCollector sorts strings and records whose only references are in the slice,
// on stacks that grow and shrink, while the collector runs.
func TestPointersSurviveTheCollector(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("goroutines are not preempted")
	}
	order := Asc(func(r row) bool { return r.flag }).Then(Desc(func(r row) string { return r.name }))
	whileCollecting(4, func(i int) {
		for j, n := range []int{12, 30, 200, 3000, 30, 200} {
			descend(10_000, func() {})
			var stack [200]string
			x := append(stack[:0], pattern.MakeText("paths", n, uint64(i))...)
			rows, want := makeRows(n, uint64(i)), makeRows(n, uint64(i))
			slices.SortStableFunc(want, order.Compare)
			descend(20*j, func() {
				Sort(x)
				order.Sort(rows)
			})
			if !slices.Equal(x, slices.Sorted(slices.Values(pattern.MakeText("paths", n, uint64(i))))) ||
				!slices.EqualFunc(rows, want, func(a, b row) bool { return *a.id == *b.id && a.name == b.name }) {
				t.Errorf("n=%d: wrong", n)
			}
		}
	})
}

// withoutSlots calls f while every scratch slot is taken.
func withoutSlots(f func()) {
	slot, ok := scratch.Claim()
	if !ok {
		f()
		return
	}
	defer slot.Release()
	withoutSlots(f)
}

func TestWithoutScratchSlots(t *testing.T) {
	withoutSlots(func() { eachInput(t, coreSuites[2:8], []int{300, 9000}, sortCheck) })
}

func TestParallelLeavesNoGoroutines(t *testing.T) {
	before := runtime.NumGoroutine()
	for _, name := range []string{"uniform", "zeros", "reversed"} {
		SortParallel(pattern.Make[int64](name, 4*team.Grain, 1), 4)
	}
	// A worker that has reported back may still be on its way out.
	for start := time.Now(); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
		if time.Since(start) > 10*time.Second {
			t.Fatalf("%d goroutines remain", runtime.NumGoroutine()-before)
		}
	}
}

// TestRaceIsReported wants the race detector to see a race on the slice, and one on a variable that
// two goroutines write around sorts that have nothing to do with each other.
func TestRaceIsReported(t *testing.T) {
	if !race.Enabled {
		t.Skip("needs -race")
	}
	calls := allCalls[float64]()
	if name := os.Getenv("BSORT_TEST_RACE"); name != "" {
		x, shared := pattern.Make[float64]("uniform", 6000, 1), 0
		c := calls[slices.IndexFunc(calls, func(c call[float64]) bool { return c.name == name })]
		team.Run(2, func(i int) {
			switch own := pattern.Make[float64]("uniform", 6000, 1); {
			case os.Getenv("BSORT_TEST_UNRELATED") == "":
				[]func([]float64){c.run, SortDescending[[]float64]}[i](x[:100])
			case i == 0:
				shared++
				c.run(own)
			default:
				time.Sleep(30 * time.Millisecond)
				c.run(own)
				shared++
			}
		})
		return
	}
	reported := func(t *testing.T, name string, env ...string) {
		// The detector keeps quiet about a race if the earlier access has left its history, so that must hold a whole sort.
		env = append(env, "BSORT_TEST_RACE="+name, "BSORT_KERNEL="+Kernel(), "GORACE=atexit_sleep_ms=0 history_size=100")
		if out := rerun(t, "TestRaceIsReported", env...); !strings.Contains(out, "DATA RACE") {
			t.Errorf("%v: no race reported:\n%s", env, out)
		}
	}
	for _, c := range calls {
		reported(t, c.name, "BSORT_TEST_UNRELATED=1", "GOMAXPROCS=1")
	}
	eachTier(t, func(t *testing.T) {
		for _, c := range calls {
			reported(t, c.name)
		}
	})
}
