package bsort

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/guard"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// A call is a public function applied to a slice, with the sort that leaves a
// slice in the order that it wants.
type call[E number] struct {
	name       string
	run, order func(x []E)
}

// inPlaceCalls lists the functions that neither allocate nor start goroutines.
func inPlaceCalls[E number]() []call[E] {
	calls := []call[E]{
		{"Sort", Sort[[]E], Sort[[]E]},
		{"SortDescending", SortDescending[[]E], SortDescending[[]E]},
		{"PartialSort", func(x []E) { PartialSort(x, len(x)/3) }, Sort[[]E]},
		{"PartialSortDescending", func(x []E) { PartialSortDescending(x, len(x)/9) }, SortDescending[[]E]},
		{"Select", func(x []E) {
			if len(x) > 0 {
				Select(x, len(x)-1, len(x)/2)
			}
		}, Sort[[]E]},
	}
	for i, f := range []any{
		SortTotalOrder[[]float32], SortTotalOrder[[]float64],
		SortTotalOrderDescending[[]float32], SortTotalOrderDescending[[]float64],
	} {
		if sort, ok := f.(func([]E)); ok {
			calls = append(calls, call[E]{[]string{"SortTotalOrder", "SortTotalOrderDescending"}[i/2], sort, sort})
		}
	}
	return calls
}

// allCalls lists every function that takes a slice of numbers and a key or none.
func allCalls[E number]() []call[E] {
	self := func(v E) E { return v }
	byFunc, byField := Asc(self), DescField(func(v *E) *E { return v })
	byText := AscAppend(func(dst []byte, v E) []byte { return append(dst, byte(kernel.Bit(v > 0))) }).ThenFunc(cmp.Compare[E])
	return append(inPlaceCalls[E](), []call[E]{
		{"SortParallel", func(x []E) { SortParallel(x, 3) }, Sort[[]E]},
		{"ArgSort", func(x []E) { ArgSort(x) }, func([]E) {}},
		{"ArgSortDescending", func(x []E) { ArgSortDescending(x) }, func([]E) {}},
		{"SortPairs", func(x []E) { SortPairs(x, make([]struct{}, len(x))) }, Sort[[]E]},
		{"SortPairsDescending", func(x []E) { SortPairsDescending(x, make([]byte, len(x))) }, SortDescending[[]E]},
		{"SortByKey", func(x []E) { SortByKey(x, self) }, Sort[[]E]},
		{"SortByKeyDescending", func(x []E) { SortByKeyDescending(x, self) }, SortDescending[[]E]},
		{"Order.Sort", byFunc.Sort, Sort[[]E]},
		{"Order.Sort by a field", byField.Sort, SortDescending[[]E]},
		{"Order.Sort by appended bytes", byText.Sort, Sort[[]E]},
		{"Order.PartialSort of a few", func(x []E) { byFunc.PartialSort(x, len(x)/20) }, Sort[[]E]},
		{"Order.PartialSort of many", func(x []E) { byField.PartialSort(x, len(x)/3) }, SortDescending[[]E]},
		{"Order.SortParallel", func(x []E) { byFunc.SortParallel(x, 2) }, Sort[[]E]},
	}...)
}

// thresholds returns the lengths around which the path of a sort changes, beyond
// those that tests try one by one.
func thresholds() (lengths []int) {
	all := []int{plan.MinLargeSampled}
	for _, p := range []plan.Profile{active.w16.profile, active.w32.profile, active.w64.profile} {
		all = append(all, p.MaxUnsampled, p.MaxBlocks)
	}
	if !testing.Short() {
		all = append(all, active.w64.profile.MaxRadix, kernel.Chunk, 2*team.Grain)
	}
	slices.Sort(all)
	all = slices.Compact(all)
	for _, n := range all {
		lengths = append(lengths, n-1, n, n+1)
	}
	return lengths
}

func TestGuardPages(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testGuardPages[uint8](t)
		testGuardPages[int16](t)
		testGuardPages[float32](t)
		testGuardPages[int64](t)
	})
}

