package records

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/sortkey"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/guard"
)

// newEngine returns an engine that adds the number of words that it sorts to a counter, unless that is nil.
func newEngine(sorted *int) *refine.Engine {
	return &refine.Engine{
		Words: kernel.New[int64](tier.Available()),
		Rows:  kernel.NewRowSet(tier.Available()),
		Sort: func(words []int64, _ int) {
			if sorted != nil {
				*sorted += len(words)
			}
			slices.Sort(words)
		},
	}
}

// A row's id is its first index.
type row struct{ a, b, id int64 }

func compareRows(p, q row) int { return cmp.Or(cmp.Compare(p.a, q.a), cmp.Compare(p.b, q.b)) }

func makeRows(n int, keys func(i int64) (a, b int64)) []row {
	x := make([]row, n)
	for i := range x {
		x[i].id = int64(i)
		x[i].a, x[i].b = keys(int64(i))
	}
	return x
}

// kinds has a list for each way to read both keys. Each adds its calls to a counter.
var kinds = map[string]func(calls *int) *sortkey.List[row]{
	"numbers": func(calls *int) *sortkey.List[row] {
		return sortkey.Func(counted(calls, func(r row) int64 { return r.a }), false).
			Then(sortkey.Func(counted(calls, func(r row) int64 { return r.b }), false))
	},
	"text": func(calls *int) *sortkey.List[row] {
		return sortkey.Func(counted(calls, func(r row) string { return fmt.Sprintf("%020d", r.a+1<<62) }), false).
			Then(sortkey.Func(counted(calls, func(r row) time.Time { return time.Unix(0, r.b) }), false))
	},
}

func counted[K any](calls *int, key func(row) K) func(row) K {
	return func(r row) K {
		*calls++
		return key(r)
	}
}

// TestWork gives each shape of input a budget for each row: of key calls, and of words that reach the numeric sort.
func TestWork(t *testing.T) {
	const n = 8000
	r := rand.New(rand.NewPCG(1, 2))
	stray := func(i int64) int64 {
		if r.IntN(100) == 0 {
			return r.Int64N(n)
		}
		return i
	}
	for _, c := range []struct {
		name         string
		keys         func(i int64) (a, b int64)
		k            int
		calls, words float64
	}{
		{"shuffled", func(int64) (a, b int64) { return r.Int64N(1 << 40), 0 }, n, 1.1, 3.1},
		{"sorted", func(i int64) (a, b int64) { return i, 0 }, n, 1.05, 0},
		{"sorted, with ties", func(i int64) (a, b int64) { return i / 9, i / 2 }, n, 2.1, 0},
		{"reversed, with ties", func(i int64) (a, b int64) { return -i / 9, -i / 2 }, n, 2.1, 0},
		{"strays", func(i int64) (a, b int64) { return stray(i), 0 }, n, 1.4, 0.1},
		{"reversed strays", func(i int64) (a, b int64) { return -stray(i), 0 }, n, 1.4, 0.1},
		{"a new tail", func(i int64) (a, b int64) { return i - i/(n-80)*r.Int64N(n), 0 }, n, 1.4, 0.1},
		{"the first key in order", func(i int64) (a, b int64) { return i / 2, r.Int64N(100) }, n, 2.5, 0},
		{"the first key reversed", func(i int64) (a, b int64) { return -i / 2, r.Int64N(100) }, n, 2.5, 0},
		{"top 20 of shuffled", func(int64) (a, b int64) { return r.Int64N(1 << 40), 0 }, 20, 1.15, 0.2},
		{"top 20 of sorted", func(i int64) (a, b int64) { return i, 0 }, 20, 1.05, 0.01},
		{"top 200 of reversed", func(i int64) (a, b int64) { return -i, 0 }, 200, 1.25, 0.3},
		{"top 20 of a valley", func(i int64) (a, b int64) { return max(i-n/3, n/3-i), 0 }, 20, 1.3, 0.6},
		{"top 20 of all equal", func(int64) (a, b int64) { return 0, 0 }, 20, 2.1, 0.01},
		{"top 20 of two values", func(int64) (a, b int64) { return r.Int64N(2), 0 }, 20, 2.1, 0.1},
	} {
		for kind, list := range kinds {
			calls, words := 0, 0
			x := makeRows(n, c.keys)
			want := slices.SortedStableFunc(slices.Values(x), compareRows)
			Sort(newEngine(&words), x, list(&calls), c.k)
			if !slices.Equal(x[:c.k], want[:c.k]) || float64(calls)/n > c.calls || float64(words)/n > c.words {
				t.Errorf("%s, by %s: wrong order, or %.2f calls and %.2f words, over the budget of %v and %v",
					c.name, kind, float64(calls)/n, float64(words)/n, c.calls, c.words)
			}
		}
	}
}

