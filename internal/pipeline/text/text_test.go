package text

import (
	"bytes"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

var engine = refine.Engine{Sort: func(words []int64, _ int) { slices.Sort(words) }, Kernels: kernel.New[int64](tier.Available()), Rows: kernel.NewRowSet(tier.Available())}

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
// wherever its next sample will look. With short strings it builds for plain digits, and with long ones for
// those against a pivot.
func TestWorkAgainstTheSampler(t *testing.T) {
	const n, maxSteps = 20_000, maxBadSteps + 8
	for _, padding := range []string{"", strings.Repeat("-", 40)} {
		r, work := rand.New(rand.NewPCG(1, 2)), 0
		s := Sorter[string]{Engine: &engine, X: make([]string, n), Work: &work}
		for i := range s.X {
			s.X[i] = string([]byte{0xff, byte(r.Uint32()), byte(r.Uint32())})
		}
		p, words, steps := part{end: n, budget: maxBadSteps}, make([]int64, fewWords), 0
		for ; p.len() > fewWords; steps++ {
			picker := sample.NewPicker(blockRows, p.len())
			for i := 0; i < blockRows && p.budget > 0; i, picker = i+1, picker.Next() {
				s.X[p.start+picker.Place()] = string([]byte{byte(steps)}) + padding + string([]byte{byte(i)})
			}
			var b buckets
			s.partition(&b, p, words)
			p = part{}
			for i := range b.len {
				if next := b.part(i); next.len() > p.len() {
					p = next
				}
			}
		}
		if p.budget > 0 || steps > maxSteps || work > 8*n*maxSteps {
			t.Errorf("%d steps read %d bytes, and left a budget of %d", steps, work, p.budget)
		}
	}
}

// TestPartitionKeepsOrTakesNumbersAgain sorts with room for every bucket number, and without.
func TestPartitionKeepsOrTakesNumbersAgain(t *testing.T) {
	for i, name := range pattern.Texts {
		for _, n := range []int{8*(fewWords-blockRows) - kernel.ClassifyStep, 8*(fewWords-blockRows) - kernel.ClassifyStep + 1} {
			x, ids := pattern.MakeText(name, n, 3), make([][12]byte, n)
			for j := range ids {
				copy(ids[j][:], x[j])
			}
			checkWork(t, name, x, maxBadSteps, i%2 == 1)
			compare := func(a, b [12]byte) int { return bytes.Compare(a[:], b[:]) }
			want, s := slices.SortedFunc(slices.Values(ids), compare), Sorter[[12]byte]{Engine: &engine, X: ids}
			if s.sortPart(part{end: n, budget: i % 2}, make([]int64, fewWords), nil); !slices.Equal(ids, want) {
				t.Errorf("%s, n=%d: arrays are not sorted", name, n)
			}
		}
	}
}