// testGuardPages puts one end of the slice against an inaccessible page. As the
// length grows, the other end takes every alignment, next to canaries. Then it
// makes the slice read-only, to see that input in order is only read.
func testGuardPages[E number](t *testing.T) {
	const canary, canaries = 0xa5, 256
	for i, n := range upTo(330, thresholds()...) {
		region := guard.New(t, n*raw.Size[E]()+canaries)
		for j, c := range allCalls[E]() {
			if skip(i+j, n) || n > 1000 && (i+j)%3 != 0 {
				continue
			}
			name := pattern.All[(i+7*j)%len(pattern.All)]
			in := pattern.Make[E](name, n, uint64(j))
			for _, atEnd := range []bool{false, true} {
				beside := region.Bytes[n*raw.Size[E]():][:canaries]
				if atEnd {
					beside = region.Bytes[len(region.Bytes)-n*raw.Size[E]()-canaries:][:canaries]
				}
				copy(beside, bytes.Repeat([]byte{canary}, canaries))
				x := guard.Place(region, in, atEnd)
				c.run(x)
				if bytes.Count(beside, []byte{canary}) != canaries || check.DigestOf(x) != check.DigestOf(in) {
					t.Fatalf("%s, %T, %s, n=%d: neighbours or elements changed", c.name, in, name, n)
				}
				c.order(x)
				region.ReadOnly(func() { c.run(x) })
			}
		}
	}
}

// TestScratchBounds sorts in arenas of both sizes that border inaccessible pages
// and start full of rubbish.
func TestScratchBounds(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, size := range []int{scratch.Small, scratch.Size} {
			testScratchBounds(t, &active.w16, size)
			testScratchBounds(t, &active.w32, size)
			testScratchBounds(t, &active.w64, size)
		}
	})
}

// sortIn sorts keys in an arena.
func sortIn[K keys.Key](w *width[K], x []K, a scratch.Arena) {
	e := engine[K]{w: w, x: x, memory: memory{arena: a}}
	e.r.SetWhole(len(x), keys.Bits[K]())
	e.run()
}

func testScratchBounds[K keys.Key](t *testing.T, w *width[K], size int) {
	region, rubbish := guard.New(t, size), pattern.Make[byte]("uniform", size, 1)
	for i, name := range pattern.All {
		for j, n := range []int{700, size / 20, size / 12, 45_000} {
			if skip(i+j, n) {
				continue
			}
			x := pattern.Make[K](name, n, 2)
			before := check.DigestOf(x)
			sortIn(w, x, guard.Place(region, rubbish, (i/4+j)%2 == 0))
			if err := check.Sorted(x, before); err != nil {
				t.Fatalf("%T, %s, n=%d, arena of %d: %v", x, name, n, size, err)
			}
		}
	}
}

// TestSmallArenaNests fills a hash table in the smaller arena, whose rest must then sort
// the different keys, at one width after another.
func TestSmallArenaNests(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, values := range []uint64{120, 250, 300, 500} {
			for _, gap := range []uint64{101, 1<<22 + 1, 1<<50 + 1} {
				x := pattern.Make[uint64]("uniform", 140_000, 1)
				for i, v := range x {
					x[i] = v % values * gap
				}
				before := check.DigestOf(x)
				withoutSlots(func() { Sort(x) })
				if err := check.Sorted(x, before); err != nil {
					t.Errorf("%d values, %d apart: %v", values, gap, err)
				}
			}
		}
	})
}

