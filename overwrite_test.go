//go:build !race && !wasm

package bsort

import (
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/bsort/bsort/internal/guard"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scratch"
)

// TestOverwriteDuringSort commits a data race on purpose. The order may suffer,
// but a fault on a guard page, a panic or an endless loop fails the test.
func TestOverwriteDuringSort(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testOverwrite[int8](t, active.K8)
		testOverwrite[int16](t, active.K16)
		testOverwrite[float32](t, active.K32)
		testOverwrite[int64](t, active.K64)
	})
}

func testOverwrite[E number, K keys.Key](t *testing.T, k *kernel.Set[K]) {
	arena := guard.Place(guard.New(t, scratch.Size), make([]byte, scratch.Size), true)
	for _, n := range []int{20, 200, 3000, 140_000} {
		x := guard.Place(guard.New(t, n*raw.Size[E]()), make([]E, n), n%3 == 0)
		var stop atomic.Bool
		done := make(chan struct{})
		go func() {
			defer close(done)
			for r, bits := rand.New(rand.NewPCG(1, 2)), raw.View[K](x); !stop.Load(); {
				bits[r.IntN(n)] = K(r.Uint64())
			}
		}()
		halt := func() { stop.Store(true); <-done }
		t.Cleanup(halt) // after a panic, and before x is unmapped
		calls := append(allCalls[E](), call[E]{run: func(x []E) { sortIn(k, raw.View[K](x), keys.Codec[K]{}, nil, arena) }})
		for i, name := range pattern.All {
			for j, c := range calls {
				if skip(i+j, 4*n) || n > 10_000 && (i+j)%len(calls) != 0 {
					continue
				}
				copy(x, pattern.Make[E](name, n, 1))
				c.run(x)
			}
		}
		halt()
	}
}

// TestFirstKeyIsAlwaysInOrder changes the one key that a scan reads twice. Its callers look
// at the key before the end of the run.
func TestFirstKeyIsAlwaysInOrder(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		x := make([]int32, 100)
		var stop atomic.Bool
		defer stop.Store(true)
		go func() {
			for !stop.Load() {
				atomic.AddInt32(&x[0], -1)
			}
		}()
		for range 100_000 {
			if active.K32.Ascending(x, 0, 0, 0) == 0 {
				t.Fatal("got an empty run")
			}
		}
	})
}
