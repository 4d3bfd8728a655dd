package bsort

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tuning"
)

// TestEncodingRidesAlong wants no pass that only encodes a long slice, and none that
// decodes what is counted or what a selection drops.
func TestEncodingRidesAlong(t *testing.T) {
	const n = 200_000
	eachTier(t, func(t *testing.T) {
		if m := meterSort[float64]("normal", n)(); m.passes(n, "encode") > 0.1 {
			t.Errorf("Sort: %v", m.keys)
		}
		for name, m := range map[string]*meter{
			"bytes": meterSort[uint8]("uniform", n)(), "16 bits": meterSort[uint16]("uniform", n)(), "ten": meterSort[float32]("ten", n)(),
			"twenty": meterSort[float32]("twenty", n)(),
			"small":  metered(func() { Sort(lowBits(pattern.Make[uint32]("uniform", n, 1), 9)) }), "byte scores": meterSort[uint8]("scores", n)(),
		} {
			if m.passes(n, "encode", "decode") > 0.1 {
				t.Errorf("%s: %v", name, m.keys)
			}
		}
		m := metered(func() { Select(pattern.Make[float32]("normal", n, 1), n*99/100) })
		if m.passes(n, "encode", "decode") > 0.1 {
			t.Errorf("Select: %v", m.keys)
		}
	})
}

// TestPlainElementsNeedNoCodec has floats and unsigned integers whose top bit is clear, but for a few that a
// sample misses. Those, and NaNs, must still end in their places.
func TestPlainElementsNeedNoCodec(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, strays := range [][]uint64{nil, {1 << 63}, {0x7ff8 << 48}, {math.MaxUint64, 0xbff0 << 48, 0x7ff0<<48 + 1, 0xc000 << 48}} {
			testPlainElements[float64](t, strays)
			testPlainElements[uint64](t, strays)
		}
	})
}

func testPlainElements[E float64 | uint64](t *testing.T, strays []uint64) {
	const n = 9000
	x := pattern.Make[E]("lognormal", n, 1)
	picked := slices.Clone(x[:tuning.Sample])
	copy(raw.View[uint64](x[n/3:]), strays)
	_, want, err := expected(plant(x, picked))
	m := metered(func() { err = errors.Join(err, gives("Sort", Sort, x, want)) })
	if err != nil || m.passes(n, "encode", "decode") > 0 {
		t.Errorf("%T, with %x: %v; got %v", x, strays, err, m.keys)
	}
	if PartialSort(x, n/4); !slices.Equal(raw.View[uint64](x[:n/4]), raw.View[uint64](want[:n/4])) {
		t.Errorf("%T, with %x: wrong partial sort", x, strays)
	}
}

// TestFloatsUnfold has each number of negative floats, beside no NaNs, some, or only those.
func TestFloatsUnfold(t *testing.T) {
	needBisection(t)
	r, infinity := rand.New(rand.NewPCG(1, 2)), int32(math.Float32bits(float32(math.Inf(1))))
	for _, n := range []int{active.K32.MinNetwork, 2*tuning.FewReversed + 3} {
		for negative := range n + 1 {
			for _, nans := range []int{0, 1, n / 2, n} {
				want := make([]int32, n)
				for i := range want {
					if want[i] = []int32{0, infinity, r.Int32N(infinity)}[min(r.IntN(8), 2)]; i < negative {
						want[i] |= math.MinInt32
					}
				}
				for _, i := range r.Perm(n)[:nans] {
					want[i] |= infinity | 1
				}
				for order := range keys.Order(4) {
					r.Shuffle(n, func(i, j int) { want[i], want[j] = want[j], want[i] })
					got, c := slices.Clone(want), keys.NewCodec[int32](keys.Float, order)
					m := metered(func() { leaf.SmallElements(active.K32, got, c) })
					if sortByKeys(want, c); !slices.Equal(got, want) || m.keys["encode"] > 0 {
						t.Fatalf("%d negative, %d NaNs, order %d: got %x by %v", negative, nans, order, got, m.keys)
					}
				}
			}
		}
	}
}
