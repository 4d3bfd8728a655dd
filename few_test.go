package bsort

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/tuning"
)

func needStrain(t *testing.T) {
	if active.K32.MaxList == 0 {
		t.Skip("this tier has no strain")
	}
}

// withMissed returns n elements of so many common values, and two copies each of so many
// others, in places that no sample favours. The values lie far apart.
func withMissed[E number](n, common, missed int, seed uint64) []E {
	r, values := rand.New(rand.NewPCG(seed, 1)), pattern.Make[E]("normal", common+missed, seed)
	x := make([]E, n)
	for i := range x {
		x[i] = values[r.IntN(common)]
	}
	for i, v := range values[common:] {
		x[r.IntN(n)], x[n-2-i] = v, v
	}
	return x
}

func checkMissed[E number](n, common, missed int, seed uint64) error {
	x := withMissed[E](n, common, missed, seed)
	want := slices.Sorted(slices.Values(x))
	return errors.Join(gives("Sort", Sort, x, want), gives("SortDescending", SortDescending, x, reversed(want)),
		gives("SortParallel", func(x []E) { SortParallel(x, 2) }, x, want))
}

// TestMissedValues has as many values that a sample misses as a count can take in, and more.
// A count that gives up has by then rearranged a part of the slice.
func TestMissedValues(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for i, n := range []int{tuning.MinFew, 5003, 2*tuning.ParallelGrain + 9} {
			for missed := 1; missed <= tuning.MissedValues+2; missed++ {
				for j, check := range []func(int, int, int, uint64) error{checkMissed[int16], checkMissed[uint32], checkMissed[float64]} {
					if skip(i+j+missed, n) {
						continue
					}
					if err := check(n, 2+(j+missed)%2, missed, uint64(missed)); err != nil {
						t.Errorf("type %d, n=%d, %d missed: %v", j, n, missed, err)
					}
				}
			}
		}
	})
}

// TestMissedValuesAreTakenIn wants them to cost no split, whether a poll or a sample missed them.
func TestMissedValuesAreTakenIn(t *testing.T) {
	const n = 40_000
	eachTier(t, func(t *testing.T) {
		for common := 2; common <= min(3, max(2, active.K64.Lanes)); common++ {
			x := withMissed[int64](n, common, tuning.MissedValues, 1)
			if m := metered(func() { Sort(x) }); m.passes(n, "copies") < 2 && m.keys["strain"] != n || m.passes(n, "split", "pluck", "lookup") > 0 {
				t.Errorf("%d common values: %v", common, m.keys)
			}
		}
	})
}

// TestFewValuesSkipTheLoop has each number of values that a strain takes, with a tail of others.
// With wide vectors none may be left to the merges, however a probe falls.
func TestFewValuesSkipTheLoop(t *testing.T) {
	needStrain(t)
	const n = 1001
	for common := 3; common < active.K64.MaxList; common++ {
		strained := 0
		for seed := range uint64(20) {
			x := withMissed[float64](n, common, 1, seed)
			want := slices.Sorted(slices.Values(x))
			var err error
			m := metered(func() { err = gives("Sort", Sort, x, want) })
			if err = errors.Join(err, gives("SortDescending", SortDescending, x, reversed(want))); err != nil || active.K64.Wide() && m.passes(n, "network") > 0.8 {
				t.Errorf("%d values, seed %d: %v; got %v", common, seed, err, m.keys)
			}
			strained += m.keys["strain"]
		}
		if strained < 15*n {
			t.Errorf("%d values: only %d keys were strained", common, strained)
		}
	}
}

// TestRestIsStrainedAgain has two common values, and three rarer ones in the places that no
// sample visits. They are too many for one network, and need no medium range.
func TestRestIsStrainedAgain(t *testing.T) {
	needStrain(t)
	const n = 6000
	x, rare := withMissed[int32](n, 2, 0, 1), withMissed[int32](n, 3, 0, 2)
	places := sampled(n)
	for i := 1; i < n; i += 7 {
		if !slices.Contains(places, int64(i)) {
			x[i] = rare[i]
		}
	}
	if m := metered(func() { Sort(x) }); !slices.IsSorted(x) || m.keys["strain"] <= n || m.medium() > 0 {
		t.Errorf("got %v", m.keys)
	}
}

// TestShortFlagsAreNotSorted wants no network for what a sieve leaves of two values.
func TestShortFlagsAreNotSorted(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		x := make([]uint64, 250)
		for i := 0; i < len(x); i += 31 { // between the places that a poll asks
			x[i] = 2
		}
		want := slices.Sorted(slices.Values(x))
		var err error
		if m := metered(func() { err = gives("Sort", Sort, x, want) }); err != nil || m.keys["network"] > 0 {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestStrainAndWeave has counts and runs between them of any length from zero. It also ends on a short
// piece of a strain, and exceeds the most that one call of a kernel weaves.
func TestStrainAndWeave(t *testing.T) {
	needStrain(t)
	k, r := active.K32, rand.New(rand.NewPCG(1, 2))
	for i := range 400 {
		n, spread := 1+r.IntN(200), 1+r.IntN(40)
		if i%100 == 0 {
			n = kernel.MaxListKeys*(1+i/100*2) + 1 + i/100
		}
		x, c := make([]int32, n), keys.NewCodec[int32](keys.Class(i%3), keys.Order(i%2))
		for j := range x {
			x[j] = c.Decode(int32(r.IntN(spread)))
		}
		var common []int32
		for _, key := range r.Perm(spread + 1)[:1+r.IntN(min(spread, k.MaxList))] {
			common = append(common, int32(key))
		}
		slices.Sort(common)
		want := slices.SortedFunc(slices.Values(x), func(a, b int32) int { return cmp.Compare(c.Encode(a), c.Encode(b)) })
		if strain(k, x, common, c); !slices.Equal(x, want) {
			t.Fatalf("case %d, n=%d, straining %v: wrong result", i, n, common)
		}
	}
}

// TestSparseSlicesSkipThePoll has zeros with rare others, which are all different, or so thick at
// the end or in a block that they are worth counting.
func TestSparseSlicesSkipThePoll(t *testing.T) {
	const n = 1200
	x := make([]int32, n)
	for i := 17; i < n-1; i += 20 {
		x[i] = int32(i) * 1001
	}
	end, block := slices.Clone(x), slices.Clone(x)
	copy(end[n-9:], slices.Repeat(x[17:18], 4))
	copy(block[n/4:], slices.Repeat(x[17:18], n/5))
	eachTier(t, func(t *testing.T) {
		if !seemsSparse(active.K32, x, 18) || seemsSparse(active.K32, end, 18) || seemsSparse(active.K32, block, 18) {
			t.Error("want only the thin slice to seem sparse")
		}
	})
}

// TestHalvedVectorsSieveSparsely has one element in twenty that differs, which lies between the
// thresholds of the two kinds of core.
func TestHalvedVectorsSieveSparsely(t *testing.T) {
	if active.K32.Lanes != 8 {
		t.Skip("the density is chosen for eight lanes")
	}
	const n = 50_000
	for halves, want := range map[bool]string{false: "sieve", true: "sparse"} {
		restore := halving(halves)
		m := meterSort[int32]("zeros", n)()
		if restore(); m.passes(n, want) < 0.8 {
			t.Errorf("halves %v: want %s; got %v", halves, want, m.keys)
		}
	}
}
