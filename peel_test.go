package bsort

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/presorted"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/tuning"
)

// peeledLength is too many 32-bit keys to bisect.
const peeledLength = 4400

func needPeel(t *testing.T) {
	if active.K32.MaxList == 0 {
		t.Skip("this tier does not peel")
	}
}

// plant sets the elements of x that a small sample would pick.
func plant[E number](x []E, picked []E) []E {
	indices, places := make([]int32, len(x)), make([]int32, tuning.Sample)
	for i := range indices {
		indices[i] = int32(i)
	}
	sample.Pick(places, indices)
	for i, v := range picked {
		x[places[i]] = v
	}
	return x
}

// TestCommonKeyIsPeeled has a key that is 40% of a slice whose others all differ, and lie on
// both sides of it.
func TestCommonKeyIsPeeled(t *testing.T) {
	needPeel(t)
	testCommonKeyIsPeeled[int16](t, 5000)
	testCommonKeyIsPeeled[uint32](t, peeledLength)
	testCommonKeyIsPeeled[float32](t, 50_000)
	testCommonKeyIsPeeled[float64](t, 3000)
}

func twoFifthsOneKey[E number](n int) []E {
	x := pattern.Make[E]("bits", n, 1)
	for i := range x {
		if i%5 < 2 {
			x[i] = x[0]
		}
	}
	return x
}

func testCommonKeyIsPeeled[E number](t *testing.T, n int) {
	x := twoFifthsOneKey[E](n)
	if m, err := bothWays(x); err != nil || m.keys["strain"] != 2*n {
		t.Errorf("%T: %v; got %v", x, err, m.keys)
	}
}

// TestMediumSpanIsBisectedNotPeeled has such a key in a shorter slice, where it must still be kept
// from the networks.
func TestMediumSpanIsBisectedNotPeeled(t *testing.T) {
	if needPeel(t); active.K32.Wide() {
		t.Skip("this tier does not bisect")
	}
	const n = 3000
	if m, err := bothWays(twoFifthsOneKey[uint32](n)); err != nil || m.passes(n, "strain", "condense") > 0 || m.passes(2*n, "network") > 0.8 {
		t.Errorf("%v; got %v", err, m.keys)
	}
}

// TestDearKeysArePeeledSooner has a key that is a fifth of a slice. The others decide whether it
// is peeled: it is if they take every bit, and not if they can be narrowed.
func TestDearKeysArePeeledSooner(t *testing.T) {
	if needPeel(t); active.K32.Wide() {
		t.Skip("wide vectors sort all keys cheaply")
	}
	const n = peeledLength
	for bits, peeled := range map[int]int{15: 0, 31: 2 * n} {
		x := lowBits(pattern.Make[uint32]("uniform", n, 1), bits)
		picked := slices.Concat(slices.Repeat(x[:1], 4), x[1:5], x[6:10], x[11:15])
		for i := 0; i < n; i += 5 {
			x[i] = x[0]
		}
		if m, err := bothWays(plant(x, picked)); err != nil || m.keys["strain"] != peeled {
			t.Errorf("%d bits: %v; got %v", bits, err, m.keys)
		}
	}
}

// TestStretchDecidesPeel shows a sample three copies of a key, among others that a table could
// count. They are peeled only if the key is far more common than that.
func TestStretchDecidesPeel(t *testing.T) {
	needPeel(t)
	n := 3000
	if !active.K32.Wide() {
		n = peeledLength
	}
	for gap, peeled := range map[int]bool{2: true, 6: false} {
		x := lowBits(pattern.Make[uint32]("uniform", n, 1), 11)
		picked := slices.Concat([]uint32{0, 0, 0}, x[:tuning.Sample-3])
		for i := 0; i < n; i += gap {
			x[i] = 0
		}
		plant(x, picked)
		m := metered(func() { sortElements(active.K32, raw.View[int32](x), keys.Codec[int32]{}, nil) })
		if !slices.IsSorted(x) || (m.keys["strain"] == n) != peeled || (m.keys["tally"] == n) == peeled && !active.K32.Wide() {
			t.Errorf("one in %d: got %v", gap, m.keys)
		}
	}
}