// TestStackHoldsEveryBucket gives a radix pass as many buckets as possible that are just
// too large for the cutoff, all of which it must push.
func TestStackHoldsEveryBucket(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for _, n := range []int{2000, 8000, 16_000} {
			x, clump := pattern.Make[int64]("uniform", n, 1), active.w64.profile.MaxSmall+1
			for i := range x {
				x[i] = int64(i%(n/clump))<<48 | x[i]&(1<<36-1)
			}
			if err := gives("Sort", Sort, x, slices.Sorted(slices.Values(x))); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestBadArgumentsPanic(t *testing.T) {
	const notPermutation = "bsort.Permute: order is not a permutation: "
	const useAsc = "; for a key that is not one fixed field, use Asc or Desc"
	x, byValue := []int{3, 1, 2}, Asc(func(v int) int { return v })
	var elsewhere int
	chooses := byValue.Then(AscField(func(v *int) *int {
		if *v == 0 {
			return v
		}
		return &elsewhere
	}))
	const choseAnother = ": field returned another address for x[0] than for a zero value" + useAsc
	const outside = ": field returned an address that is not inside the record" + useAsc
	for want, f := range map[string]func(){
		"bsort.Sorted: seq is nil":                                             func() { Sorted[int](nil) },
		"bsort.AscAppend: key is nil":                                          func() { AscAppend[int](nil) },
		"bsort.DescAppend: key is nil":                                         func() { DescAppend[int](nil) },
		"bsort.AscField: field is nil" + useAsc:                                func() { AscField[int, int](nil) },
		"bsort.DescField: field panicked on a zero value (no field)" + useAsc:  func() { DescField(func(*int) *int { panic("no field") }) },
		"bsort.AscField" + outside:                                             func() { AscField(func(*int) *int { return &elsewhere }) },
		"bsort.DescField" + outside:                                            func() { DescField(func(*int) *int { return nil }) },
		"bsort.Order.Sort" + choseAnother:                                      func() { chooses.Sort(x) },
		"bsort.Order.PartialSort" + choseAnother:                               func() { chooses.PartialSort(x, 1) },
		"bsort.Order.SortParallel" + choseAnother:                              func() { chooses.SortParallel(slices.Repeat(x, team.Grain), 2) },
		"bsort.Select: rank 3 out of range for length 3":                       func() { Select(x, 1, 3) },
		"bsort.Select: rank -1 out of range for length 3":                      func() { Select(x, -1) },
		"bsort.Select: rank 0 out of range for length 0":                       func() { Select(x[:0], 0) },
		"bsort.PartialSort: k 4 out of range for length 3":                     func() { PartialSort(x, 4) },
		"bsort.PartialSortDescending: k -1 out of range for length 3":          func() { PartialSortDescending(x, -1) },
		"bsort.SortPairs: keys has length 3 but values has length 2":           func() { SortPairs(x, []int{1, 2}) },
		"bsort.SortPairsDescending: keys has length 0 but values has length 3": func() { SortPairsDescending([]int{}, x) },
		"bsort.SortPairs: keys and values overlap":                             func() { SortPairs(x[:2], x[1:]) },
		"bsort.SortByKey: key is nil":                                          func() { SortByKey[[]int, int, int](x, nil) },
		"bsort.SortByKeyDescending: key is nil":                                func() { SortByKeyDescending[[]int, int, int](nil, nil) },
		"bsort.Asc: key is nil":                                                func() { Asc[int, int](nil) },
		"bsort.Desc: key is nil":                                               func() { Desc[int, string](nil) },
		"bsort.Order.ThenFunc: cmp is nil":                                     func() { byValue.ThenFunc(nil) },
		"bsort.Order.PartialSort: k 4 out of range for length 3":               func() { byValue.PartialSort(x, 4) },
		"bsort.Order.SortParallel: workers -2 is negative":                     func() { byValue.SortParallel(x, -2) },
		"bsort.Permute: order has length 1 but x has length 3":                 func() { Permute(x, []int{0}) },
		"bsort.Permute: x and order overlap":                                   func() { Permute(x, x) },
		notPermutation + "order[2] is 1, which is out of range or repeated":    func() { Permute(x, []int{1, 0, 1}) },
		notPermutation + "order[1] is 3, which is out of range or repeated":    func() { Permute(x, []int{1, 3, 0}) },
		notPermutation + "order[2] is -1, which is out of range or repeated":   func() { Permute(x, []int{1, 0, -1}) },
		"bsort.SortParallel: workers -1 is negative":                           func() { SortParallel(x, -1) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); got != want || !slices.Equal(x, []int{3, 1, 2}) {
					t.Errorf("panic %q with x = %v; want %q with x unchanged", got, x, want)
				}
			}()
			f()
		}()
	}
}

