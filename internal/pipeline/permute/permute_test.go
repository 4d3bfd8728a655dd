package permute

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/guard"
)

var prefetch = kernel.NewRowSet(tier.Available()).Prefetch

func identity(n int) []int64 {
	rows := make([]int64, n)
	for i := range rows {
		rows[i] = int64(i)
	}
	return rows
}

// ways has every way to apply any permutation. Those that are not listed in keepRows may overwrite it.
var (
	ways = map[string]func(x, rows []int64){
		"from a copy":   func(x, rows []int64) { Apply(prefetch, x, rows, make([]int64, len(x))) },
		"in place":      func(x, rows []int64) { Apply(prefetch, x, rows, nil) },
		"over the rows": func(x, rows []int64) { ThroughWords(prefetch, x, rows, rows) },
		"through words": func(x, rows []int64) { ThroughWords(prefetch, x, rows, make([]int64, len(x))) },
		"WithoutHeap":   func(x, rows []int64) { WithoutHeap(prefetch, x, rows) },
	}
	keepRows = []string{"from a copy", "in place", "through words"}
)

// TestMovesOnlyWhatItMust shuffles the start of a slice, whose rest is read-only.
func TestMovesOnlyWhatItMust(t *testing.T) {
	const fixed = 1 << 14
	r, region := rand.New(rand.NewPCG(1, 2)), guard.New(t, 8*(100_000+fixed))
	for name, apply := range ways {
		for _, n := range []int{0, 1, 2, 3, 50, 128, 129, 1024, 1025, 100_000} {
			for _, length := range []int{n, n + fixed} {
				want := identity(length)
				r.Shuffle(max(n-1, 0), func(i, j int) { want[i+1], want[j+1] = want[j+1], want[i+1] })
				x, rows := guard.Place(region, identity(length), false), slices.Clone(want)
				region.ReadOnlyBetween(8*n, len(region.Bytes), func() { apply(x, rows) })
				if !slices.Equal(x, want) || slices.Contains(keepRows, name) && !slices.Equal(rows, want) {
					t.Errorf("%s, %d of %d: wrong result, or the rows changed", name, n, length)
				}
			}
		}
	}
}

func TestApplyReturnsTheRoomThatItWrote(t *testing.T) {
	x, room := []string{"a", "b", "c", "d"}, make([]string, 4)
	clear(Apply(prefetch, x, []int64{0, 2, 1, 3}, room))
	if !slices.Equal(x, []string{"a", "c", "b", "d"}) || !slices.Equal(room, make([]string, 4)) {
		t.Errorf("got %q, and left %q in the room", x, room)
	}
}

func TestThroughWordsWithNarrowElements(t *testing.T) {
	x := []int16{10, 11, 12, 13, 14, 15}
	rows := []int64{0, 5, 3, 4, 2, 1}
	ThroughWords(prefetch, x, rows, rows)
	if !slices.Equal(x, []int16{10, 15, 13, 14, 12, 11}) {
		t.Errorf("got %v", x)
	}
}

func TestAroundOutliers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for turn := range 2000 {
		n := 1 + r.IntN(60)
		moved := r.Perm(n)[:min(turn%7, n)]
		isOutlier := func(row int64) bool { return slices.Contains(moved, int(row)) }
		rows := slices.DeleteFunc(identity(n), isOutlier)
		for _, row := range moved {
			rows = slices.Insert(rows, r.IntN(len(rows)+1), int64(row))
		}
		var outliers []int64
		for i, row := range slices.Backward(rows) {
			if isOutlier(row) {
				outliers = append(outliers, int64(i))
			}
		}

		x := identity(n)
		AroundOutliers(x, rows, outliers, make([]int64, len(outliers)))
		if !slices.Equal(x, rows) {
			t.Fatalf("got %v, want %v", x, rows)
		}

		// In short pieces too, each element that is out of place must move exactly once.
		x = identity(n)
		shiftStretches(rows, outliers, 3, func(to, from, n int) {
			if n > 3 || to == from {
				t.Fatalf("moved %d elements from %d to %d", n, from, to)
			}
			copy(x[to:to+n], x[from:])
		})
		for i, row := range rows {
			if x[i] != row && !isOutlier(row) {
				t.Fatalf("in pieces: got %v, want %v", x, rows)
			}
		}
	}
}
