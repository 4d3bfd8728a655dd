package bsort

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

func checkSort[E number](in input) error {
	x := makeInput[E](in)
	total, sorted, err := expected(x)
	err = errors.Join(err, gives("Sort", Sort, x, sorted), gives("SortDescending", SortDescending, x, reversed(sorted)))
	switch {
	case keys.ClassOf[E]() != keys.Float:
		return err
	case raw.Size[E]() == 4:
		return errors.Join(err, checkTotalOrder(raw.View[float32](x), raw.View[float32](total)))
	}
	return errors.Join(err, checkTotalOrder(raw.View[float64](x), raw.View[float64](total)))
}

func checkTotalOrder[E float32 | float64](x, total []E) error {
	descending := slices.Clone(x)
	reference.Sort(descending, false)
	return errors.Join(
		gives("SortTotalOrder", SortTotalOrder, x, total),
		gives("SortTotalOrderDescending", SortTotalOrderDescending, x, descending))
}

func sortCheck(s suite, in input) error { return s.sort(in) }

func TestSortShort(t *testing.T) {
	eachInput(t, allSuites, upTo(34, 47, 48, 63, 64, 65, 100, 127, 128, 129, 255, 256, 257, 300, 513, 769), sortCheck)
}

func TestSortLong(t *testing.T) {
	eachInput(t, coreSuites, []int{1025, 2500, 4097, 20_011, 70_001}, sortCheck)
}

// TestMixtures has many different distributions, which reach combinations of routes that no named
// pattern does.
func TestMixtures(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for seed := range *mixtures {
			s, n := coreSuites[2+seed%8], 130+seed*7919%(200<<(seed/8%6))
			if in := (input{pattern: "mixture", n: n, seed: uint64(seed)}); !skip(seed, n) {
				if err := s.sort(in); err != nil {
					t.Fatalf("%s, %v: %v", s.name, in, err)
				}
			}
		}
	})
}

var mixtures = flag.Int("mixtures", 1500, "the number of seeds that TestMixtures tries")

// TestFlagsUndoOrder has two values that descend, but for a stray and then a third value.
// Counting them fails late, and has by then undone the order that was found first.
func TestFlagsUndoOrder(t *testing.T) {
	const n = 140_000
	x := slices.Concat(slices.Repeat([]int32{9}, n/2+100), slices.Repeat([]int32{4}, n/2-100))
	x[n-300], x[n-1] = 9, 6
	want := slices.Sorted(slices.Values(x))
	eachTier(t, func(t *testing.T) {
		parallel := func(x []int32) { SortParallel(x, 2) }
		if err := errors.Join(gives("Sort", Sort, x, want), gives("SortParallel", parallel, x, want)); err != nil {
			t.Error(err)
		}
	})
}

func checkSelection[E number](in input) error {
	x := makeInput[E](in)
	_, sorted, err := expected(x)
	r := rand.New(rand.NewPCG(in.seed, 1))
	if len(x) > 0 {
		for _, count := range []int{1, 3, maxRanks + 1} {
			ranks := []int{[]int{0, len(x) - 1, len(x) / 2, r.IntN(len(x))}[r.IntN(4)]}
			for len(ranks) < count {
				ranks = append(ranks, r.IntN(len(x)))
			}
			err = errors.Join(err, checkSelect(x, sorted, ranks))
		}
	}
	for _, k := range []int{min(1+r.IntN(16), len(x)), min(r.IntN(200), len(x)), r.IntN(len(x) + 1)} {
		err = errors.Join(err,
			checkPartial("PartialSort", PartialSort, x, sorted, k),
			checkPartial("PartialSortDescending", PartialSortDescending, x, reversed(sorted), k))
	}
	return err
}

// checkSelect wants the right element at each rank, and the right multiset
// between one rank and the next.
func checkSelect[E number](x, sorted []E, ranks []int) error {
	got, passed := slices.Clone(x), slices.Clone(ranks)
	Select(got, passed...)
	if !slices.Equal(passed, ranks) {
		return errors.New("Select changed its ranks")
	}
	cuts := []int{0, len(x)}
	for _, rank := range ranks {
		cuts = append(cuts, rank, rank+1)
	}
	slices.Sort(cuts)
	for i, end := range cuts[1:] {
		if start := cuts[i]; check.DigestOf(got[start:end]) != check.DigestOf(sorted[start:end]) {
			return fmt.Errorf("Select%v: wrong elements in [%d:%d]", ranks, start, end)
		}
	}
	return nil
}

func checkPartial[E number](name string, sort func([]E, int), x, want []E, k int) error {
	got := slices.Clone(x)
	sort(got, k)
	if err := check.Same(got[:k], want[:k]); err != nil {
		return fmt.Errorf("%s, k=%d: %w", name, k, err)
	}
	if check.DigestOf(got) != check.DigestOf(x) {
		return fmt.Errorf("%s, k=%d: the other elements changed", name, k)
	}
	return nil
}

func TestSelection(t *testing.T) {
	eachInput(t, coreSuites, []int{0, 1, 2, 9, 70, 300, 2500, 33_000}, func(s suite, in input) error { return s.selection(in) })
}

// TestSelectWithRanksInsideX passes ranks that move as x is rearranged.
func TestSelectWithRanksInsideX(t *testing.T) {
	x := rand.New(rand.NewPCG(1, 2)).Perm(5000)
	ranks := slices.Clone(x[:3])
	Select(x, x[:3]...)
	for _, rank := range ranks {
		if x[rank] != rank {
			t.Errorf("x[%d] = %d", rank, x[rank])
		}
	}
}

func TestSorted(t *testing.T) {
	x := pattern.MakeText("paths", 100, 1)
	if got := Sorted(slices.Values(x)); !slices.Equal(got, slices.Sorted(slices.Values(x))) {
		t.Errorf("got %q", got)
	}
	if got := Sorted(slices.Values([]int{})); got != nil {
		t.Errorf("got %#v for an empty sequence", got)
	}
}

// TestTopBitMissedByTheSample has floats and unsigned integers whose top bit is clear, but for a few.
// Those, and NaNs, must still end in their places.
func TestTopBitMissedByTheSample(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, rare := range [][]uint64{{1 << 63}, {0x7ff8 << 48}, {math.MaxUint64, 0xbff0 << 48, 0x7ff0<<48 + 1, 0xc000 << 48}} {
			x := pattern.Make[float64]("lognormal", 9000, 1)
			copy(raw.View[uint64](x[3001:]), rare)
			_, want, err := expected(x)
			unsigned := raw.View[uint64](x)
			if err = errors.Join(err, gives("Sort", Sort, x, want), gives("Sort", Sort, unsigned, slices.Sorted(slices.Values(unsigned)))); err != nil {
				t.Errorf("with %x: %v", rare, err)
			}
		}
	})
}

// TestOrderOfNaNs states the order that the documentation of Sort gives.
func TestOrderOfNaNs(t *testing.T) {
	want := raw.View[float32]([]uint32{0x7f800001, 0x7fc00000, 0xffffffff, 0xffc00000, 0xff800001, 0xff800000})
	if err := gives("Sort", Sort, reversed(want), want); err != nil {
		t.Error(err)
	}
}
