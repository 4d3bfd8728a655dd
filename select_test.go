package bsort

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/tuning"
)

func checkSelection[E number](in input) error {
	x := makeInput[E](in)
	_, sorted, err := expected(x)
	r := rand.New(rand.NewPCG(in.seed, 1))
	if len(x) > 0 {
		for _, count := range []int{1, 3, tuning.MaxRanks + 1} {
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
