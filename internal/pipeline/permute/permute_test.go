package permute

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSwapsCarryOutThePermutation(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 200 {
		x := make([]int64, n)
		for i := range x {
			x[i] = int64(i)
		}
		want := slices.Clone(x)
		moved := want[r.IntN(n/2+1) : n-r.IntN(n/2+1)]
		r.Shuffle(len(moved), func(i, j int) { moved[i], moved[j] = moved[j], moved[i] })
		swaps := ToSwaps(slices.Clone(want))
		if Apply(x, swaps); !slices.Equal(x, want) || len(swaps.entries) > len(moved) {
			t.Fatalf("%d swaps gave %v, want %v", len(swaps.entries), x, want)
		}
	}
}
