package sample

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/scratch"
)

// TestSurvey wants each estimate within a factor of two, for the keys that it is meant for.
func TestSurvey(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{2000, 50_000} {
		for _, c := range []struct {
			name     string
			key      func() float64
			estimate func(*Survey) int
		}{
			{"one", func() float64 { return 1 }, (*Survey).Values},
			{"forty", func() float64 { return float64(r.IntN(40)) }, (*Survey).Values},
			{"hundreds", func() float64 { return float64(r.IntN(300)) }, (*Survey).Values},
			{"long tail", func() float64 { return math.Floor(math.Pow(r.Float64(), -2)) }, (*Survey).TailValues},
		} {
			x := make([]int64, n)
			for i := range x {
				x[i] = int64(math.Float64bits(c.key() / 10))
			}
			var s Sample[int64]
			scratch.With(func(a scratch.Arena) {
				got, want := c.estimate(s.Survey(x, a)), len(slices.Compact(slices.Sorted(slices.Values(x))))
				if got > 2*want || want > 2*got {
					t.Errorf("%s, n=%d: estimated %d of %d", c.name, n, got, want)
				}
			})
		}
	}
}
