package presorted

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/scan"
)

// TestSequenceRepair moves some elements of a sorted slice that has ties. One must be put back with about one
// comparison for each element, and ties must keep their order however many were moved.
func TestSequenceRepair(t *testing.T) {
	type element struct{ key, id int }
	const n = 300
	r, byKey := rand.New(rand.NewPCG(1, 2)), func(a, b element) int { return a.key - b.key }
	for turn := range 1000 {
		x, moved, comparisons := make([]element, n), turn%8, 0
		for i := range x {
			x[i].key = i / (1 + turn%5)
		}
		for range moved {
			scan.Shift(x, r.IntN(n), r.IntN(n))
		}
		for i := range x {
			x[i].id = i
		}
		want := slices.SortedStableFunc(slices.Values(x), byKey)
		s := Sequence{Len: n, Shift: func(from, to int) { scan.Shift(x, from, to) }}
		s.Before = func(i, j int) bool { comparisons++; return x[i].key < x[j].key }
		s.Run = func(end int) int {
			for end++; end < n && !s.Before(end, end-1); {
				end++
			}
			return end
		}
		repaired := s.Repair(s.Run(0))
		if !repaired {
			slices.SortStableFunc(x, byKey)
		}
		if !slices.Equal(x, want) || moved <= 1 && (!repaired || comparisons > n+30) {
			t.Fatalf("turn %d: repaired is %v after %d comparisons, and gave %v", turn, repaired, comparisons, x)
		}
	}
}
