package bsort

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/presorted"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tier"
	"github.com/bsort/bsort/internal/tuning"
)

// lowBits keeps so many bits of each element of x.
func lowBits[E uint8 | uint32](x []E, bits int) []E {
	for i := range x {
		x[i] &= 1<<bits - 1
	}
	return x
}

// TestRoutes checks that each kind of input takes the path made for it, which no
// check of the result can. A kernel named must see half the keys or more.
func TestRoutes(t *testing.T) {
	defer halving(false)()
	const n = 200_000
	const plain, neon, avx2, wide = 1, 2, 4, 8 // the vectors of a tier
	const narrow, straining = neon | avx2, avx2 | wide
	const vectors, all = narrow | wide, plain | narrow | wide
	selecting := func(f func(x []int64)) func() *meter {
		return func() *meter { return metered(func() { f(pattern.Make[int64]("uniform", n, 1)) }) }
	}
	eachTier(t, func(t *testing.T) {
		block := active.K32.MaxNetwork
		for _, c := range []struct {
			name      string
			run       func() *meter
			n         int
			kernel    string
			maxSplits float64
			on        int
		}{
			{"uniform", meterSort[uint64]("uniform", n), n, "linear", 5.5, all},
			{"every bit, short", meterSort[int64]("uniform", 1000), 1000, "linear", 1, plain | neon},
			{"every bit, tagged", meterSort[int64]("uniform", 1000), 1000, "tag", 0, avx2},
			{"short", meterSort[int64]("uniform", 50), 50, "network", 0, vectors},
			{"short, mostly one value", meterSort[int16]("zeros", 100), 100, "network", 0, vectors},
			{"two networks", meterSort[uint32]("uniform", block*5/4), block * 5 / 4, "bisect", 0, narrow},
			{"two networks, spliced", meterSort[uint32]("ids", block*5/4), block * 5 / 4, "splice", 0, wide},
			{"normal floats", meterSort[float32]("normal", 5000), 5000, "value", 1.5, plain | narrow},
			{"floats of one sign", meterSort[float32]("uniform", 6000), 6000, "value", 1.5, plain | narrow},
			{"floats of both signs", meterSort[float64]("normal", 4000), 4000, "split", 2, neon},
			{"floats of both signs, tagged", meterSort[float64]("normal", 4000), 4000, "tag", 0, avx2},
			{"long tail", meterSort[int32]("loguniform", 7000), 7000, "log", 1.5, plain | narrow},
			{"long tail, long", meterSort[int64]("loguniform", n), n, "split", 7, all},
			{"clusters", meterSort[int64]("clusters", 8000), 8000, "split", 4, all},
			{"small numbers", meterSort[int64]("small", n), n, "tally", 0, all},
			{"32 bits in 64", meterSort[int64]("lognormal", 5000), 5000, "narrow", 3, vectors},
			{"16 bits in 32", func() *meter {
				return metered(func() { Sort(lowBits(pattern.Make[uint32]("uniform", block*6, 1), 15)) })
			}, block * 6, "narrow", 2, narrow},
			{"timestamps", meterSort[int64]("timestamps", 8000), 8000, "linear", 0, all},
			{"bytes", meterSort[uint8]("uniform", n), n, "tally", 0, all},
			{"16 bits", meterSort[int16]("uniform", n), n, "tally", 0, all},
			{"16 bits, twenty values, long", meterSort[uint16]("twenty", n), n, "lookup", 0, plain | narrow},
			{"16 bits, short", meterSort[int16]("uniform", 2000), 2000, "network", 4, vectors},
			{"16 bits, twenty values", meterSort[uint16]("twenty", 20_000), 20_000, "lookup", 0, plain | narrow},
			{"16 bits, zeros", meterSort[int16]("zeros", n), n, "sparse", 0.3, plain},
			{"twenty values", meterSort[int64]("twenty", n), n, "lookup", 0, plain | narrow},
			{"two values", meterSort[int32]("two", n), n, "replace", 0, all},
			{"flags", meterSort[float64]("flags", n), n, "replace", 0, all},
			{"two values and a rare one", meterSort[int32]("kinds", n), n, "copies", 0, plain | narrow},
			{"three values", meterSort[int32]("rare", n), n, "copies", 3, narrow},
			{"codes", func() *meter { return metered(func() { Sort(lowBits(pattern.Make[uint32]("uniform", 3000, 1), 3)) }) }, 3000, "census", 0, neon},
			{"codes, mustered", func() *meter { return metered(func() { Sort(lowBits(pattern.Make[uint32]("uniform", 3000, 1), 3)) }) }, 3000, "muster", 0, straining},
			{"codes of 5 bits", func() *meter { return metered(func() { Sort(lowBits(pattern.Make[uint32]("uniform", 3000, 1), 5)) }) }, 3000, "census", 0, avx2},
			{"codes of 5 bits, mustered", func() *meter { return metered(func() { Sort(lowBits(pattern.Make[uint32]("uniform", 3000, 1), 5)) }) }, 3000, "muster", 0, wide},
			{"codes of 2 bits", func() *meter { return metered(func() { Sort(lowBits(pattern.Make[uint32]("uniform", 3000, 1), 2)) }) }, 3000, "census", 0, neon},
			{"scores, mustered", meterSort[int16]("scores", 700), 700, "muster", 0, avx2},
			{"bytes, codes", func() *meter { return metered(func() { Sort(lowBits(pattern.Make[uint8]("uniform", n, 1), 3)) }) }, n, "census", 0, vectors},
			{"one bit", meterSort[uint64]("onebit", n), n, "lookup", 0.1, plain | narrow},
			{"zeros", meterSort[float64]("zeros", n), n, "sparse", 0.2, plain | narrow},
			{"sizes", meterSort[int32]("sizes", n), n, "sieve", 0.5, narrow},
			{"sizes, mustered", meterSort[int32]("sizes", n), n, "muster", 0.1, wide},
			{"two peaks", meterSort[uint32]("peaks", n), n, "sieve", 2, neon},
			{"sorted", meterSort[float64]("sorted", n), n, "ascending", 0, all},
			{"reversed", meterSort[uint32]("reversed", n), n, "reverse", 0, all},
			{"tail", meterSort[int64]("tail", n), n, "ascending", 0.05, all},
			{"nearly", meterSort[int64]("nearly", n), n, "ascending", 0.05, all},
			{"zeros, dense", meterSort[float64]("zeros", n), n, "sieve", 0.2, wide},
			{"long tail, 64 bits", meterSort[int64]("loguniform", 12_000), 12_000, "log", 2.5, wide},
			{"short floats", meterSort[float64]("normal", 100), 100, "float network", 0, wide},
			{"a few blocks", meterSort[float32]("normal", 1000), 1000, "merge", 0, wide},
			{"a few blocks, bisected", meterSort[float32]("normal", 1000), 1000, "bisect", 0, avx2},
			{"sixteen blocks", meterSort[int32]("uniform", 4000), 4000, "merge", 0, wide},
			{"sixteen blocks, bisected", meterSort[int32]("uniform", 4000), 4000, "bisect", 0, avx2},
			{"many blocks", meterSort[int32]("uniform", 20_000), 20_000, "merge", 4, wide},
			{"uneven, short", meterSort[int64]("loguniform", 2000), 2000, "merge", 0, wide},
			{"normal floats, 64 bits", meterSort[float64]("normal", 4000), 4000, "value", 1.5, wide},
			{"16 bits in 32, long", meterSort[int32]("ids", 50_000), 50_000, "narrow", 5, wide},
			{"16 bits, twenty values, plucked", meterSort[uint16]("twenty", n), n, "pluck", 0.5, wide},
			{"twenty values, plucked", meterSort[int64]("twenty", n), n, "pluck", 0, wide},
			{"twenty values, a second sample", meterSort[float32]("twenty", 8000), 8000, "pluck", 0.1, wide},
			{"codes of 7 bits", func() *meter { return metered(func() { Sort(lowBits(pattern.Make[uint32]("uniform", 8000, 1), 7)) }) }, 8000, "census", 0, wide},
			{"16 bits, zeros, dense", meterSort[int16]("zeros", n), n, "sieve", 0.3, vectors},
			{"ten values", meterSort[int64]("ten", 4000), 4000, "pluck", 0, wide},
			{"scores, in the loop", func() *meter {
				return metered(func() { sortElements(active.K32, pattern.Make[int32]("scores", 5000, 1), keys.Codec[int32]{}, nil) })
			}, 4000, "census", 0, wide},
			{"every bit, beyond merges", meterSort[int64]("uniform", 1500), 1500, "tag", 0, wide},
			{"eight blocks", meterSort[int64]("uniform", 1000), 1000, "merge", 0, wide},
			{"two values and a rare one, strained", meterSort[int32]("kinds", n), n, "strain", 0, wide},
			{"three values, strained", meterSort[int32]("rare", n), n, "strain", 0, wide},
			{"two peaks, strained", meterSort[uint32]("peaks", n), n, "strain", 0.5, straining},
			{"scores, short", meterSort[float64]("scores", 700), 700, "strain", 0, straining},
			{"two values and a rare one, short", meterSort[int32]("kinds", 5000), 5000, "strain", 0, straining},
			{"sizes, gleaned", meterSort[int64]("sizes", 30_000), 30_000, "glean", 0.1, avx2},
			{"sizes, short", meterSort[int64]("sizes", 1500), 1500, "glean", 0, avx2},
			{"scores, long", meterSort[int16]("scores", 20_000), 20_000, "muster", 0, wide},
			{"median", selecting(func(x []int64) { Select(x, n/2) }), n, "split", 2, all},
			{"top", selecting(func(x []int64) { PartialSortDescending(x, 200) }), n, "split", 1.2, all},
			{"top few", selecting(func(x []int64) { PartialSortDescending(x, 50) }), n, "below", 0.1, all},
		} {
			if c.on&(1<<(kernel.Bit(active.Tier > tier.Scalar)+kernel.Bit(active.K32.MaxList > 0)+kernel.Bit(active.K32.Wide()))) == 0 {
				continue
			}
			m := c.run()
			others := m.passes(c.n) - m.passes(c.n, "merge", "bisect") // which are many and quick
			if m.passes(c.n, c.kernel) < 0.5 || m.passes(c.n, "split") > c.maxSplits || others > c.maxSplits+6 {
				t.Errorf("%s: want %s and at most %v splits of %d keys; got %v", c.name, c.kernel, c.maxSplits, c.n, m.keys)
			}
			if c.name == "top" && m.passes(c.n) > c.maxSplits {
				t.Errorf("top: want little but splits; got %v", m.keys)
			}
		}
	})
}

