package bsort

import (
	"math"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// A meter counts the work of a sort, in the keys that pass through each kernel and each route.
type meter struct {
	// attached has the name of every kernel that the tier has.
	attached []string
	kernels  map[string]int
	routes   [plan.Partition + 1]int
	longest  int // the most bytes that one call of a kernel covered
}

// metered runs f with a meter on every kernel of the active tier.
//
// Kernels are given pointers into the stack that escape analysis cannot see, and reflection puts
// those on the heap. So the stack must not move meanwhile, nor the collector run.
func metered(f func()) *meter {
	defer use(active.tier)()
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	descend(1<<15, func() {})
	m := &meter{kernels: map[string]int{}}
	onPlan := func(p plan.Plan, n int) { m.routes[p.Method.Route()] += n }
	active.w16.onPlan, active.w32.onPlan, active.w64.onPlan = onPlan, onPlan, onPlan
	for _, set := range []any{&active.bytes, &active.w16.kernels, &active.w32.kernels, &active.w64.kernels, &active.rows} {
		set := reflect.ValueOf(set).Elem()
		for i := range set.NumField() {
			m.attach(set.Type().Field(i).Name, set.Field(i))
		}
	}
	f()
	return m
}

// attach wraps a field of a kernel.Set, if it is a kernel or an array of them.
func (m *meter) attach(name string, field reflect.Value) {
	if field.Kind() == reflect.Array {
		for i := range field.Len() {
			m.attach(name, field.Index(i))
		}
	}
	if field.Kind() != reflect.Func || field.IsNil() {
		return
	}
	if !slices.Contains(m.attached, name) {
		m.attached = append(m.attached, name)
	}
	inner := reflect.ValueOf(field.Interface())
	field.Set(reflect.MakeFunc(field.Type(), func(args []reflect.Value) []reflect.Value {
		x, results := args[0], inner.Call(args)
		switch name { // the others cover their first argument
		case "ExtractOne", "ExtractOneSparse", "Narrow", "TableHistogram", "VectorHistogram", "ExtractList", "ExtractRange", "ExtractDictionary":
			x = args[1]
		case "Lookup", "Prefetch":
			x = args[2]
		}
		covered, done := x.Len(), x.Len()
		if strings.HasPrefix(name, "Partition") {
			covered = min(covered, int(args[2].Int()))
			done *= kernel.Bit(results[0].Int() >= 0)
		} else if name == "Ascending" || name == "Below" || name == "Lookup" {
			done = int(results[0].Int())
		}
		m.kernels[name] += done
		m.longest = max(m.longest, covered*int(x.Type().Elem().Size()))
		return results
	}))
}

// passes returns the keys that went through the named kernels, or through all, over n.
func (m *meter) passes(n int, names ...string) (sum float64) {
	for name, keys := range m.kernels {
		if len(names) == 0 || slices.Contains(names, name) {
			sum += float64(keys) / float64(n)
		}
	}
	return sum
}

// meterSort sorts x under a meter, and checks the result.
func meterSort[E number](t *testing.T, x []E) *meter {
	before := check.DigestOf(x)
	m := metered(func() { Sort(x) })
	if err := check.Sorted(x, before); err != nil {
		t.Errorf("%T: %v", x, err)
	}
	return m
}

// TestWorkIsBounded holds every pattern far below the worst case, and each call below 1 MiB, the
// most that may pass without a chance of preemption. Between them, the patterns must reach every
// route and every kernel of the tier, so that none is dead.
func TestWorkIsBounded(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		var total meter
		used := map[string]bool{}
		note := func(what string, n int, m *meter) {
			if m.passes(n) > 25 || m.longest > 1<<20 {
				t.Errorf("%s, n=%d: %.1f passes, longest call %d bytes", what, n, m.passes(n), m.longest)
			}
			for name := range m.kernels {
				used[name] = true
			}
			for route, keys := range m.routes {
				total.routes[route] += keys
			}
		}
		for i, name := range pattern.All {
			if skip(i, 0) {
				continue
			}
			for _, n := range []int{7, 25, 200, 400, 1500, 5000} {
				note(name, n, meterSort(t, pattern.Make[float64](name, n, 1)))
				note(name, n, meterSort(t, pattern.Make[int32](name, n, 1)))
			}
			note(name, 5000, meterSort(t, pattern.Make[uint8](name, 5000, 1)))
			note(name, 140_000, meterSort(t, pattern.Make[uint64](name, 140_000, 1)))
		}
		x := pattern.Make[int64]("uniform", 140_000, 1)
		note("pairs", len(x), metered(func() { SortPairs(slices.Clone(x), make([][40]byte, len(x))) }))
		note("top", len(x), metered(func() { PartialSort(x, 10) }))
		idle := make([]int64, len(x))
		for i := 0; i < len(x); i += 500 {
			idle[i] = x[i]
		}
		note("idle", len(x), meterSort(t, idle))
		note("median", len(x), metered(func() { Select(pattern.Make[float64]("normal", len(x), 1), len(x)/2) }))
		if testing.Short() {
			return
		}
		paths, digits := pattern.MakeText("paths", len(x), 1), 3*len(x) // each digit of a string counts as a key
		note("string keys", digits, metered(func() { ArgSort(paths) }))
		note("strings", digits, metered(func() { Sort(paths) }))
		for route, keys := range total.routes {
			if keys == 0 && (plan.Route(route) != plan.HashCount || active.w64.profile.KeysPerEntry > 0) &&
				(plan.Route(route) != plan.Narrow || active.w64.profile.MaxNarrow > 0) {
				t.Errorf("route %d is never taken", route)
			}
		}
		for _, name := range metered(func() {}).attached {
			if !used[name] && !unusedByOrdinaryInput(name) {
				t.Errorf("%s is never called", name)
			}
		}
	})
}

