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
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// fewWords stands for the scratch memory, so that short slices are partitioned too.
const fewWords = 512

func newScratch(n int) *Scratch {
	words := make([]int64, n)
	return &Scratch{Words: words, Sort: func(start, end int) { slices.Sort(words[start:end]) }}
}

// A meter counts the digits that are taken of strings, and the bytes that those read.
type meter struct{ digits, bytes int }

// sorterOf returns a sorter of all of x, whose work goes to the meter.
func sorterOf[E Element](x []E, m *meter) *Sorter[E] {
	rows := kernel.NewRowSet(tier.Available())
	digits := rows.TextDigits
	rows.TextDigits = func(words []int64, elements, pivot []byte, stride, depth, bytes, rowBits int) {
		for _, row := range words {
			m.digits++
			m.bytes += kernel.CommonPrefix(raw.StringAt(elements, int(row)*stride)[depth:], raw.String(pivot[depth:])) + bytes
		}
		digits(words, elements, pivot, stride, depth, bytes, rowBits)
	}
	engine := &refine.Engine{Words: kernel.New[int64](tier.Available()), Rows: rows}
	return &Sorter[E]{Engine: engine, X: x, Goal: plan.Goal{End: len(x)}}
}

// checkWork sorts x with a budget of bad steps.
// It fails if that reads more than a few times n log n bytes and those that tell the strings apart.
func checkWork(t *testing.T, name string, x []string, budget int, descending bool) {
	want := slices.Sorted(slices.Values(x))
	bound := 8 * len(x) * bits.Len(uint(len(x)))
	for i := 1; i < len(want); i++ {
		bound += kernel.CommonPrefix(want[i-1], want[i])
	}
	if descending {
		slices.Reverse(want)
	}
	var m meter
	s := sorterOf(x, &m)
	s.Descending = descending
	s.sortPart(part{end: len(x), budget: budget}, newScratch(fewWords), nil)
	if !slices.Equal(x, want) {
		t.Errorf("%s, budget %d: not sorted", name, budget)
	} else if m.bytes < len(x) || m.bytes > bound*(2+8*kernel.Bit(budget == 0)) {
		t.Errorf("%s, budget %d: read %d bytes, for a bound of %d", name, budget, m.bytes, bound)
	}
}

func TestWorkIsBounded(t *testing.T) {
	for i, name := range pattern.Texts {
		checkWork(t, name, pattern.MakeText(name, 3000, 1), maxBadSteps, i%2 == 0)
		checkWork(t, name, pattern.MakeText(name, 1500, 2), 0, i%2 == 1)
	}
}

// TestEasyInputTakesFewDigits gives a budget of digits for each string to every input that has a shortcut.
func TestEasyInputTakesFewDigits(t *testing.T) {
	const n = 4000
	r := rand.New(rand.NewPCG(1, 2))
	paths := func() []string { return pattern.MakeText("paths", n, 1) }
	strays := slices.Sorted(slices.Values(paths()))
	for range n / 100 {
		strays[r.IntN(n)] = strays[r.IntN(n)]
	}
	reversed := slices.Clone(strays)
	slices.Reverse(reversed)
	prefixed := paths()
	for i := range prefixed {
		prefixed[i] = strings.Repeat("shared", 100) + prefixed[i]
	}
	for name, c := range map[string]struct {
		x      []string
		budget float64
	}{
		"strays":          {strays, 0.1},
		"reversed strays": {reversed, 0.1},
		"few":             {pattern.MakeText("few", n, 1), 0},
		"a long prefix":   {prefixed, 4},
		"staircase":       {pattern.MakeText("staircase", n, 1), 3},
	} {
		var m meter
		s, want := sorterOf(c.x, &m), slices.Sorted(slices.Values(c.x))
		s.Sort(s.RunEnd(0), newScratch(2*n))
		if !slices.Equal(c.x, want) || float64(m.digits)/n > c.budget {
			t.Errorf("%s: not sorted, or %.2f digits for each string, over the budget of %v", name, float64(m.digits)/n, c.budget)
		}
	}
}

// TestSelectionPrunes wants one rank, past the first digit, to take under half the digits of a sort.
func TestSelectionPrunes(t *testing.T) {
	for _, n := range []int{minSelected, 20_000} {
		var whole, selected meter
		x, y := pattern.MakeText("paths", n, 1), pattern.MakeText("paths", n, 1)
		all, one := sorterOf(x, &whole), sorterOf(y, &selected)
		one.Goal = plan.Goal{Ranks: []int{n / 3}}
		all.Sort(1, newScratch(minSelected))
		one.Sort(1, newScratch(minSelected))
		if y[n/3] != x[n/3] || selected.digits-n > (whole.digits-n)/2 {
			t.Errorf("n=%d: wrong string, or %d digits against %d for a sort", n, selected.digits, whole.digits)
		}
	}
}

