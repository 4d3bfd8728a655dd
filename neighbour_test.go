package bsort

import (
	"io"
	"os"
	"os/exec"
	"runtime"
	"runtime/pprof"
	"runtime/trace"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tier"
	"github.com/bsort/bsort/internal/tuning"
)

// rerun runs one test in a new process, with more environment, and returns its
// output.
func rerun(t *testing.T, test string, env ...string) string {
	cmd := exec.Command(os.Args[0], "-test.run=^"+test+"$", "-test.v")
	cmd.Env = append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil { // as under an emulator, or in wasm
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

func TestEnvironmentCapsKernel(t *testing.T) {
	if *onlyTier != "" {
		t.Skip("a new process might not run on the CPU being emulated")
	}
	available := tier.Available()
	best := available[len(available)-1].String()
	cases := map[string]string{"BSORT_KERNEL=avx512": best, "BSORT_KERNEL=turbo": best}
	for _, a := range available {
		cases["BSORT_KERNEL="+a.String()] = a.String()
	}
	if strings.HasPrefix(best, "avx") {
		cases["GODEBUG=cpu.avx2=off"], cases["GODEBUG=cpu.bmi2=off"], cases["GODEBUG=cpu.avx512f=off"] = "scalar", "scalar", "avx2"
	}
	for env, want := range cases {
		if out := rerun(t, "TestKernel", "BSORT_KERNEL=", "GODEBUG=", env); !strings.Contains(out, "kernel "+want+" selected") {
			t.Errorf("%s: want %s, got:\n%s", env, want, out)
		}
	}
}

// TestSurvivesTheRuntime sorts on fresh, growing stacks, under the profiler's
// signals, the tracer and constant collection, in more goroutines than there are
// scratch slots.
func TestSurvivesTheRuntime(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("goroutines are not preempted")
	}
	n := 5000
	if testing.Short() {
		n = 600
	}
	if pprof.StartCPUProfile(io.Discard) == nil {
		defer pprof.StopCPUProfile()
	}
	if trace.Start(io.Discard) == nil {
		defer trace.Stop()
	}
	eachTier(t, func(t *testing.T) {
		var stop atomic.Bool
		var sorters, collector sync.WaitGroup
		collector.Add(1)
		go func() {
			defer collector.Done()
			for !stop.Load() {
				runtime.GC()
			}
		}()
		for i := range 100 {
			sorters.Add(1)
			go func() {
				defer sorters.Done()
				var array [600]float64
				in := input{pattern: pattern.All[i%len(pattern.All)], n: n, seed: uint64(i)}
				copy(array[:], makeInput[float64](in))
				before := check.DigestOf(array[:])
				Sort(array[:])
				s := coreSuites[i%len(coreSuites)]
				for _, err := range []error{check.Sorted(array[:], before), s.sort(in), s.selection(in), s.stable(in)} {
					if err != nil {
						t.Errorf("%s, %v: %v", s.name, in, err)
					}
				}
			}()
		}
		sorters.Wait()
		stop.Store(true)
		collector.Wait()
	})
}

// withoutSlots calls f while every scratch slot is taken.
func withoutSlots(f func()) {
	scratch.With(func(a scratch.Arena) {
		if len(a) == scratch.Size {
			withoutSlots(f)
		} else {
			f()
		}
	})
}

func TestWithoutScratchSlots(t *testing.T) {
	withoutSlots(func() { eachInput(t, coreSuites[2:8], []int{300, 9000}, sortCheck) })
}

func TestParallelLeavesNoGoroutines(t *testing.T) {
	x := pattern.Make[int64]("uniform", 8*tuning.ParallelGrain, 1)
	SortParallel(x, 8)
	// A worker that has reported back may still be on its way out, but cannot be
	// inside a sort.
	stacks := make([]byte, 1<<20)
	if s := string(stacks[:runtime.Stack(stacks, true)]); strings.Contains(s, "crew") || strings.Contains(s, "Queue") {
		t.Errorf("workers remain:\n%s", s)
	}
}
