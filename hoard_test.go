package bsort

import (
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/team"
	"github.com/bsort/bsort/internal/tuning"
)

func needPluck(t *testing.T) {
	if active.K32.ExtractDictionary == nil {
		t.Skip("this tier does not pluck")
	}
}

// layered returns n elements, of which three quarters take so many values, three quarters of the
// rest as many others, and so on for so many layers. What remains has any bits.
func layered[E number](n, width, layers int) []E {
	x, values, r := pattern.Make[E]("bits", n, 1), pattern.Make[E]("specials", width*layers, 2), rand.New(rand.NewPCG(1, 2))
	for i := range x {
		for layer := range slices.Chunk(values, width) {
			if r.IntN(4) > 0 {
				x[i] = layer[r.IntN(width)]
				break
			}
		}
	}
	return x
}

// TestPluckLayers has plucks and strains within each other, at lengths on both sides of a kernel's most.
// The longer has too many different keys to hash.
func TestPluckLayers(t *testing.T) {
	needStrain(t)
	for _, n := range []int{20_001, 5*tuning.Chunk + 1} {
		testLayers[uint16](t, n)
		testLayers[int32](t, n)
		testLayers[float32](t, n)
		testLayers[uint64](t, n)
		testLayers[float64](t, n)
	}
}

func testLayers[E number](t *testing.T, n int) {
	x, least := layered[E](n, 8, 3), n
	if active.K32.ExtractDictionary == nil { // few enough to strain, after some splits
		x, least = layered[E](n, 3, 3), n/4
	}
	_, want, err := expected(x)
	m := metered(func() { err = errors.Join(err, gives("Sort", Sort, x, want)) })
	err = errors.Join(err, gives("SortDescending", SortDescending, x, reversed(want)),
		checkPartial("PartialSort", PartialSort, x, want, n*7/8), checkSelect(x, want, []int{5, n / 2, n - 5}))
	if err != nil || m.keys["pluck"]+m.keys["strain"] <= least {
		t.Errorf("%T, n=%d: %v; passes %v", x, n, err, m.keys)
	}
}

// TestGleanEdges has small counts with a tail, next to each end of the keys and to zero, in
// steps of several sizes. A few lie between the steps, or below the sample.
func TestGleanEdges(t *testing.T) {
	if active.K32.ExtractWideRange == nil {
		t.Skip("this tier does not glean")
	}
	testGleanEdges[int16](t)
	testGleanEdges[uint16](t)
	testGleanEdges[uint32](t)
	testGleanEdges[float32](t)
	testGleanEdges[int64](t)
	testGleanEdges[float64](t)
}

func testGleanEdges[E number](t *testing.T) {
	const n = 20_003
	w, gleaned := 8*raw.Size[E](), 0
	counts, x := pattern.Make[uint64]("scores", n, 1), make([]E, n)
	for _, edge := range []uint64{0, 1 << (w - 1)} {
		for _, shift := range []int{0, 3, w - 7, w - 4} {
			for _, below := range []uint64{0, 1, 9} {
				for i, c := range counts {
					bits := edge + (c+uint64(i%3)-below)<<shift
					x[i] = pattern.FromBits[E](bits + []uint64{1, ^uint64(0) << shift, 77 << shift, 0}[min(i%997, 3)])
				}
				m, err := bothWays(x)
				if gleaned += m.keys["glean"]; err != nil {
					t.Errorf("%T, %d steps of %d bits below %x: %v", x, below, shift, edge, err)
				}
			}
		}
	}
	if gleaned < 16*n {
		t.Errorf("%T: only %d keys were gleaned", x, gleaned)
	}
}

// TestPluckAgainstTheSampler plants pairs of fresh keys wherever the next sample will look, so
// that each pluck takes out next to nothing, until the hoard is full.
func TestPluckAgainstTheSampler(t *testing.T) {
	needPluck(t)
	const n, w = 80_000, 64
	x := pattern.Make[int64]("uniform", n, 1)
	want, r := slices.Clone(x), rand.New(rand.NewPCG(1, 2))
	m := metered(func() {
		scratch.With(func(a scratch.Arena) {
			var e engine[int64]
			e.init(active.K64, x, keys.Codec[int64]{}, nil, a)
			whole := wholeSpan(n, e.codec)
			for e.start(&whole); len(e.pending) > 0; e.step() {
				if top := e.pending[len(e.pending)-1]; top.plucked == 0 && top.len() > n*3/4 {
					rest := x[top.start:top.end]
					for pair := range slices.Chunk(sampled(len(rest)), 2) {
						key := top.lo + int64(r.Uint64N(keys.Span(top.lo, top.hi)))
						for _, i := range pair {
							want[slices.Index(want, rest[i])], rest[i] = key, key
						}
					}
				}
			}
		})
	})
	slices.Sort(want)
	if err := check.Same(x, want); err != nil {
		t.Error(err)
	}
	if fits := tuning.Hoarded / (tuning.LargeSample / 2); m.passes(n, "pluck") < float64(fits)-0.5 || m.passes(n) > w {
		t.Errorf("want %d plucks of each key and at most %d passes; got %v", fits, w, m.keys)
	}
}

// TestPluckedSpanStays starts a crew with one span, so that a worker is idle while another
// has plucked it. What waits in that one's hoard cannot be handed over.
func TestPluckedSpanStays(t *testing.T) {
	needPluck(t)
	x := layered[float32](8*tuning.ParallelGrain, 8, 1)
	_, want, err := expected(x)
	err = errors.Join(err, gives("crew", func(x []float32) {
		k := *active.K32
		c := crew[int32]{&k, raw.View[int32](x), keys.NewCodec[int32](keys.Float, keys.Ascending), team.NewQueue[span[int32]](2)}
		var first sync.Once
		k.ExtractDictionary = func(counts []uint32, rest, x []int32, products *[kernel.Slots]int32, codes *[kernel.Slots]byte, multiplier int32, packed []byte) int {
			first.Do(func() {
				for !c.queue.Hungry() {
					runtime.Gosched()
				}
			})
			return active.K32.ExtractDictionary(counts, rest, x, products, codes, multiplier, packed)
		}
		c.queue.Put(wholeSpan(len(x), c.codec))
		team.Run(2, func(int) { c.work() })
	}, x, want))
	if err != nil {
		t.Error(err)
	}
}
