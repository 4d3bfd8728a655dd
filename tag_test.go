package bsort

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/tuning"
)

// TestTags has floats that a tag leaf takes whole, and those that it must finish in other ways.
func TestTags(t *testing.T) {
	if active.K64.Prefixes == nil {
		t.Skip("this tier has no tag leaf")
	}
	r, lengths, slack := rand.New(rand.NewPCG(1, 2)), []int{1000, 2049, 4096}, 0.0
	if active.K64.Wide() { // which merges fewer, has a digit leaf for more, and retouches by larger networks
		lengths, slack = []int{1100, 2048}, 0.4
	}
	price := func() float64 { return float64(10_000+r.IntN(5000)) / 100 }
	or := func(oneIn int, rare, usual func() float64) func() float64 {
		return func() float64 {
			if r.IntN(oneIn) == 0 {
				return rare()
			}
			return usual()
		}
	}
	of := func(values ...float64) func() float64 { return func() float64 { return values[r.IntN(len(values))] } }
	for _, c := range []struct {
		name         string
		next         func() float64
		moreNetworks [2]float64 // the least and most passes, besides those of the tags
	}{
		{"both signs", r.NormFloat64, [2]float64{0, 0.4}},
		{"both signs and zeros", or(12, of(0), r.NormFloat64), [2]float64{0, 0.4}},
		{"prices and zeros", or(5, of(0), price), [2]float64{0, 0.1}},
		{"both zeros", or(12, of(0, math.Copysign(0, -1)), r.NormFloat64), [2]float64{0, 0.5}},
		{"far strays", or(100, of(math.NaN(), math.Inf(1), math.Inf(-1), 1e300, -1e-300), r.NormFloat64), [2]float64{0, 0.5}},
		{"rounding errors", func() float64 { return float64(r.IntN(400)-200) * (1 + r.Float64()/1e12) }, [2]float64{0.5, 1.2}},
		{"a dense clump", or(14, func() float64 { return 1 + r.Float64()/1e9 }, r.NormFloat64), [2]float64{0, 0.5}},
	} {
		for _, n := range lengths {
			x := make([]float64, n)
			for i := range x {
				x[i] = c.next()
			}
			if c.name == "prices and zeros" { // one tie rules out a digit leaf; more would start a peel
				picked := make([]float64, tuning.Sample)
				for i := range picked[2:] {
					picked[i] = 101 + 3*float64(i)
				}
				plant(x, picked)
			}
			m, err := bothWays(x)
			if more := float64(m.sorted64) / float64(2*n); err != nil || m.passes(2*n, "tag") < 0.9 || more < c.moreNetworks[0] || more > c.moreNetworks[1]+slack {
				t.Errorf("%s, n=%d: %v; got %v", c.name, n, err, m.keys)
			}
		}
	}
}

// TestTagsAgainstTheSampler has a sample that shows nothing of the other keys, which then all get
// the first or the last digit.
func TestTagsAgainstTheSampler(t *testing.T) {
	if active.K64.Prefixes == nil {
		t.Skip("this tier has no tag leaf")
	}
	const n = 2000
	r, x := rand.New(rand.NewPCG(3, 4)), make([]int64, n)
	for i := range x {
		x[i] = int64(r.Uint64())
	}
	for i, at := range sampled(n) {
		x[at] = int64(1+max(i, 3)) << 53 // a few ties rule out a digit leaf
		x[at] += x[at] >> 9
	}
	want := slices.Sorted(slices.Values(x))
	m := metered(func() { sortElements(active.K64, x, keys.Codec[int64]{}, nil) })
	if !slices.Equal(x, want) || m.keys["tag"] < n || m.passes(n, "tag") > 2.1 {
		t.Errorf("got %v", m.keys)
	}
}

// TestTagsTakeAnySample has the small and the large sample of even keys, and of a dense half.
func TestTagsTakeAnySample(t *testing.T) {
	for _, size := range []int{tuning.Sample, tuning.LargeSample} {
		even, clumped := make([]int64, size), make([]int64, size)
		for i := range even {
			even[i] = int64(i+1) << 50
			clumped[i] = min(even[i], even[min(i, size/2)]+int64(i))
		}
		var tagging leaf.Tagging[int64]
		fits := func(s []int64) bool { return tagging.Fit(s, 2000, 0, 1<<57, 0) }
		if !fits(even) || fits(clumped) {
			t.Errorf("%d keys: want only the even ones to fit", size)
		}
	}
}
