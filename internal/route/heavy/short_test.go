package heavy

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
)

func TestCommonValue(t *testing.T) {
	const trials, n, common = 200, 300, -7
	r := rand.New(rand.NewPCG(1, 2))
	for _, test := range []struct {
		name        string
		percent     int // the share of the common value
		other       func() int64
		least, most int // the trials in which a value is to be found
	}{
		{name: "all different", percent: 0, other: r.Int64, least: 0, most: 0},
		{name: "a third in common", percent: 33, other: r.Int64, least: 0, most: trials / 20},
		{name: "nearly all in common", percent: 95, other: r.Int64, least: trials * 19 / 20, most: trials},
		{name: "two values", percent: 50, other: func() int64 { return 12 }, least: trials, most: trials},
	} {
		found := 0
		for range trials {
			x := make([]int64, n)
			for i := range x {
				x[i] = test.other()
				if r.IntN(100) < test.percent {
					x[i] = common
				}
			}
			value, ok := CommonValue(x)
			if !ok {
				continue
			}
			found++
			if value != common && value != 12 {
				t.Fatalf("%s: %d is not common", test.name, value)
			}
		}
		if found < test.least || found > test.most {
			t.Errorf("%s: found a value %d times, want from %d to %d", test.name, found, test.least, test.most)
		}
	}
}

// TestSortAround puts the other elements below the common value, above it, and on both sides.
func TestSortAround(t *testing.T) {
	kerneltest.EachTier(t, func(t *testing.T, tr tier.Tier) {
		testSortAround[int16](t, tr)
		testSortAround[int32](t, tr)
		testSortAround[int64](t, tr)
	})
}

func testSortAround[K keys.Key](t *testing.T, tr tier.Tier) {
	k, _ := kerneltest.Kernels[K](tr)
	r := rand.New(rand.NewPCG(3, 4))
	for _, c := range kerneltest.Codecs[K]() {
		for _, others := range [][]K{{-9}, {9}, {-9, -8, -7}, {7, 8, 9}, {-9, -1, 1, 9}} {
			for _, percent := range []int{0, 2, 30, 80} {
				common := c.Decode(0)
				x := slices.Repeat([]K{common}, 65+r.IntN(500))
				for i := range x[1:] {
					if r.IntN(100) < percent {
						x[i] = c.Decode(others[r.IntN(len(others))])
					}
				}
				want := kerneltest.Sorted(x, c)
				SortAround(k, x, c, common, func(start int) {
					if slices.Contains(x[start:], common) || len(others) == 1 {
						t.Fatalf("%T, others %v: asked to sort %v", x, others, x[start:])
					}
					kerneltest.SortBy(c)(x[start:])
				})
				if !slices.Equal(x, want) {
					t.Fatalf("%T, %+v, %d%% of %v: wrong result", x, c, percent, others)
				}
			}
		}
	}
}