// unusedByOrdinaryInput reports whether the active tier has a kernel that no pattern can reach.
func unusedByOrdinaryInput(name string) bool {
	profile := &active.w64.profile
	switch name {
	case "Lookup": // A tier with a dictionary inherits this kernel, but has no hash table.
		return profile.KeysPerEntry == 0
	case "Narrow", "Widen", "VectorHistogram": // A tier without vectors has these twins, but never chooses them.
		return profile.MaxVectorValues == 0
	case "Columns": // It then only bounds the worst case of a short quicksort.
		return !profile.PrefersColumns
	}
	return false
}

// TestEasyInputTakesFewPasses gives each kind of input that has a route of its own a budget of
// passes, which is a fraction of what uniform keys take.
func TestEasyInputTakesFewPasses(t *testing.T) {
	const n = 100_000
	eachTier(t, func(t *testing.T) {
		for name, budget := range map[string]float64{
			"sorted": 1.1, "equal": 1.1, "reversed": 2.1, "tail": 2.2, "nearly": 2.2, "two": 2.2, "flags": 2.5,
			"zeros": 2.5, "twenty": 3, "ten": 3, "small": 3.1, "scores": 3.1,
		} {
			if m := meterSort(t, pattern.Make[int64](name, n, 1)); m.passes(n) > budget {
				t.Errorf("%s: %.1f passes, want at most %v: %v", name, m.passes(n), budget, m.kernels)
			}
		}
		for name, c := range map[string]struct {
			f      func(x []float32)
			budget float64
		}{
			"the median":    {func(x []float32) { Select(x, n/2) }, 3},
			"the top 1,000": {func(x []float32) { PartialSortDescending(x, 1000) }, 1.5},
			"the top 10":    {func(x []float32) { PartialSortDescending(x, 10) }, 1.1},
		} {
			x := pattern.Make[float32]("normal", n, 1)
			if m := metered(func() { c.f(x) }); m.passes(n) > c.budget {
				t.Errorf("%s: %.1f passes, want at most %v: %v", name, m.passes(n), c.budget, m.kernels)
			}
		}
		// The first partition encodes as it goes.
		if m := meterSort(t, pattern.Make[float64]("normal", n, 1)); m.passes(n, "Encode") > 0.1 {
			t.Errorf("a pass only to encode: %v", m.kernels)
		}
	})
}

// TestOneFaultIsNotSorted puts one fault at each sixteenth of a sorted slice, and wherever a sample
// looks. It must cost little more than a scan.
func TestOneFaultIsNotSorted(t *testing.T) {
	const n = 3000
	indices := sampled(n)
	for i := 0; i < n-1; i += n / 16 {
		indices = append(indices, int64(i))
	}
	eachTier(t, func(t *testing.T) {
		for i, at := range indices {
			x := pattern.Make[int64]("sorted", n, 1)
			if x[at] = []int64{math.MinInt64, math.MaxInt64, 0, x[min(at+2, n-1)]}[i%4]; i%3 == 0 {
				slices.Reverse(x)
			}
			if m := meterSort(t, x); m.passes(n) > 2.2 {
				t.Errorf("fault %d, at %d: %v", i, at, m.kernels)
			}
		}
	})
}

// sampled returns the indices where a sample of n keys looks.
func sampled(n int) []int64 {
	indices, s := make([]int64, n), sample.Stats{Keys: make([]int64, sample.Large)}
	for i := range indices {
		indices[i] = int64(i)
	}
	for _, size := range []int{sample.Small, sample.Large} {
		sample.Take(&s, kernel.New[int64](nil), indices[:n], keys.Codec[int64]{}, size)
		indices = append(indices, s.Keys...)
	}
	return indices[n:]
}

// TestWorkAgainstTheSampler decides the keys as the sort goes. Just before each sample of the large
// part is taken, it plants the smallest keys yet wherever that will look, so that every guided step
// sheds only a few. A fixed input could do as much, since no step has told those keys from the large
// ones that they replace. Planting one key draws the heavy hitters, and planting many a partition.
func TestWorkAgainstTheSampler(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, values := range []int{1, 2, 5, 80} {
			testAdversary(t, &active.w32, values)
			testAdversary(t, &active.w64, values)
		}
	})
}

func testAdversary[K int32 | int64](t *testing.T, w *width[K], values int) {
	const n = 40_000
	x, bits, half := pattern.Make[K]("uniform", n, 1), float64(keys.Bits[K]()), keys.Max[K]()/2
	for i := range x {
		x[i] = half + x[i]&half
	}
	planted, samples := K(0), 0
	m := metered(func() {
		w.onPlan = func(p plan.Plan, length int) {
			if p.Method != plan.LargeSample {
				return
			}
			// The large part is what is left of the large keys, and the planted ones among them.
			start := min(slices.IndexFunc(x, func(v K) bool { return v >= half }), n-length)
			for i, at := range sampled(length) {
				x[start+int(at)] = planted + K(i*7%values)*100_003
			}
			planted, samples = planted+K(values)*100_003, samples+1
		}
		Sort(x)
	})
	large := n - slices.IndexFunc(x, func(v K) bool { return v >= half })
	if !slices.IsSorted(x) || len(slices.Compact(x[n-large:])) < n*3/4 {
		t.Fatalf("%T, %d values: not sorted, or keys were lost", x, values)
	}
	if m.passes(n) > 3*bits || values > 2 && samples < int(bits)/2 {
		t.Errorf("%T, %d values: %d samples misled, and %.0f passes", x, values, samples, m.passes(n))
	}
}
