package text

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/refine"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/tier"
)

var engine = refine.Engine{Sort: func(words []int64, _ int) { slices.Sort(words) }, Kernels: kernel.New[int64](tier.Available())}

// fewWords stands for the scratch memory, so that short slices are partitioned too.
const fewWords = 512

// checkWork sorts x with a budget of bad steps, and fails if that reads more than a few times
// n log n bytes and those that tell the strings apart.
func checkWork(t *testing.T, name string, x []string, budget int, descending bool) {
	want := slices.Sorted(slices.Values(x))
	bound := 8 * len(x) * bits.Len(uint(len(x)))
	for i := 1; i < len(want); i++ {
		bound += kernel.CommonPrefix(want[i-1], want[i])
	}
	work := 0
	s := Sorter[string]{Engine: &engine, X: x, Descending: descending, Work: &work}
	if s.sortPart(part{end: len(x), budget: budget}, make([]int64, fewWords), nil); descending {
		slices.Reverse(want)
	}
	if !slices.Equal(x, want) {
		t.Errorf("%s, budget %d: not sorted", name, budget)
	} else if work < len(x) || work > bound*(2+8*kernel.Bit(budget == 0)) {
		t.Errorf("%s, budget %d: read %d bytes, for a bound of %d", name, budget, work, bound)
	}
}

func TestWorkIsBounded(t *testing.T) {
	for i, name := range pattern.Texts {
		checkWork(t, name, pattern.MakeText(name, 3000, 1), maxBadSteps, i%2 == 0)
		checkWork(t, name, pattern.MakeText(name, 1500, 2), 0, i%2 == 1)
	}
}

// TestWorkAgainstTheSampler follows the sort step by step, and puts the least strings that are left
// wherever its next sample will look. With short strings it builds for the splits by a digit, and
// with long ones for those by a prefix.
func TestWorkAgainstTheSampler(t *testing.T) {
	const n = 20_000
	for _, padding := range []string{"", strings.Repeat("-", 40)} {
		r, work := rand.New(rand.NewPCG(1, 2)), 0
		s := Sorter[string]{Engine: &engine, X: make([]string, n), Work: &work}
		for i := range s.X {
			s.X[i] = string([]byte{0xff, byte(r.Uint32()), byte(r.Uint32())})
		}
		p, words, steps := part{end: n, budget: maxBadSteps}, make([]int64, fewWords), 0
		for ; p.len() > fewWords; steps++ {
			picker := sample.NewPicker(sample.Large, p.len())
			for i := 0; i < sample.Large && p.budget > 0; i, picker = i+1, picker.Next() {
				s.X[p.start+picker.Place()] = string([]byte{byte(steps)}) + padding + string([]byte{byte(i)})
			}
			parts := s.partition(p, words)
			p = slices.MaxFunc(parts[:], func(a, b part) int { return a.len() - b.len() })
		}
		if p.budget > 0 || steps > maxBadSteps+24 || work > 8*n*(maxBadSteps+24) {
			t.Errorf("%d steps read %d bytes, and left a budget of %d", steps, work, p.budget)
		}
	}
}
