package runs

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

func upTo(n int) []int {
	x := make([]int, n)
	for i := range x {
		x[i] = i
	}
	return x
}

func probe(x []int) Direction {
	return Probe(len(x), func(i, j int) int { return cmp.Compare(x[i], x[j]) })
}

func TestProbe(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	passed := map[int]int{}
	const trials = 2000
	for range trials {
		n := 8 + r.IntN(1500)
		for _, values := range []int{2, 1 << 30} {
			x := make([]int, n)
			for i := range x {
				x[i] = r.IntN(values)
			}
			if probe(x) != Unordered {
				passed[values]++
			}
			slices.Sort(x)
			if probe(x) != Rising {
				t.Fatalf("%d sorted elements of %d values do not rise", n, values)
			}
			slices.Reverse(x)
			if probe(x) == Unordered || values > 2 && probe(x) != Falling {
				t.Fatalf("%d reversed elements of %d values do not fall", n, values)
			}
		}
	}
	if passed[2] > trials/10 || passed[1<<30] > trials/10 {
		t.Errorf("of %d shuffled inputs, these passed for each number of values: %v", trials, passed)
	}
}

// repair runs Repair, and returns how many elements it took for outliers and how many comparisons it made besides the scan.
func repair(t *testing.T, x []int, room int) (ok bool, outliers, comparisons int) {
	runEnd := func(end int) int {
		for end++; end < len(x) && x[end-1] <= x[end]; {
			end++
		}
		return end
	}
	var tail, placed []int
	ok = Repair(x, runEnd(0), make([]int, room), Sequence[int]{
		Before: func(a, b int) bool {
			comparisons++
			return a < b
		},
		RunEnd: runEnd,
		SortTail: func(start int) {
			slices.Sort(x[start:])
			tail = slices.Clone(x[start:])
		},
		Placed: func(index int) { placed = slices.Insert(placed, 0, index) },
	})
	if !slices.EqualFunc(placed, tail, func(index, v int) bool { return x[index] == v }) {
		t.Errorf("the outliers %v were said to be at %v", tail, placed)
	}
	return ok, len(tail), comparisons
}

func TestRepairTakesOneOutlierForOneFault(t *testing.T) {
	const n = 200
	indices := []int{0, 1, 2, 50, n - 3, n - 2, n - 1}
	for _, from := range indices {
		for _, to := range indices {
			x := slices.Insert(slices.Delete(upTo(n), from, from+1), to, from)
			ok, outliers, comparisons := repair(t, x, 4)
			if !ok || !slices.Equal(x, upTo(n)) || outliers > 1 || comparisons > 16 {
				t.Errorf("from %d to %d: repaired %v, with %d outliers and %d comparisons", from, to, ok, outliers, comparisons)
			}
		}
	}
}

// TestRepair overwrites some elements at the front, at the end or anywhere, and merges them back in one batch or in many.
func TestRepair(t *testing.T) {
	const n = 20_000
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		faults, start, length int
		repaired              bool
	}{
		{faults: 100, start: 0, length: 100, repaired: true},
		{faults: 2000, start: n - 800, length: 800, repaired: true},
		{faults: 200, start: 0, length: n, repaired: true},
		{faults: n / 4, start: 0, length: n},
		{faults: n, start: n / 2, length: n / 2},
	} {
		for _, room := range []int{7, 128, n} {
			x := upTo(n)
			for range c.faults {
				x[c.start+r.IntN(c.length)] = r.IntN(n)
			}
			want := slices.Sorted(slices.Values(x))
			ok, outliers, comparisons := repair(t, x, room)
			if !ok {
				slices.Sort(x)
			}
			if ok != c.repaired || !slices.Equal(x, want) || outliers > 2*min(c.faults, c.length) || comparisons > n {
				t.Errorf("%+v, room %d: repaired %v, with %d outliers and %d comparisons", c, room, ok, outliers, comparisons)
			}
		}
	}
}

// mergeSort returns the order of keys, and the comparisons that finding it took.
func mergeSort(keys []int) (rows []int64, comparisons int) {
	rows = make([]int64, len(keys))
	for i := range rows {
		rows[i] = int64(i)
	}
	MergeSort(rows, make([]int64, len(rows)), Comparison{Records: keys, Compare: func(records any, a, b int) int {
		comparisons++
		return cmp.Compare(records.([]int)[a], records.([]int)[b])
	}})
	return rows, comparisons
}

func isStable(rows []int64, keys []int) bool {
	want := slices.SortedStableFunc(slices.Values(upTo(len(keys))), func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	return slices.EqualFunc(rows, want, func(row int64, i int) bool { return int(row) == i })
}

func TestMergeSortIsStable(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 400 {
		keys := make([]int, n)
		for i := range keys {
			keys[i] = r.IntN(2<<(n%9)) + i*(n%3-1)/4
		}
		if rows, _ := mergeSort(keys); !isStable(rows, keys) {
			t.Fatalf("%v gave %v", keys, rows)
		}
	}
}

func TestMergeSortUsesOrderAndTies(t *testing.T) {
	const n = 1 << 13
	r := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		key    func(i int) int
		budget float64 // comparisons for each row
	}{
		"shuffled":   {func(int) int { return r.Int() }, float64(bits.Len(n)) - 1},
		"sorted":     {func(i int) int { return i / 3 }, 1},
		"reversed":   {func(i int) int { return -i }, 1},
		"eight runs": {func(i int) int { return i % (n / 8) }, 4.1},
		"late":       {func(i int) int { return i + r.IntN(4)/3*r.IntN(8) }, 2.5},
		"two values": {func(int) int { return r.IntN(2) }, 6},
	} {
		keys := make([]int, n)
		for i := range keys {
			keys[i] = c.key(i)
		}
		if rows, comparisons := mergeSort(keys); !isStable(rows, keys) || float64(comparisons)/n > c.budget {
			t.Errorf("%s: wrong order, or %.2f comparisons for each row, over the budget of %v", name, float64(comparisons)/n, c.budget)
		}
	}
}

func TestMergeSortSurvivesContradictions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 300 {
		rows, _ := mergeSort(make([]int, n))
		MergeSort(rows, make([]int64, n), Comparison{Compare: func(any, int, int) int { return r.IntN(3+n%5) - 1 - n%5*(n&1) }})
		slices.Sort(rows)
		if len(slices.Compact(rows)) != n {
			t.Fatalf("n=%d: a row was lost", n)
		}
	}
}
