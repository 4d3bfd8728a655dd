package bsort

import (
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/tuning"
)

func needMuster(t *testing.T) {
	if active.K32.ExtractRange == nil {
		t.Skip("this tier has no muster")
	}
}

// TestMusterEdges slides five neighbours across zero and across the sign bit, where one kind of
// integer or the other wraps around. Rare keys lie above them, below, or both.
func TestMusterEdges(t *testing.T) {
	needMuster(t)
	testMusterEdges[int16](t)
	testMusterEdges[uint16](t)
	testMusterEdges[int32](t)
	testMusterEdges[uint32](t)
	testMusterEdges[int64](t)
	testMusterEdges[uint64](t)
}

func testMusterEdges[E number](t *testing.T) {
	const n = 1003
	random, x, mustered := pattern.Make[uint64]("uniform", n, 1), make([]E, n), 0
	for _, edge := range []uint64{0, 1 << (8*raw.Size[E]() - 1)} {
		for below := range uint64(kernel.RangeStep + active.K32.MaxRange) {
			for _, rare := range [][2]int64{{0, 0}, {6, 300}, {-3, -300}, {9, -9}} {
				for i, v := range random {
					bits := edge + 3 - below + v%5
					if i%97 < len(rare) {
						bits += uint64(rare[i%97])
					}
					x[i] = pattern.FromBits[E](bits)
				}
				m, err := bothWays(x)
				if mustered += m.keys["muster"]; err != nil {
					t.Errorf("%T, %d below %x, with %v: %v", x, below, edge, rare, err)
				}
			}
		}
	}
	if mustered < 150*n {
		t.Errorf("%T: only %d keys were mustered", x, mustered)
	}
}

// TestMusterInParts ends on a part that is too short for the kernel, and leaves a rest that is
// mustered in turn.
func TestMusterInParts(t *testing.T) {
	needMuster(t)
	const n = tuning.Chunk + 9
	x := lowBits(pattern.Make[uint32]("uniform", n, 1), 2)
	for i := n - 1; i > 0; i -= 101 {
		x[i] += 1000
	}
	if m, err := bothWays(x); err != nil || m.keys["muster"] <= 2*n || m.passes(n) > 4.1 {
		t.Errorf("%v; got %v", err, m.keys)
	}
}

// TestMusterFollowsTwoValues has a third value that only the count of two runs into.
func TestMusterFollowsTwoValues(t *testing.T) {
	needMuster(t)
	const n = 5000
	x := lowBits(pattern.Make[uint32]("uniform", n, 1), 1)
	x[n/10] = 2
	if m, err := bothWays(x); err != nil || m.keys["replace"] == 0 || m.keys["muster"] != 2*n {
		t.Errorf("%v; got %v", err, m.keys)
	}
}

// TestThickNeighboursAreMustered has small counts that a poll misses altogether. They are sieved
// where they are far from the common value, or thin and too far to be tried as flags.
func TestThickNeighboursAreMustered(t *testing.T) {
	needMuster(t)
	defer halving(false)()
	const n = 1600
	for _, c := range []struct {
		gap, least, factor int32
		want               string
	}{{5, 1, 1, "muster"}, {50, 1, 1, "muster"}, {5, 4, 1, "muster"}, {50, 4, 1, "sieve"}, {5, 1, 100, "sieve"}} {
		x := make([]int32, n)
		for i := int32(3); i < n; i += c.gap {
			x[i] = (c.least + i%3) * c.factor
		}
		if m, err := bothWays(x); err != nil || m.keys[c.want] < n {
			t.Errorf("%+v: %v; got %v", c, err, m.keys)
		}
	}
}

// TestMusterWidens has each number of neighbours, with the ends in the sample.
func TestMusterWidens(t *testing.T) {
	needMuster(t)
	const n = 3001
	for values := 3; values <= active.K32.MaxRange; values++ {
		x := pattern.Make[uint32]("uniform", n, 1)
		for i, v := range x {
			x[i] = 100 + v%uint32(values)
		}
		plant(x, []uint32{100, 100 + uint32(values) - 1})
		if m, err := bothWays(x); err != nil || m.keys["muster"] != 2*n || m.passes(n, "network") > 0 {
			t.Errorf("%d values: %v; got %v", values, err, m.keys)
		}
	}
}

// TestFlatSpreadIsNotMustered has two samples with a fifth beyond the widest muster. Only the one
// with a heavy head suits it.
func TestFlatSpreadIsNotMustered(t *testing.T) {
	if active.K32.MaxRange < kernel.MaxRange {
		t.Skip("this tier's muster takes neither")
	}
	for want, picked := range map[bool][]int32{
		false: {18, 21, 24, 27, 29, 31, 33, 35, 37, 40, 43, 46, 49, 55, 61, 70},
		true:  {0, 0, 0, 1, 1, 2, 3, 4, 6, 9, 13, 19, 27, 37, 43, 52},
	} {
		if _, _, ok := sample.Neighbours(active.K32, plant(make([]int32, 5000), picked)); ok != want {
			t.Errorf("%v: got %v", picked, ok)
		}
	}
}