// TestFarFloatsAreSplitFirst wants bounds found for each sign, and not for both together.
func TestFarFloatsAreSplitFirst(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		if active.K64.MaxOddEvenSpan == math.MaxUint64 {
			t.Skip("this tier's finish takes any span")
		}
		const n = 6000
		if m := meterSort[float64]("normal", n)(); m.passes(n, "bounds") > 1.1 {
			t.Errorf("got %v", m.keys)
		}
	})
}

// TestCensusTakesEveryKey wants no last keys left to Go, where the kernels take any length.
func TestCensusTakesEveryKey(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		if !active.K32.AnyVectorKeys {
			t.Skip("this tier's census takes whole steps")
		}
		const n = 5001
		inLoop := func(x []uint32) *meter {
			return metered(func() { sortElements(active.K32, raw.View[int32](x), keys.Codec[int32]{}, nil) })
		}
		x := lowBits(pattern.Make[uint32]("uniform", n, 1), 4)
		codes := inLoop(slices.Clone(x))
		x[n/3] = 1 << 20
		tailed, twenty := inLoop(x), meterSort[int64]("twenty", n)()
		if codes.keys["census"] != n || tailed.keys["glean"] != n || active.K64.Wide() && twenty.keys["pluck"] != n {
			t.Errorf("want %d keys in a census, a glean and a pluck; got %v, %v and %v", n, codes.keys, tailed.keys, twenty.keys)
		}
	})
}

