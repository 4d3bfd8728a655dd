package presorted

import (
	"cmp"
	"math/bits"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/tuning"
)

// TestSettle tries every input of two values, which proves a network for all inputs.
func TestSettle(t *testing.T) {
	testSettle[Integers](t, keys.NewCodec[int8](keys.Unsigned, keys.Ascending))
	testSettle[Integers](t, keys.NewCodec[int64](keys.Signed, keys.Descending))
	testSettle[Floats](t, keys.NewCodec[int32](keys.Float, keys.Ascending))
	testSettle[Floats](t, keys.NewCodec[int64](keys.Float, keys.Descending))
}

func testSettle[T Integers | Floats, K keys.Key](t *testing.T, c keys.Codec[K]) {
	values := [2]K{c.Decode(keys.Min[K]()), c.Decode(1)}
	for n := range tuning.Cutoff + 4 {
		for ones := range uint(1) << n {
			x, want := make([]K, n), make([]K, n)
			for i := range x {
				x[i], want[i] = values[ones>>i&1], values[min((i+bits.OnesCount(ones))/n, 1)]
			}
			if must := n <= tuning.Cutoff || slices.Equal(x, want); !Settle[T](x, c) {
				if must {
					t.Fatalf("%T, %0*b: gave up", x, n, ones)
				}
				slices.SortFunc(x, func(a, b K) int { return cmp.Compare(c.Encode(a), c.Encode(b)) })
			}
			if !slices.Equal(x, want) {
				t.Fatalf("%T, %0*b: got %v", x, n, ones, x)
			}
		}
	}
}

// TestSettleLeavesSwappedRuns wants no move wasted on two long runs in the wrong order, and a short
// one still inserted.
func TestSettleLeavesSwappedRuns(t *testing.T) {
	sorted := make([]int32, 30)
	for i := range sorted {
		sorted[i] = int32(i)
	}
	for turn, settles := range map[int]bool{2: true, 15: false, 28: true} {
		x := slices.Concat(sorted[turn:], sorted[:turn])
		want := slices.Clone(x)
		if settles {
			want = sorted
		}
		if got := Settle[Integers](x, keys.Codec[int32]{}); got != settles || !slices.Equal(x, want) {
			t.Errorf("turned at %d: got %v and %v", turn, got, x)
		}
	}
}
