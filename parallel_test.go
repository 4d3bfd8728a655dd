package bsort

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/tuning"
)

// checkParallel compares with Sort, which other tests compare with the oracle.
func checkParallel[E number](in input) error {
	x := makeInput[E](in)
	want := slices.Clone(x)
	Sort(want)
	workers := []int{2, 3, 0, 64, 5}[(in.seed+uint64(len(in.pattern)))%5]
	return gives(fmt.Sprint("SortParallel with ", workers), func(x []E) { SortParallel(x, workers) }, x, want)
}

func TestParallel(t *testing.T) {
	eachInput(t, coreSuites, []int{0, 100, 5*tuning.ParallelGrain + 77}, func(s suite, in input) error { return s.parallel(in) })
}

// TestParallelSeesSeams swaps each pair near the place where two shares meet.
func TestParallelSeesSeams(t *testing.T) {
	want := upTo(2 * tuning.ParallelGrain)
	for i := len(want)/2 - 2; i <= len(want)/2+2; i++ {
		x := slices.Clone(want)
		x[i], x[i+1] = x[i+1], x[i]
		y := slices.Clone(x)
		slices.Reverse(y)
		SortParallel(x, 2)
		if SortParallel(y, 2); !slices.Equal(x, want) || !slices.Equal(y, want) {
			t.Errorf("the swap at %d was missed", i)
		}
	}
}

// TestParallelFlags hides a third value in one share or another, which the others must
// then undo their counting for.
func TestParallelFlags(t *testing.T) {
	const n = 3*tuning.ParallelGrain + 5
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