// TestSparseValuesAreStrained has small counts with a tail, before the loop and in it. As
// neighbours they are gleaned or mustered, but as multiples of five they would leave a census idle.
func TestSparseValuesAreStrained(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		if active.K64.MaxList == 0 {
			t.Skip("this tier does not strain")
		}
		const n = 30_000
		for factor, want := range map[int64]string{1: "glean", 4: "glean", 5: "strain", 20: "strain"} {
			x := pattern.Make[int64]("uniform", n, 1)
			for i, v := range x {
				x[i] = int64(uint64(v)%6) * factor
			}
			x[n/3] = 1 << 20
			if strainSampled(active.K64, slices.Clone(x[:5000]), presorted.Coded, keys.Codec[int64]{}) != (want == "strain") {
				t.Errorf("multiples of %d, before the loop: want %s", factor, want)
			}
			if 5*int(factor) < active.K64.MaxRange {
				want = "muster"
			}
			if m := metered(func() { Sort(x) }); !slices.IsSorted(x) || m.passes(n, want) < 0.9 {
				t.Errorf("multiples of %d: want %s; got %v", factor, want, m.keys)
			}
		}
	})
}

// TestFarCommonValueIsStrained has two neighbours, and a third key that is far from them but as
// common. A census would mostly idle, which only wide vectors can afford.
func TestFarCommonValueIsStrained(t *testing.T) {
	if active.K32.MaxList == 0 || active.K32.Wide() {
		t.Skip("this tier has no such choice")
	}
	const n = 3000
	x := pattern.Make[uint32]("uniform", n, 1)
	for i, v := range x {
		x[i] = []uint32{3, 4, 15}[v%3]
	}
	if m, err := bothWays(x); err != nil || m.keys["strain"] != 2*n || m.passes(n, "census", "glean") > 0 {
		t.Errorf("%v; got %v", err, m.keys)
	}
}