// TestPeelComesBeforeHashing has samples that promise few different keys: most of which repeat,
// and one very common key beside one that repeats. Only 64-bit keys are hashed.
func TestPeelComesBeforeHashing(t *testing.T) {
	if needPeel(t); active.K32.Wide() {
		t.Skip("this tier plucks such keys")
	}
	pairs, common := []int{2, 2, 2, 2, 2, 2, 1, 1, 1, 1}, []int{7, 2, 1, 1, 1, 1, 1, 1, 1}
	for narrow, copies := range map[*meter][]int{meterShares(&active.K32, pairs): pairs, meterShares(&active.K16, common): common} {
		wide := meterShares(&active.K64, copies)
		if narrow.keys["strain"] == 0 || narrow.keys["lookup"] >= narrow.keys["strain"]/2 || wide.keys["strain"] > 0 || wide.keys["lookup"] == 0 {
			t.Errorf("%v: got %v and %v", copies, narrow.keys, wide.keys)
		}
	}
}

// meterShares sends far-apart keys through the loop, with so many copies of each in every sixteen,
// and in the sample.
func meterShares[K keys.Key](k **kernel.Set[K], copies []int) *meter {
	var picked []K
	for i, v := range pattern.Make[K]("uniform", len(copies), 1) {
		picked = append(picked, slices.Repeat([]K{v}, copies[i])...)
	}
	x := plant(slices.Repeat(picked, peeledLength/len(picked)), picked)
	return metered(func() { sortElements(*k, x, keys.Codec[K]{}, nil) })
}

// TestLongTailIsNotStrained has a sample of one value and three others, which would each cost a
// comparison with every key.
func TestLongTailIsNotStrained(t *testing.T) {
	needPeel(t)
	const n = 3000
	x := plant(pattern.Make[int32]("zeros", n, 1), append(make([]int32, tuning.Sample-3), 1e3, -1e6, 1e9))
	k, want, strained := *active.K32, slices.Sorted(slices.Values(x)), 0
	for i, strain := range k.ExtractList {
		k.ExtractList[i] = func(counts []uint32, rest, x, values []int32) int {
			strained = max(strained, len(values))
			return strain(counts, rest, x, values)
		}
	}
	if !strainSampled(&k, x, presorted.Unknown, keys.Codec[int32]{}) || !slices.Equal(x, want) || strained != 1 {
		t.Errorf("strained %d values, or went wrong", strained)
	}
	// The loop would sieve so common a value, so its sample has two more others.
	x = plant(pattern.Make[int32]("zeros", n, 1), append(make([]int32, tuning.Sample-5), 1e3, -1e6, 1e9, 7e7, -3e4))
	want, strained = slices.Sorted(slices.Values(x)), 0
	if sortElements(&k, x, keys.Codec[int32]{}, nil); !slices.Equal(x, want) || strained != 1 {
		t.Errorf("the loop strained %d values, or went wrong", strained)
	}
}

// TestPeelTakesWhatFits has a sample of eight pairs, one more than a strain compares with, and
// many other values.
func TestPeelTakesWhatFits(t *testing.T) {
	needPeel(t)
	x := pattern.Make[int32]("uniform", peeledLength, 1)
	plant(x, slices.Repeat(x[:tuning.Sample/2], 2))
	want := slices.Sorted(slices.Values(x))
	if m := metered(func() { sortElements(active.K32, x, keys.Codec[int32]{}, nil) }); !slices.Equal(x, want) || m.keys["strain"] != len(x) {
		t.Errorf("got %v", m.keys)
	}
}

// TestMissedValuesAreStrainedInTurn hides two of five values from the first sample.
func TestMissedValuesAreStrainedInTurn(t *testing.T) {
	needPeel(t)
	values := pattern.Make[int32]("uniform", 5, 1)
	x := plant(slices.Repeat(values, 400), slices.Repeat(values[:3], 6)[:tuning.Sample])
	want := slices.Sorted(slices.Values(x))
	m := metered(func() { strainSampled(active.K32, x, presorted.Unknown, keys.Codec[int32]{}) })
	if !slices.Equal(x, want) || m.medium() > 0 {
		t.Errorf("got %v", m.keys)
	}
}

// TestShortSliceIsPeeled has one key among others that all differ, in a slice that would be sorted
// without a sample. It takes PeelBlind copies in the sample, and no fewer.
func TestShortSliceIsPeeled(t *testing.T) {
	needPeel(t)
	n := 3 * active.K32.MaxNetwork
	for copies, want := range map[int]bool{tuning.PeelBlind - 1: false, tuning.PeelBlind: true} {
		x := plant(pattern.Make[int32]("uniform", n, 1), make([]int32, copies))
		sorted := slices.Sorted(slices.Values(x))
		if got := strainSampled(active.K32, x, presorted.Unknown, keys.Codec[int32]{}); got != want || slices.Equal(x, sorted) != want {
			t.Errorf("%d copies: peeled %v, or went wrong", copies, got)
		}
	}
}