var huge = flag.Bool("huge", false, "run the tests and benchmarks that need up to 10 GB")

// TestHuge crosses the lengths at which a 32-bit counter or index would wrap.
func TestHuge(t *testing.T) {
	if !*huge || math.MaxInt < 1<<32 {
		t.Skip("needs -huge, and 64 bits")
	}
	testHuge[int8](t, "uniform", 5e9)
	testHuge[uint8](t, "zeros", 5e9) // one count above 1<<32
	testHuge[uint8](t, "two", 1<<32+5)
	testHuge[int16](t, "uniform", 1<<32+5)
	testHuge[uint32](t, "uniform", 1<<31+5)
	testHuge[float32](t, "twenty", 1<<31+5)
	testHuge[int32](t, "small", 1<<31+5)
}

func testHuge[E number](t *testing.T, name string, length int64) {
	n := int(length)
	t.Run(fmt.Sprintf("%T/%s/%d", E(0), name, n), func(t *testing.T) {
		debug.FreeOSMemory()
		x := make([]E, n)
		refill := func() check.Digest { // from a shorter stretch, which is quicker to make
			pattern.Fill(x[:1e8+7], name, 1)
			for done := int(1e8 + 7); done < n; {
				done += copy(x[done:], x[:done])
			}
			return check.DigestOf(x)
		}
		before := refill()
		Sort(x)
		if err := check.Sorted(x, before); err != nil {
			t.Fatal(err)
		}
		rank, want := n-n/100, x[n-n/100]
		refill()
		if Select(x, rank); x[rank] != want {
			t.Errorf("Select found %v, want %v", x[rank], want)
		}
		SortParallel(x, 0)
		if err := check.Sorted(x, before); err != nil {
			t.Error("SortParallel:", err)
		}
	})
}

// TestOverwriteDuringSort commits a data race on purpose. The order may suffer,
// but a fault on a guard page, a panic or an endless loop fails the test.
func TestOverwriteDuringSort(t *testing.T) {
	if race.Enabled || runtime.GOARCH == "wasm" {
		t.Skip("needs a second thread, and no race detector")
	}
	eachTier(t, func(t *testing.T) {
		testOverwrite[int8, int8](t, nil)
		testOverwrite[int16](t, &active.w16)
		testOverwrite[float32](t, &active.w32)
		testOverwrite[int64](t, &active.w64)
	})
}

func testOverwrite[E number, K keys.Key](t *testing.T, w *width[K]) {
	arena := guard.Place(guard.New(t, scratch.Size), make([]byte, scratch.Size), true)
	for _, n := range []int{7, 20, 200, 3000, 140_000} {
		x := guard.Place(guard.New(t, n*raw.Size[E]()), make([]E, n), n%3 == 0)
		var stop atomic.Bool
		done := make(chan struct{})
		go func() {
			defer close(done)
			for r, bits := rand.New(rand.NewPCG(1, 2)), raw.View[K](x); !stop.Load(); {
				bits[r.IntN(n)] = K(r.Uint64())
			}
		}()
		halt := func() { stop.Store(true); <-done }
		t.Cleanup(halt) // after a panic, and before x is unmapped
		calls := allCalls[E]()
		if w != nil {
			calls = append(calls, call[E]{run: func(x []E) { sortIn(w, raw.View[K](x), arena) }})
		}
		for i, name := range pattern.All {
			for j, c := range calls {
				if skip(i+j, 4*n) || n > 10_000 && (i+j)%len(calls) != 0 {
					continue
				}
				copy(x, pattern.Make[E](name, n, 1))
				c.run(x)
			}
		}
		halt()
	}
}

