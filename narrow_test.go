package bsort

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bsort/bsort/internal/leaf"
)

// TestNarrowsPart has keys that would fit 16 bits but for some, with those on either side of the cut.
func TestNarrowsPart(t *testing.T) {
	n := leaf.MaxMerged(active.K32)
	if n == 0 {
		t.Skip("this tier has no merges")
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
		// In descending order the large keys come first, and nothing is narrowed.
		if m.passes(n, "narrow") < 0.75 || m.passes(n, "split") > 1.2 {
			t.Errorf("%s: got %v", c.name, m.keys)
		}
	}
}
