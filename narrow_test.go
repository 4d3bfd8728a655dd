package bsort

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/tuning"
)

// TestNarrowsPart has keys that would fit 16 bits but for some, with those on either side of the cut.
func TestNarrowsPart(t *testing.T) {
	n := leaf.MaxMedium(active.K32)
	if n == 0 {
		t.Skip("this tier has no networks")
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name         string
		least, step  int32
		largeInEvery int
	}{
		{"a few large", 0, 1, 500},
		{"a long tail", 0, 1, 6},
		{"negative", math.MinInt32, 1, 50},
		{"multiples of 64", -4096, 64, 50},
	} {
		x := make([]int32, n)
		for i := range x {
			// Runs of near neighbours rule out a digit leaf.
			steps := int32(i/32*7919%60_000 + r.IntN(64))
			if r.IntN(c.largeInEvery) == 0 {
				steps = 1<<16 + r.Int32N(1<<24)
			}
			x[i] = c.least + steps*c.step
		}
		x[1], x[n/3], x[n/2+1] = c.least, c.least+1<<16*c.step, c.least+(1<<16-1)*c.step
		m, err := bothWays(x)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		}
		// In descending order the large keys come first, and nothing is narrowed. With few lanes, a
		// digit leaf may take it all.
		if tuning.PrefersMedium(active.K32.Lanes) && (m.passes(n, "narrow") < 0.75 || m.passes(n, "split") > 1.2) {
			t.Errorf("%s: got %v", c.name, m.keys)
		}
	}
}

// TestShortSlicesNarrow has slices that are sorted without a sample. One far key, which the look
// at four misses, must keep them wide.
func TestShortSlicesNarrow(t *testing.T) {
	if active.K64.Lanes != 4 {
		t.Skip("this tier does not narrow both widths without a sample")
	}
	testShortSlicesNarrow[int64](t, 129, -500)
	testShortSlicesNarrow[uint64](t, 512, 1<<63+500)
	testShortSlicesNarrow[float64](t, 300, 1)
	testShortSlicesNarrow[int32](t, 257, -500)
	testShortSlicesNarrow[float32](t, 1000, -2000)
}

func testShortSlicesNarrow[E number](t *testing.T, n int, least E) {
	x := make([]E, n)
	for i, v := range rand.New(rand.NewPCG(1, 2)).Perm(n) {
		x[i] = least + E(v)
	}
	if m, err := bothWays(x); err != nil || m.passes(2*n, "narrow") < 0.9 {
		t.Errorf("%T: %v; got %v", x, err, m.keys)
	}
	x[1] = pattern.Make[E]("bits", 1, 1)[0]
	if m, err := bothWays(x); err != nil || m.keys["narrow"] > 0 || m.keys["bounds"] != 2*n {
		t.Errorf("%T, with a far key: %v; got %v", x, err, m.keys)
	}
}

// TestShortSlicesNarrowByBits has whole floats of both signs, and unsigned multiples of 1<<40. Their
// low bits agree, but as signed integers they are in the wrong order.
func TestShortSlicesNarrowByBits(t *testing.T) {
	if active.K64.Lanes != 4 {
		t.Skip("this tier does not narrow 64 bits without a sample")
	}
	const n = 300
	floats, unsigned := make([]float64, n), pattern.Make[uint64]("uniform", n, 1)
	for i, v := range unsigned {
		floats[i], unsigned[i] = float64(int8(v)), v>>40<<40
	}
	floats[1] = math.Float64frombits(0x7ff8 << 48)
	mf, errf := bothWays(floats)
	mu, erru := bothWays(unsigned)
	if err := errors.Join(errf, erru); err != nil || mf.passes(2*n, "narrow") < 0.9 || mu.passes(2*n, "narrow") < 0.9 {
		t.Errorf("%v; got %v and %v", err, mf.keys, mu.keys)
	}
}