// TestFirstKeyIsAlwaysInOrder changes the one key that a scan reads twice. Its callers look
// at the key before the end of the run.
func TestFirstKeyIsAlwaysInOrder(t *testing.T) {
	if race.Enabled || runtime.GOARCH == "wasm" {
		t.Skip("needs a second thread, and no race detector")
	}
	eachTier(t, func(t *testing.T) {
		x := make([]int32, 100)
		var stop atomic.Bool
		defer stop.Store(true)
		go func() {
			for !stop.Load() {
				atomic.AddInt32(&x[0], -1)
			}
		}()
		for range 100_000 {
			if active.w32.kernels.Ascending(x, 0, 0, 0) == 0 {
				t.Fatal("got an empty run")
			}
		}
	})
}

func TestPartitionMatchesTwin(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testPartitions(t, &active.w16.kernels)
		testPartitions(t, &active.w32.kernels)
		testPartitions(t, &active.w64.kernels)
	})
}

func testPartitions[K keys.Key](t *testing.T, k *kernel.Set[K]) {
	testPartition(t, k, keys.Codec[K]{}, true, func(x []K, t K, steps int, state *kernel.PartitionState, _, _, _ K) int {
		return k.Partition(x, t, steps, state)
	})
	for i, class := range []keys.Class{keys.Unsigned, keys.Float} {
		if class == keys.Float && keys.Bits[K]() < 32 {
			break
		}
		testPartition(t, k, keys.NewCodec[K](class, keys.Descending), false, k.PartitionElements[i])
		testPartition(t, k, keys.NewCodec[K](class, keys.Descending), true, k.PartitionEncoding[i])
	}
}

// testPartition also moves the slice at every pause, as a growing stack would.
func testPartition[K keys.Key](t *testing.T, k *kernel.Set[K], c keys.Codec[K], encodes bool,
	partition func([]K, K, int, *kernel.PartitionState, K, K, K) int,
) {
	stride := 1
	if testing.Short() && c != (keys.Codec[K]{}) {
		stride = 7 // the loop is that of the plain kernel
	} else if testing.Short() && keys.Bits[K]() == 16 {
		stride = 3
	}
	regions := []guard.Region{guard.New(t, 8<<10), guard.New(t, 8<<10)}
	state := &guard.Place(guard.New(t, 1<<10), make([]kernel.PartitionState, 1), true)[0]
	for n := k.MaxNetwork + 1; n <= max(700, 2*k.MaxNetwork); n += stride {
		x := pattern.Make[K]([]string{"uniform", "extremes", "sorted", "reversed"}[n%4], n, 1)
		for i, threshold := range []K{x[n/2], x[n/5], keys.Min[K](), keys.Max[K]()} {
			want := slices.Clone(x)
			kernel.Encode(want, c.Neg, c.Flip, c.Add)
			wantLow := partitionGeneric(want, threshold, n, new(kernel.PartitionState))
			got, low, steps, calls := x, -1, []int{n, 1, 100}[(n+i)%3], 0
			for state[0], state[1] = 0, 0; low < 0; calls++ {
				got = guard.Place(regions[calls%2], got, (calls+n/4)%2 == 0)
				low = partition(got, threshold, steps, state, c.Neg, c.Flip, c.Add)
			}
			if !encodes {
				kernel.Encode(got, c.Neg, c.Flip, c.Add)
			}
			if low != wantLow || check.DigestOf(got[:low]) != check.DigestOf(want[:low]) || check.DigestOf(got) != check.DigestOf(want) {
				t.Fatalf("%T, n=%d, threshold %d, steps %d: wrong partition at %d, want %d", threshold, n, threshold, steps, low, wantLow)
			}
			if slices.ContainsFunc(want[:low], func(v K) bool { return v > threshold }) ||
				slices.ContainsFunc(want[low:], func(v K) bool { return v <= threshold }) {
				t.Fatalf("n=%d: the twin is wrong", n)
			}
			if most := steps + 8*k.Lanes; calls*most < n-32*k.Lanes {
				t.Fatalf("n=%d: %d calls of %d steps are too few", n, calls, steps)
			}
		}
	}
}
