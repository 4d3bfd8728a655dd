package kerneltest

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/tier"
)

func TestEachTierRunsAllThatAreAvailable(t *testing.T) {
	var ran []tier.Tier
	EachTier(t, func(_ *testing.T, tier tier.Tier) { ran = append(ran, tier) })
	for _, want := range tier.Available() {
		if !slices.Contains(ran, want) {
			t.Errorf("%v did not run", want)
		}
	}
}

func TestSortedFollowsTheCodec(t *testing.T) {
	x := []int16{0, -1, 1}
	got := Sorted(x, keys.NewCodec[int16](keys.Unsigned, keys.Descending))
	if !slices.Equal(got, []int16{-1, 1, 0}) || x[0] != 0 {
		t.Errorf("got %v, and the input is now %v", got, x)
	}
}
