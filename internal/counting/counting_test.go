package counting

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
)

// TestRunsAreSpreadOverTables has too many values for that to pay on scattered keys.
func TestRunsAreSpreadOverTables(t *testing.T) {
	const values, room = 2048, kernel.Tables * (2048 + stagger)
	for _, c := range []struct {
		name             string
		n, run, room     int
		collides, spread bool
	}{
		{"runs", 20_000, 50, room, false, true},
		{"common keys", 20_000, 1, room, true, true},
		{"scattered", 20_000, 1, room, false, false},
		{"too short to repay it", 4000, 50, room, true, false},
		{"no room", 20_000, 50, room - 2*stagger, true, false},
	} {
		r, x, want := rand.New(rand.NewPCG(1, 2)), make([]int32, c.n), make([]uint32, values)
		for run := range slices.Chunk(x, c.run) {
			v := r.Int32N(values)
			for i := range run {
				run[i] = v
				want[v]++
			}
		}
		k, spread := kernel.New[int32](nil), false
		plain := k.TableHistogram
		k.TableHistogram = func(counts []uint32, x []int32, lo int32, shift, mask, stride int) {
			spread = stride > 0
			plain(counts, x, lo, shift, mask, stride)
		}
		got := tally(k, x, 0, 0, values-1, c.collides, slices.Repeat([]uint32{7}, c.room))
		if right := slices.Equal(got, want); !right || spread != c.spread {
			t.Errorf("%s: right counts %v, spread %v; want spread %v", c.name, right, spread, c.spread)
		}
	}
}
