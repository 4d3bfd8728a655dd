package bsort

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/pattern"
)

// TestStackMoves sorts arrays on the stack at every depth up to where it must grow, so
// that it moves during each call that goes deeper than those before.
func TestStackMoves(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, n := range []int{14, 200, 600} {
			for _, name := range []string{"uniform", "zeros"} {
				testStackMoves[int8](t, name, n)
				testStackMoves[uint16](t, name, n)
				testStackMoves[float64](t, name, n)
			}
		}
	})
}

func testStackMoves[E number](t *testing.T, name string, n int) {
	in, right := pattern.Make[E](name, n, 1), make(chan bool)
	want := slices.Sorted(slices.Values(in))
	sorts := func() {
		var array [600]E
		x := array[:copy(array[:], in)]
		Sort(x)
		right <- slices.Equal(x, want)
	}
	selects := func() { // the ranks are on the stack too
		var array [600]E
		x := array[:copy(array[:], in)]
		Select(x, 0, n/2)
		right <- x[0] == want[0] && x[n/2] == want[n/2]
	}
	depths := 512 // of some 32 bytes each: enough for a new stack to grow
	if testing.Short() {
		depths = 64
	}
	for depth := range depths {
		for call, f := range []func(){sorts, selects} {
			go descend(depth, f)
			if !<-right {
				t.Fatalf("%T, %s, n=%d: call %d is wrong at depth %d", in, name, n, call, depth)
			}
		}
	}
}

//go:noinline
func descend(depth int, f func()) {
	if depth == 0 {
		f()
	} else {
		descend(depth-1, f)
	}
}
