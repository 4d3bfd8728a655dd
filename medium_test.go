package bsort

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/tuning"
)

func needBisection(t *testing.T) {
	if !tuning.Bisects(active.K32.Lanes, active.K32.Wide()) {
		t.Skip("this tier does not bisect")
	}
}

// TestMedium has every pattern, class and order, without the steps that would take most of them elsewhere.
func TestMedium(t *testing.T) {
	if leaf.MaxMedium(active.K32) == 0 {
		t.Skip("this tier has no networks")
	}
	testMedium(t, active.K16)
	testMedium(t, active.K32)
	testMedium(t, active.K64)
}

func testMedium[K keys.Key](t *testing.T, k *kernel.Set[K]) {
	r := rand.New(rand.NewPCG(1, 2))
	for i, name := range pattern.All {
		for j, n := range []int{k.MaxNetwork + 1, k.MaxNetwork + 1 + r.IntN(3*k.MaxNetwork), leaf.MaxMedium(k)} {
			if skip(i+j, 0) {
				continue
			}
			want := pattern.Make[K](name, n, 1)
			c := keys.NewCodec[K](keys.Class(r.IntN(2+kernel.Bit(keys.Bits[K]() >= 32))), keys.Order(r.IntN(4)))
			got := slices.Clone(want)
			leaf.Medium(k, got, c)
			if sortByKeys(want, c); !slices.Equal(got, want) {
				t.Errorf("%T, %s, n=%d, %+v: wrong result", got, name, n, c)
			}
		}
	}
}

func sortByKeys[K keys.Key](x []K, c keys.Codec[K]) {
	kernel.Encode(x, c.Neg, c.Flip, c.Add)
	slices.Sort(x)
	kernel.Decode(x, c.Neg, c.Flip, c.Add)
}

// TestBisectionSparesCopies wants the copies of a common key kept from the networks, whether it is the
// least, the greatest or neither.
func TestBisectionSparesCopies(t *testing.T) {
	needBisection(t)
	for _, common := range []int32{math.MinInt32, 0, math.MaxInt32} {
		n := 3 * active.K32.MaxNetwork
		x := pattern.Make[int32]("uniform", n, 1)
		for i, v := range x {
			if v%4 != 0 {
				x[i] = common
			}
		}
		m := metered(func() { leaf.Medium(active.K32, x, keys.Codec[int32]{}) })
		if !slices.IsSorted(x) || m.keys["network"] > n/3 || m.passes(n, "bisect") > 2 || m.keys["merge"] > 0 {
			t.Errorf("%d: got %v", common, m.keys)
		}
	}
}

// TestPartsAreRounded wants few lengths of network in a range with many parts.
func TestPartsAreRounded(t *testing.T) {
	needBisection(t)
	k, lengths := *active.K32, map[int]bool{}
	for i, network := range k.Networks {
		k.Networks[i] = func(dst, src []int32, flip int32) { lengths[len(src)] = true; network(dst, src, flip) }
	}
	x := pattern.Make[int32]("uniform", leaf.MaxMedium(&k), 1)
	if leaf.Medium(&k, x, keys.Codec[int32]{}); !slices.IsSorted(x) || len(lengths) > 4 {
		t.Errorf("wrong order, or too many lengths: %v", lengths)
	}
}

// TestBisectionAgainstTheSampler plants the least keys yet wherever a threshold is drawn from, so that
// each split sheds only a few. Merges must end that.
func TestBisectionAgainstTheSampler(t *testing.T) {
	needBisection(t)
	n, planted := leaf.MaxMedium(active.K32), int32(0)
	x := pattern.Make[int32]("uniform", n, 1)
	for i := range x {
		x[i] = 1<<30 | x[i]&(1<<30-1)
	}
	plant := func(x []int32) {
		for i, step := 0, len(x)/9; i < 9; i++ {
			planted++
			x[i*step+step/2] = planted
		}
	}
	m := metered(func() {
		k, split := active.K32, active.K32.Partition
		k.Partition = func(x []int32, threshold int32, steps int, state *kernel.PartitionState) int {
			low := split(x, threshold, steps, state)
			plant(x[low:])
			return low
		}
		plant(x)
		leaf.Medium(k, x, keys.Codec[int32]{})
	})
	if splits := m.passes(n, "bisect"); !slices.IsSorted(x) || splits < tuning.MaxBisections-1 || splits > tuning.MaxBisections || m.keys["merge"] == 0 {
		t.Errorf("want a sorted slice after %d splits and merges; got %v", tuning.MaxBisections, m.keys)
	}
}
