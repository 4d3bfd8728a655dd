package sample

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/tier"
)

// TestStats compares each statistic with a plain count, on samples that are the whole input.
func TestStats(t *testing.T) {
	r, k := rand.New(rand.NewPCG(1, 2)), kernel.New[int64](tier.Available())
	for round := range 400 {
		x, s := make([]int16, []int{Small, Large}[round%2]), Stats{Keys: make([]int64, Large)}
		copies, descents, pairs, values := map[int64]int{}, 0, 0, 1+r.IntN(1<<r.IntN(8))
		for i := range x {
			x[i] = int16(r.IntN(values) * 4)
			descents, pairs = descents+kernel.Bit(i > 0 && x[i] > x[i-1]), pairs+copies[^int64(x[i])]
			copies[^int64(x[i])]++
		}
		Take(&s, k, x, keys.Codec[int16]{Flip: -1}, len(x))
		repeated := 0
		for key, n := range copies {
			repeated += kernel.Bit(n > 1)
			if i := slices.Index(s.Keys, key); i < 0 || s.Copies(i) != n {
				t.Fatalf("%v: %v lacks %d copies of %d", x, s.Keys, n, key)
			}
		}
		median, n := s.Median()
		collides := s.Ties() > 1 && 2*pairs*values > len(x)*(len(x)-1)
		if !slices.IsSorted(s.Keys) || s.Descents != descents || s.Distinct != len(copies) || s.Repeated != repeated ||
			n != copies[median] || s.Collides(values) != collides || s.Distinct > 1 && s.Shared() < 2 {
			t.Fatalf("%v: got %+v", x, s)
		}
	}
}

func TestPivotPartsCopies(t *testing.T) {
	for want, sorted := range map[int64][]int32{5: {5, 5, 5, 9}, 8: {5, 9, 9, 9}, 6: {1, 5, 7, 9}, 3: {3, 3, 3, 3}} {
		if got := Pivot(sorted, 2); got != want {
			t.Errorf("%v: got %d, want %d", sorted, got, want)
		}
	}
}
