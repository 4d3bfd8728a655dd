package bsort

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pattern"
)

// inRuns repeats each value so many times.
func inRuns[E number](values []E, run int) (x []E) {
	for _, v := range values {
		x = append(x, slices.Repeat([]E{v}, run)...)
	}
	return x
}

// TestGroupsAreCountedWhole wants little but a fill, also where a value has several runs, or is
// the zero that the hash table keeps apart.
func TestGroupsAreCountedWhole(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testGroups[int16](t)
		testGroups[uint32](t)
		testGroups[float64](t)
	})
}

func testGroups[E number](t *testing.T) {
	values := append(pattern.Make[E]("bits", 60, 1), pattern.Make[E]("specials", 30, 1)...)
	for _, run := range []int{97, 200} {
		x := inRuns(slices.Concat([]E{0}, values, values[:20]), run)
		if m, err := bothWays(x); err != nil || m.passes(2*len(x), "fill") < 1 || m.passes(2*len(x)) > 1.2 {
			t.Errorf("%T, runs of %d: %v; got %v", x, run, err, m.keys)
		}
	}
}

// TestShortGroupsAreCountedWhole has runs too short for that to beat a count, of keys too many
// for one.
func TestShortGroupsAreCountedWhole(t *testing.T) {
	x := inRuns(pattern.Make[int64]("uniform", 301, 1), 17)
	eachTier(t, func(t *testing.T) {
		if active.K64.Wide() {
			t.Skip("this tier sorts such keys faster")
		}
		if m, err := bothWays(x); err != nil || m.passes(len(x), "split", "linear", "network") > 0.5 {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestGroupsGiveUp has runs only where they are looked for, and more runs than a table holds.
func TestGroupsGiveUp(t *testing.T) {
	feigned := slices.Repeat(pattern.Make[int64]("uniform", 160, 1), 100)[1:]
	for i := 0; i < len(feigned); i += 1000 {
		feigned[i] = feigned[i+kernel.Tables]
	}
	eachTier(t, func(t *testing.T) {
		for name, x := range map[string][]int64{"feigned": feigned, "many": inRuns(pattern.Make[int64]("uniform", 5000, 1), 47)} {
			if m, err := bothWays(x); err != nil || m.passes(len(x), "split", "linear", "lookup", "pluck") < 1 {
				t.Errorf("%s: %v; got %v", name, err, m.keys)
			}
		}
	})
}

// TestGroupsGoOnKeyByKey has a few keys in long runs, and then mixed but for the places where runs
// are looked for.
func TestGroupsGoOnKeyByKey(t *testing.T) {
	const n = 16_000 - 1
	values := pattern.Make[int64]("uniform", 40, 1)
	x := slices.Concat(inRuns(values, 150), slices.Repeat(values, 250))[:n]
	for i := 0; i < n; i += 1000 {
		x[i] = x[i+kernel.Tables]
	}
	eachTier(t, func(t *testing.T) {
		if m, err := bothWays(x); err != nil || !active.K64.Wide() && (m.keys["lookup"] == 0 || m.passes(2*n, "lookup") > 0.7) {
			t.Errorf("%v; got %v", err, m.keys)
		}
	})
}

// TestCreepingKeysShunLeaves has the same keys shuffled, which suits a leaf, and as a ring buffer
// holds them: in order, but from the middle.
func TestCreepingKeysShunLeaves(t *testing.T) {
	const n = 6000
	mixed := pattern.Make[int32]("uniform", n, 1)
	sorted := slices.Sorted(slices.Values(mixed))
	ring := slices.Concat(sorted[n/2:], sorted[:n/2])
	eachTier(t, func(t *testing.T) {
		if active.K32.Wide() {
			t.Skip("this tier has no leaf for such keys")
		}
		if m, err := bothWays(mixed); err != nil || m.keys["linear"] != 2*n {
			t.Errorf("mixed: %v; got %v", err, m.keys)
		}
		if m, err := bothWays(ring); err != nil || (m.keys["linear"] == 0) != (active.K32.Lanes == 8) {
			t.Errorf("ring: %v; got %v", err, m.keys)
		}
	})
}
