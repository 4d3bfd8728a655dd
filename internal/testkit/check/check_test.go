package check

import (
	"math"
	"testing"
)

func TestSameComparesBits(t *testing.T) {
	nan, negativeZero := math.NaN(), math.Copysign(0, -1)
	if err := Same([]float64{nan, 0}, []float64{nan, 0}); err != nil {
		t.Errorf("identical slices: %v", err)
	}
	for _, other := range [][]float64{{nan, negativeZero}, {-nan, 0}, {nan}} {
		if Same([]float64{nan, 0}, other) == nil {
			t.Errorf("%v passes for [NaN 0]", other)
		}
	}
}

func TestSortedNoticesOrderAndLostElements(t *testing.T) {
	before := DigestOf([]int16{3, 0, 2, 2})
	if err := Sorted([]int16{0, 2, 2, 3}, before); err != nil {
		t.Errorf("the right result: %v", err)
	}
	for _, wrong := range [][]int16{{0, 2, 3, 2}, {0, 2, 3, 3}, {2, 2, 3}, {1, 1, 2, 3}} {
		if Sorted(wrong, before) == nil {
			t.Errorf("%v passes", wrong)
		}
	}
}