// TestRepeatedKeysAreCounted wants the numeric sort to see only the rows that do not have a common key.
func TestRepeatedKeysAreCounted(t *testing.T) {
	const n = 8000
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name  string
		key   func() int64
		words float64
	}{
		{"twenty values", func() int64 { return r.Int64N(20) << 50 }, 0},
		{"mostly zeros", func() int64 { return int64(r.Uint64()) * (r.Int64N(8) / 7) }, 0.2},
	} {
		words := 0
		x := makeRows(n, func(int64) (a, b int64) { return c.key(), 0 })
		want := slices.SortedStableFunc(slices.Values(x), compareRows)
		ByKey(newEngine(&words), x, func(r row) int64 { return r.a }, false)
		if !slices.Equal(x, want) || float64(words)/n > c.words {
			t.Errorf("%s: wrong order, or %.2f words for each row", c.name, float64(words)/n)
		}
	}

	// Two of these are equal but not identical, and must still keep their order.
	names, words := []string{"b", "a long name", strings.Clone("a long name"), ""}, 0
	x := makeRows(n, func(int64) (a, b int64) { return r.Int64N(4), 0 })
	want := slices.SortedStableFunc(slices.Values(x), func(p, q row) int { return strings.Compare(names[q.a], names[p.a]) })
	ByKey(newEngine(&words), x, func(r row) string { return names[r.a] }, true)
	if !slices.Equal(x, want) || words > 0 {
		t.Errorf("names: wrong order, or %d words sorted", words)
	}
}

// TestOnlyMisplacedRecordsMove swaps two records, and makes those between them read-only.
func TestOnlyMisplacedRecordsMove(t *testing.T) {
	const n, first, second = 20_000, 100, 19_900
	size := raw.Size[row]()
	region := guard.New(t, n*size)
	for kind, list := range kinds {
		want := makeRows(n, func(i int64) (a, b int64) { return i, 0 })
		x := guard.Place(region, want, false)
		x[first], x[second] = x[second], x[first]
		region.ReadOnlyBetween((first+2)*size, (second-2)*size, func() { Sort(newEngine(nil), x, list(new(int)), n) })
		if !slices.Equal(x, want) {
			t.Errorf("by %s: wrong order", kind)
		}
	}
}

func TestAppendedKeysAreEncodedOnlyForTies(t *testing.T) {
	const n = 4000
	r := rand.New(rand.NewPCG(1, 2))
	for name, key := range map[string]func(i int64) int64{
		"sorted":   func(i int64) int64 { return i },
		"shuffled": func(i int64) int64 { return i * 2477 % n },
	} {
		// The first key ties in its lower half only.
		x := makeRows(n, func(i int64) (a, b int64) {
			a = key(i)
			if a < n/2 {
				a -= a % 8
			}
			return a, r.Int64N(2)
		})
		list := sortkey.Func(func(r row) int64 { return r.a }, false).Then(sortkey.Appended(func(dst []byte, r row) []byte {
			if r.a >= n/2 {
				t.Fatalf("%s: the second key of %+v was encoded", name, r)
			}
			return append(dst, byte(r.b))
		}, false))
		want := slices.SortedStableFunc(slices.Values(x), compareRows)
		for _, k := range []int{10, n} {
			got := slices.Clone(x)
			Sort(newEngine(nil), got, list, k)
			if !slices.Equal(got[:k], want[:k]) {
				t.Errorf("%s, k=%d: wrong order", name, k)
			}
		}
	}
}

// TestSortParallel has keys whose bits differ only between the workers' shares, and ties across the end of a share.
func TestSortParallel(t *testing.T) {
	const n = 2 * team.Grain
	r := rand.New(rand.NewPCG(1, 2))
	numbers := sortkey.Func(func(r row) int64 { return r.a }, false).Then(sortkey.Func(func(r row) int64 { return r.b }, false))
	names := []string{"a", "b", "c"}
	texts := sortkey.Func(func(r row) string { return strings.Clone(names[r.a]) }, false).Then(sortkey.Compared(compareRows))
	// A time from before 1698 has further limbs, and only the second share has such times.
	times := sortkey.Func(func(r row) time.Time { return time.Unix(r.a, r.b) }, false)
	for _, c := range []struct {
		name string
		list *sortkey.List[row]
		keys func(i int64) (a, b int64)
	}{
		{"a low bit for each share", numbers, func(i int64) (a, b int64) { return 2*r.Int64N(1000) + 1 - i/(n/2), 0 }},
		{"three long ties", texts, func(int64) (a, b int64) { return r.Int64N(3), r.Int64N(9) }},
		{"old times", times, func(i int64) (a, b int64) { return r.Int64N(1000) - i/(n/2)<<40, r.Int64N(9) }},
	} {
		x := makeRows(n, c.keys)
		want := slices.SortedFunc(slices.Values(x), func(p, q row) int { return cmp.Or(compareRows(p, q), cmp.Compare(p.id, q.id)) })
		SortParallel(newEngine(nil), x, c.list, 2)
		if !slices.Equal(x, want) {
			t.Errorf("%s: wrong order", c.name)
		}
	}
}

func TestPairsOfManyKeys(t *testing.T) {
	defer func(old int) { maxGatheredKeyBytes = old }(maxGatheredKeyBytes)
	maxGatheredKeyBytes = 0
	r := rand.New(rand.NewPCG(1, 2))
	keys, values := r.Perm(500), make([]int, 500)
	copy(values, keys)
	Pairs(newEngine(nil), keys, values, false, func() { slices.Sort(keys) })
	if !slices.IsSorted(keys) || !slices.Equal(keys, values) {
		t.Error("integers are not sorted")
	}
	floats := make([]float64, 500)
	for i := range floats {
		floats[i] = r.Float64()
	}
	Pairs(newEngine(nil), floats, values, false, func() { t.Error("floats that tie may differ") })
}

func TestLargeBuffersAreNotPooled(t *testing.T) {
	var b buffers
	resize(&b.words, sortkey.MaxPooledBytes/8+1)
	resize(&b.ranks, 100)
	b.reset()
	if b.words != nil || b.ranks == nil {
		t.Errorf("kept %d words and %d ranks", cap(b.words), cap(b.ranks))
	}
}