// TestFirstRunIsReadOnce has one value, alone and with a late exception.
func TestFirstRunIsReadOnce(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, n := range []int{100, 1000, tuning.Chunk, tuning.Chunk + 1} {
			for _, late := range []int32{0, -1, 1} {
				x := make([]int32, n)
				x[n-9] = late
				_, want, err := expected(x)
				m := metered(func() { err = errors.Join(err, gives("Sort", Sort, x, want)) })
				if scans := m.passes(n, "ascending"); err != nil || scans < 0.9 || scans > 1.1 {
					t.Errorf("n=%d, late %d: %v; passes %v", n, late, err, m.keys)
				}
			}
		}
	})
}

// TestLeafTakesShortKeys wants one pass over 16-bit keys of any span, where there are
// no vectors to split them.
func TestLeafTakesShortKeys(t *testing.T) {
	defer use(tier.Generic)()
	if m := meterSort[int16]("uniform", 2000)(); m.keys["linear"] != 2000 || m.keys["split"] > 0 {
		t.Errorf("got %v", m.keys)
	}
}

// TestLongTailIsCutOff wants small counts tallied after one split, and none of them hashed.
func TestLongTailIsCutOff(t *testing.T) {
	const n = 40_000
	x := lowBits(pattern.Make[uint32]("uniform", n, 1), 8)
	for i := 0; i < n; i += 50 {
		x[i] += uint32(i) * 1000
	}
	if m := metered(func() { Sort(x) }); !slices.IsSorted(x) || m.passes(n, "tally") < 0.9 || m.passes(n, "split", "lookup") > 1.1 {
		t.Errorf("got %v", m.keys)
	}
}

// TestPollIgnoresPeriods has four values in turn, at a length whose eighth is a multiple of four.
func TestPollIgnoresPeriods(t *testing.T) {
	x := slices.Repeat([]int64{0, 60, 120, 240}, 400)
	eachTier(t, func(t *testing.T) {
		if p := presorted.TakePoll(active.K64, x, 0); p.Share >= presorted.Most {
			t.Errorf("got %+v", p)
		}
	})
}

// TestPollTakesOneFlag shows a short poll a single element that differs. It is the other of two values
// only if that makes them flags.
func TestPollTakesOneFlag(t *testing.T) {
	for other, want := range map[int64]int64{1: 1, 1000: 0} {
		x := make([]int64, 160)
		x[10] = other
		if p := presorted.TakePoll(active.K64, x, 0); p.Common != 0 || p.Other != want {
			t.Errorf("one %d: got %+v", other, p)
		}
	}
}

