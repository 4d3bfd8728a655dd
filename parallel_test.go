package bsort

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// inParallel calls sort, and returns an error unless that started a goroutine.
func inParallel(sort func()) error {
	before := team.Started()
	sort()
	if team.Started() == before {
		return errors.New("no worker was started")
	}
	return nil
}

// checkParallel compares with Sort, which other tests compare with the oracle.
func checkParallel[E number](in input) error {
	x := makeInput[E](in)
	want := slices.Clone(x)
	Sort(want)
	workers := []int{2, 3, 64, 5}[(in.seed+uint64(len(in.pattern)))%4]
	err := inParallel(func() { SortParallel(x, workers) })
	if len(x) < 2*team.Grain {
		err = nil
	}
	if err = errors.Join(err, check.Same(x, want)); err != nil {
		return fmt.Errorf("SortParallel with %d workers: %w", workers, err)
	}
	return nil
}

// TestParallel has a pattern for each route that workers share. It runs them all under -short too, and so under -race.
func TestParallel(t *testing.T) {
	const n = 2*team.Grain + 77
	for _, name := range []string{"uniform", "sorted", "reversed", "nearly", "zeros", "twenty"} {
		if err := checkParallel[int64](input{pattern: name, n: n}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	in := input{pattern: "uniform", n: n, seed: 1}
	if err := errors.Join(checkParallel[uint8](in), checkParallel[int16](in), checkParallel[float32](in)); err != nil {
		t.Error(err)
	}
}

func TestParallelOnEveryPattern(t *testing.T) {
	eachInput(t, coreSuites, []int{0, 100, 3*team.Grain + 77}, func(s suite, in input) error { return s.parallel(in) })
}

func TestParallelWithZeroWorkers(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	if runtime.GOMAXPROCS(0) < 2 {
		t.Skip("this platform has one thread")
	}
	x := pattern.Make[int32]("uniform", 2*team.Grain, 1)
	if err := inParallel(func() { SortParallel(x, 0) }); err != nil || !slices.IsSorted(x) {
		t.Errorf("not sorted, or %v", err)
	}
}

// TestParallelSeesSeams swaps each pair near the place where two shares meet.
func TestParallelSeesSeams(t *testing.T) {
	want := upTo(2 * team.Grain)
	for i := len(want)/2 - 2; i <= len(want)/2+2; i++ {
		x := slices.Clone(want)
		x[i], x[i+1] = x[i+1], x[i]
		y := slices.Clone(x)
		slices.Reverse(y)
		SortParallel(x, 2)
		SortParallel(y, 2)
		if !slices.Equal(x, want) || !slices.Equal(y, want) {
			t.Errorf("the swap at %d was missed", i)
		}
	}
}

// TestParallelFlags hides a third value in one share or another, which the others must
// then undo their counting for.
func TestParallelFlags(t *testing.T) {
	const n = 3*team.Grain + 5
	for _, third := range []int{1, n/2 + 1, n - 1} {
		x := pattern.Make[int32]("flags", n, 1)
		x[third] = 7
		want := slices.Clone(x)
		reference.Sort(want, true)
		if err := gives("SortParallel", func(x []int32) { SortParallel(x, 3) }, x, want); err != nil {
			t.Errorf("third at %d: %v", third, err)
		}
	}
}

// TestParallelMatchersAreBounded has a rest that a matcher would take again, after one that took next to nothing.
// Input built against the sampler could keep that up for as many rounds as it has keys, so the rest must be partitioned.
func TestParallelMatchersAreBounded(t *testing.T) {
	defer use(active.tier)()
	var partitioned atomic.Int64
	split := active.w64.kernels.Partition
	active.w64.kernels.Partition = func(x []int64, pivot int64, steps int, state *kernel.PartitionState) int {
		low := split(x, pivot, steps, state)
		partitioned.Add(int64(len(x) * kernel.Bit(low >= 0)))
		return low
	}
	x := pattern.Make[int64]("zeros", 2*team.Grain, 1)
	sortRestParallel(&active.w64, x, len(x)+100, keys.Codec[int64]{}, 2)
	if !slices.IsSorted(x) || int(partitioned.Load()) < len(x) {
		t.Errorf("not sorted, or only %d of %d keys were partitioned", partitioned.Load(), len(x))
	}
}

func TestParallelStrings(t *testing.T) {
	for i, name := range []string{"paths", "edges", "equal", "few", "strays"} {
		if i > 0 && testing.Short() {
			break
		}
		x := pattern.MakeText(name, 3*team.Grain, 1)
		want := slices.Sorted(slices.Values(x))
		err := inParallel(func() { SortParallel(x, 3) })
		if !slices.Equal(x, want) || i < 2 && err != nil { // Repeats and existing order need no workers.
			t.Errorf("%s: not sorted, or %v", name, err)
		}
	}
}

func TestParallelOrder(t *testing.T) {
	lists := [][]byte{
		{keyNumber("flag", false), keyNumber("name", true), keyNumber("wide field", false)},
		{keyNumber("time", false)},
		{keyNumber("remainder", false), keyNumber("appended name", true), keyNumber("oddness", false)},
	}
	for i, list := range lists {
		if i > 0 && testing.Short() {
			break
		}
		o, compare := orderOf(list)
		rows := makeRows(2*team.Grain+5, uint64(i))
		x := slices.Clone(rows)
		err := inParallel(func() { o.SortParallel(x, 2) })
		if err != nil || !holdsAll(x, rows) || !slices.IsSortedFunc(x, func(a, b row) int { return cmp.Or(compare(a, b), *a.id-*b.id) }) {
			t.Errorf("keys %v: wrong, or %v", list, err)
		}
	}
}

// TestParallelOrderWithGoexit has a key, and then a comparison, that ends a worker's goroutine as t.Fatal does.
func TestParallelOrderWithGoexit(t *testing.T) {
	const n = 2 * team.Grain
	in := rand.New(rand.NewPCG(1, 1)).Perm(n)
	exitAt := func(v, fatal int) int {
		if v == fatal {
			runtime.Goexit()
		}
		return v
	}
	for i, o := range []Order[int]{
		Asc(func(v int) int { return exitAt(v, in[n-1000]) }),
		Asc(func(v int) int { return v / 100 }).ThenFunc(func(a, b int) int { return exitAt(a, n-1000) - exitAt(b, n-1000) }),
	} {
		x, returned := slices.Clone(in), make(chan bool, 1)
		go func() {
			defer close(returned)
			o.SortParallel(x, 2)
			returned <- true
		}()
		if <-returned || !slices.Equal(Sorted(slices.Values(x)), upTo(n-1)) {
			t.Errorf("order %d: the sort returned, or lost an element", i)
		}
	}
}