// TestScratchHoldsNoPointers looks for the address of a string in the words, where the collector would not see it.
func TestScratchHoldsNoPointers(t *testing.T) {
	for _, n := range []int{100, 1000, 3000} {
		x, scratch := pattern.MakeText("paths", n, 1), newScratch(8*n)
		addresses := map[uintptr]bool{}
		for _, s := range x {
			addresses[raw.Address(&raw.Bytes(s)[0])] = true
		}
		s := sorterOf(x, new(meter))
		s.Sort(s.RunEnd(0), scratch)
		if slices.ContainsFunc(raw.View[uintptr](scratch.Words[n:]), func(word uintptr) bool { return addresses[word] }) {
			t.Errorf("n=%d: a string was copied to the scratch memory", n)
		}
	}
}

// TestWorkAgainstTheSampler follows the sort step by step, and puts the least strings that are left wherever its next sample will look.
// With short strings it builds for plain digits, and with long ones for those against a pivot.
func TestWorkAgainstTheSampler(t *testing.T) {
	const n, maxSteps = 20_000, maxBadSteps + 8
	for _, padding := range []string{"", strings.Repeat("-", 40)} {
		var m meter
		r, s := rand.New(rand.NewPCG(1, 2)), sorterOf(make([]string, n), &m)
		for i := range s.X {
			s.X[i] = string([]byte{0xff, byte(r.Uint32()), byte(r.Uint32())})
		}
		p, scratch, steps := part{end: n, budget: maxBadSteps}, newScratch(fewWords), 0
		for ; p.len() > fewWords; steps++ {
			picker := sample.NewPicker(blockRows, p.len())
			for i := 0; i < blockRows && p.budget > 0; i, picker = i+1, picker.Next() {
				s.X[p.start+picker.Index()] = string([]byte{byte(steps)}) + padding + string([]byte{byte(i)})
			}
			b := chooseBuckets(s.Engine, s.text(p.start, p.end), p, scratch)
			distribute(&b, s.X[p.start:p.end], make([]uint8, 2*blockRows))
			p = part{}
			for i := range b.len {
				if next := b.part(i); next.len() > p.len() {
					p = next
				}
			}
		}
		if p.budget > 0 || steps > maxSteps || m.bytes > 8*n*maxSteps {
			t.Errorf("%d steps read %d bytes, and left a budget of %d", steps, m.bytes, p.budget)
		}
	}
}

// TestPartitionKeepsOrTakesNumbersAgain sorts with room for every bucket number, and without.
func TestPartitionKeepsOrTakesNumbersAgain(t *testing.T) {
	const most = 8*(fewWords-blockRows) - kernel.ClassifyStep
	for i, name := range pattern.Texts {
		for _, n := range []int{most, most + 1} {
			x, ids := pattern.MakeText(name, n, 3), make([][12]byte, n)
			for j := range ids {
				copy(ids[j][:], x[j])
			}
			checkWork(t, name, x, maxBadSteps, i%2 == 1)
			want := slices.SortedFunc(slices.Values(ids), func(a, b [12]byte) int { return bytes.Compare(a[:], b[:]) })
			sorterOf(ids, new(meter)).sortPart(part{end: n, budget: i % 2}, newScratch(fewWords), nil)
			if !slices.Equal(ids, want) {
				t.Errorf("%s, n=%d: arrays are not sorted", name, n)
			}
		}
	}
}

// TestCopiesOfSlicesKeepTheirCapacities has slices that differ in nothing else, so none may stand for another.
func TestCopiesOfSlicesKeepTheirCapacities(t *testing.T) {
	data, x, capacities := []byte("ba  "), [][]byte{}, map[int]int{}
	for i := range 600 {
		x = append(x, data[i%2:][:1:1+i%3])
		capacities[1+i%3]++
	}
	s := sorterOf(x, new(meter))
	s.Sort(s.RunEnd(0), newScratch(fewWords))
	for _, b := range x {
		capacities[cap(b)]--
	}
	if !slices.IsSortedFunc(x, bytes.Compare) || capacities[1] != 0 || capacities[2] != 0 {
		t.Errorf("not sorted, or the capacities changed by %v", capacities)
	}
}