// TestClumpsEndLeaves has keys in clumps of forty, which look even to a sample.
func TestClumpsEndLeaves(t *testing.T) {
	if !active.K64.Wide() {
		t.Skip("this tier keeps to leaves")
	}
	const n = 100_000
	x, centres := pattern.Make[uint64]("uniform", n, 1), pattern.Make[uint64]("uniform", n/40, 2)
	for i, v := range x {
		x[i] = centres[v%(n/40)] ^ v>>40
	}
	if m := metered(func() { Sort(x) }); !slices.IsSorted(x) || m.keys["linear"] == 0 || m.keys["linear"] > kernel.MaxRadixKeys {
		t.Errorf("want one leaf; got %v", m.keys)
	}
}

// TestRareStraysAreOnlyRead wants one value with a few of another read about once, and
// not overwritten, wherever those lie.
func TestRareStraysAreOnlyRead(t *testing.T) {
	const n = 50_000
	eachTier(t, func(t *testing.T) {
		for _, at := range []int{1000, n / 3, n - 400} {
			for _, stray := range []int32{3, 9} {
				x := slices.Repeat([]int32{5}, n)
				copy(x[at:], slices.Repeat([]int32{stray}, 300))
				x[n-5] = stray
				var err error
				m := metered(func() { err = gives("Sort", Sort, x, slices.Sorted(slices.Values(x))) })
				if err != nil || m.keys["replace"] > 0 || m.passes(n) > 1.2 {
					t.Errorf("%d at %d: %v; got %v", stray, at, err, m.keys)
				}
			}
		}
	})
}

// TestSkimGivesUp wants little work wasted where every element beats those before.
func TestSkimGivesUp(t *testing.T) {
	const n = 200_000
	x := pattern.Make[int64]("sorted", n, 1)
	scratch.With(func(a scratch.Arena) {
		m := metered(func() {
			if skim(active.K64, x, keys.NewCodec[int64](keys.Signed, keys.Descending), 100, a) {
				t.Error("skim went on to the end")
			}
		})
		if m.passes(n) > 0.1 {
			t.Errorf("too much work: %v", m.keys)
		}
	})
}

// TestSplitsOnBits wants the paper's own thresholds on uniform keys, and no look
// at all at a span whose bounds leave it one value.
func TestSplitsOnBits(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		var thresholds []int64
		metered(func() {
			split := active.K64.Partition
			active.K64.Partition = func(x []int64, t int64, steps int, state *kernel.PartitionState) int {
				thresholds = append(thresholds, t)
				return split(x, t, steps, state)
			}
			Sort(pattern.Make[int64]("uniform", 100_000, 1))
		})
		if want := []int64{-1, -1<<62 - 1}; !slices.Equal(slices.Compact(thresholds)[:2], want) {
			t.Errorf("thresholds %x, want %x first", thresholds, want)
		}

		m := metered(func() {
			scratch.With(func(a scratch.Arena) {
				var e engine[int64]
				e.init(active.K64, make([]int64, 1000), keys.Codec[int64]{}, nil, a)
				e.run(&span[int64]{end: 1000, budget: 64})
			})
		})
		if len(m.keys) > 0 {
			t.Errorf("work on a span of one value: %v", m.keys)
		}
	})
}

// TestChanceStepsAreDistrusted has a few small counts, which may all be even by chance, and larger
// multiples, which may not.
func TestChanceStepsAreDistrusted(t *testing.T) {
	var s sample.Sample[int32]
	for factor, want := range map[int32]int{2: 0, 8: 3} {
		x := slices.Repeat([]int32{0, factor, 2 * factor, 3 * factor, 0}, 200)
		scratch.With(func(a scratch.Arena) {
			s.Init(&a, tuning.Sample)
			if s.Take(active.K32, x, keys.Codec[int32]{}, tuning.Sample); s.Shared() != want {
				t.Errorf("multiples of %d share %d bits, want %d", factor, s.Shared(), want)
			}
		})
	}
}
