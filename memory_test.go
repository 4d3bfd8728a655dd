//go:build !race && !asan

package bsort

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"weak"

	"github.com/bsort/bsort/internal/pipeline/sortkey"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

func TestNoAllocation(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		testNoAllocation[uint8](t)
		testNoAllocation[int16](t)
		testNoAllocation[float32](t)
		testNoAllocation[int64](t)
		withoutSlots(func() { testNoAllocation[uint64](t) })
		testNestedSortsDoNotAllocate[int32](t)
		testNestedSortsDoNotAllocate[int64](t)
	})
}

func testNoAllocation[E number](t *testing.T) {
	for i, name := range pattern.All {
		for j, n := range []int{10, 14, 60, 300, 1000, 20_000} {
			if skip(i+j, n) {
				continue
			}
			in, x, calls := pattern.Make[E](name, n, 1), make([]E, n), inPlaceCalls[E]()
			c := calls[(i+j)%len(calls)]
			if allocs := testing.AllocsPerRun(2, func() { copy(x, in); c.run(x) }); allocs > 0 {
				t.Errorf("%s, %T, %s, n=%d: %v allocations", c.name, x, name, n, allocs)
			}
		}
	}
}

// testNestedSortsDoNotAllocate has keys of each number of bits, which may be sorted at a narrower width.
func testNestedSortsDoNotAllocate[E int32 | int64](t *testing.T) {
	in, x := pattern.Make[E]("uniform", 10_000, 1), make([]E, 10_000)
	for shift := 0; shift < 8*raw.Size[E](); shift += 4 {
		if allocs := testing.AllocsPerRun(1, func() {
			for i, v := range in {
				x[i] = v >> shift
			}
			Sort(x)
		}); allocs > 0 {
			t.Errorf("%T, shifted by %d: %v allocations", x, shift, allocs)
		}
	}
}

func TestTextDoesNotAllocate(t *testing.T) {
	testTextDoesNotAllocate(t)
	withoutSlots(func() { testTextDoesNotAllocate(t) })
}

func testTextDoesNotAllocate(t *testing.T) {
	for _, name := range []string{"paths", "few", "strays"} {
		for _, n := range []int{10, 30, 200, 3000, 40_000} {
			in, x, ids := pattern.MakeText(name, n, 1), make([]string, n), make([][16]byte, n)
			allocs := testing.AllocsPerRun(1, func() {
				for i, s := range in {
					x[i] = s
					copy(ids[i][:], s[max(len(s)-16, 0):])
				}
				Select(x, n/2)
				SortDescending(x[:n/2])
				Sort(x)
				SortBytes(ids)
			})
			if allocs > 0 {
				t.Errorf("%s, n=%d: %v allocations", name, n, allocs)
			}
		}
	}
}

// TestOrderMemory holds Order and Permute to the bytes that their docs state, with the pools empty.
func TestOrderMemory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	order, size := rowKeys[0].order[0].Then(Asc(func(r row) string { return r.name })).Then(Desc(func(r row) time.Time { return r.at })), raw.Size[row]()
	for _, n := range []int{2, 64, 256, 20_000} {
		in, back := makeRows(n, 1), reversed(upTo(n-1))
		for _, c := range []struct {
			name  string
			bytes int
			f     func([]row)
		}{
			{"Sort", (34 + size) * n, order.Sort},
			{"PartialSort", (42 + size) * min(n, 256), func(x []row) { order.PartialSort(x, min(n, 10)) }},
			{"Permute", (8 + size) * n, func(x []row) { Permute(x, back) }},
		} {
			x, want := slices.Clone(in), c.bytes+32<<10
			runtime.GC()
			runtime.GC()
			if got := allocated(func() { c.f(x) }); got > want {
				t.Errorf("%s, n=%d: %d bytes, want %d", c.name, n, got, want)
			}
			if copy(x, in); allocated(func() { c.f(x) }) > 0 {
				t.Errorf("%s, n=%d: the second call allocated", c.name, n)
			}
		}
	}
}

func TestStackArrayDoesNotEscape(t *testing.T) {
	in := pattern.Make[float64]("normal", 700, 1)
	want := [700]float64(slices.Sorted(slices.Values(in)))
	allocs := testing.AllocsPerRun(5, func() {
		x, ranks := [700]float64(in), [2]int{5, 350}
		Select(x[:], ranks[:]...)
		PartialSort(x[:], 9)
		PartialSortDescending(x[:], 9)
		SortTotalOrder(x[:])
		SortTotalOrderDescending(x[:300])
		SortDescending(x[200:])
		if Sort(x[:]); x != want {
			t.Error("not sorted")
		}
	})
	if allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func TestStackArraysOfTextDoNotEscape(t *testing.T) {
	in := pattern.MakeText("paths", 300, 1)
	allocs := testing.AllocsPerRun(5, func() {
		x, ranks := [300]string(in), [2]int{5, 150}
		var ids [300][16]byte
		var slices [300][]byte
		for i, s := range in {
			copy(ids[i][:], s)
			slices[i] = raw.Bytes(s)
		}
		Select(x[:], ranks[:]...)
		PartialSortDescending(x[:], 9)
		Sort(x[:])
		SortBytes(ids[:])
		SortBytes(slices[:])
	})
	if allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}

// TestStableMemory holds the stable sorts to the bytes that their docs state.
func TestStableMemory(t *testing.T) {
	testStableMemory(t, "paths", pattern.MakeText("paths", 30_000, 1))
	for _, name := range []string{"uniform", "twenty", "zeros", "loguniform"} {
		testStableMemory(t, name, pattern.Make[int32](name, 30_000, 1))
		testStableMemory(t, name, pattern.Make[int64](name, 30_000, 1))
		if !testing.Short() {
			testStableMemory(t, name, pattern.Make[int64](name, 100_000, 1))
			testStableMemory(t, name, pattern.Make[int32](name, 1_000_000, 1))
			testStableMemory(t, name, pattern.Make[int64](name, 1_000_000, 1))
		}
	}
}

func testStableMemory[E cmp.Ordered](t *testing.T, name string, x []E) {
	type record struct {
		key E
		_   [24]byte
	}
	const fixed = 64 << 10
	n, records, size := len(x), make([]record, len(x)), raw.Size[record]()
	for i, v := range x {
		records[i].key = v
	}
	for _, c := range []struct {
		name  string
		bytes int
		f     func()
	}{
		{"ArgSort", 18 + raw.Size[int]()%8, func() { ArgSort(x) }},
		{"SortByKey", 26 + size, func() { SortByKey(records, func(r record) E { return r.key }) }},
		{"SortPairs", 26 + size, func() { SortPairs(x, records) }},
	} {
		runtime.GC() // two collections empty the pools
		runtime.GC()
		if got := allocated(c.f); got > c.bytes*n+fixed {
			t.Errorf("%s, %T, %s: %d bytes for %d elements, want %d each", c.name, x, name, got, n, c.bytes)
		}
	}
}

func allocated(f func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

// TestStableReusesMemory wants no allocation at all once the pools are filled.
func TestStableReusesMemory(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	type record struct {
		key  int64
		name string
	}
	key := func(r record) int64 { return r.key }
	byKey := Asc(key)
	byAll := DescField(func(r *record) *int64 { return &r.key }).
		Then(AscAppend(func(dst []byte, r record) []byte { return append(dst, r.name[:12]...) })).
		ThenFunc(func(a, b record) int { return len(a.name) - len(b.name) }).
		Then(Asc(func(r record) string { return r.name }))
	for _, name := range []string{"uniform", "twenty", "zeros", "nearly"} {
		for _, n := range []int{5, 20, 200, 1000, 20_000} {
			in, names, keys, x := pattern.Make[int64](name, n, 1), pattern.MakeText("paths", n, 1), make([]int64, n), make([]record, n)
			for call, sort := range map[string]func(){
				"SortPairs":                func() { SortPairs(keys, x) },
				"SortByKey":                func() { SortByKey(x, key) },
				"SortByKey, by float":      func() { SortByKey(x, func(r record) float32 { return float32(r.key) }) },
				"SortByKey, by string":     func() { SortByKey(x, func(r record) string { return r.name }) },
				"Order.Sort":               func() { byKey.Sort(x) },
				"Order.Sort, by all kinds": func() { byAll.Sort(x) },
				"Order.PartialSort":        func() { byAll.PartialSort(x, 3) },
				"Order.Compare":            func() { byAll.Compare(x[0], record{x[0].key, x[0].name}) },
			} {
				if allocs := testing.AllocsPerRun(1, func() {
					for i, v := range in {
						keys[i], x[i] = v, record{v, names[i]}
					}
					sort()
				}); allocs > 0 {
					t.Errorf("%s, %s, n=%d: %v allocations", call, name, n, allocs)
				}
			}
		}
	}
}

// TestStableKeepsNothingAlive looks after one collection, which pooled buffers outlast.
func TestStableKeepsNothingAlive(t *testing.T) {
	type record struct {
		key  int64
		data [1]struct{ p *[64]byte }
	}
	number := func(r record) int64 { return r.key }
	text := func(r record) string { return raw.String(r.data[0].p[:]) }
	slice := func(r record) []byte { return r.data[0].p[:] }
	for call, sort := range map[string]func([]record){
		"SortByKey":             func(x []record) { SortByKey(x, number) },
		"SortByKey, by strings": func(x []record) { SortByKey(x, text) },
		"SortPairs, by strings": func(x []record) {
			texts := make([]string, len(x))
			sortkey.Read(texts, x, text)
			SortPairs(texts, x)
		},
		"Order.Sort, by strings":       Asc(text).Sort,
		"Order.PartialSort, by slices": func(x []record) { Desc(slice).PartialSort(x, 10) },
	} {
		for _, name := range []string{"uniform", "twenty", "nearly"} {
			var pointers []weak.Pointer[[64]byte]
			records := make([]record, 5000)
			for i, key := range pattern.Make[int64](name, len(records), 1) {
				records[i].key, records[i].data[0].p = key, new([64]byte)
				binary.BigEndian.PutUint64(records[i].data[0].p[:], uint64(key))
				pointers = append(pointers, weak.Make(records[i].data[0].p))
			}
			sort(records)
			runtime.GC()
			if slices.ContainsFunc(pointers, func(p weak.Pointer[[64]byte]) bool { return p.Value() != nil }) {
				t.Errorf("%s, %s: a record's data is still alive", call, name)
			}
		}
	}
}

// TestMemoryOfTopKWithAppendedKeys has keys that would take far more memory in all than a top-k may.
func TestMemoryOfTopKWithAppendedKeys(t *testing.T) {
	padding := make([]byte, 200)
	order := AscAppend(func(dst []byte, v uint64) []byte { return append(binary.BigEndian.AppendUint64(dst, v), padding...) })
	for _, name := range []string{"uniform", "sawdown"} {
		x := pattern.Make[uint64](name, 200_000, 1)
		runtime.GC()
		runtime.GC()
		if got := allocated(func() { order.PartialSort(x, 10) }); got > 128<<10 {
			t.Errorf("%s: %d bytes", name, got)
		}
	}
}

// TestGoroutineMemory measures in new processes, since the runtime sizes new
// stacks by those it has seen.
func TestGoroutineMemory(t *testing.T) {
	if sorter := os.Getenv("BSORT_TEST_SORTER"); sorter != "" {
		fmt.Println("bytes:", goroutineMemory(sorter == "bsort"))
		return
	}
	eachTier(t, func(t *testing.T) {
		var used [2]int
		for i, sorter := range []string{"bsort", "slices"} {
			out := rerun(t, "TestGoroutineMemory", "BSORT_TEST_SORTER="+sorter, "BSORT_KERNEL="+Kernel())
			if _, err := fmt.Sscan(out[strings.Index(out, "bytes:")+len("bytes:"):], &used[i]); err != nil {
				t.Fatal(out)
			}
		}
		if t.Logf("%d bytes a goroutine; %d with slices.Sort", used[0], used[1]); used[0] > 2*used[1] {
			t.Error("more than twice as much")
		}
	})
}

// goroutineMemory returns the bytes held by each of 10,000 goroutines that have
// sorted 100 numbers.
func goroutineMemory(ours bool) uint64 {
	const goroutines = 10_000
	inUse := func() uint64 {
		var m runtime.MemStats
		runtime.ReadMemStats(&m)
		return m.StackInuse + m.HeapInuse
	}
	ints, floats := pattern.Make[int]("uniform", 100*goroutines, 1), pattern.Make[float64]("normal", 100*goroutines, 1)
	var sorted sync.WaitGroup
	release := make(chan struct{})
	defer close(release)
	runtime.GC()
	before := inUse()
	for i := range goroutines {
		sorted.Add(1)
		go func() {
			if ours {
				Sort(ints[100*i:][:100])
				Sort(floats[100*i:][:100])
			} else {
				slices.Sort(ints[100*i:][:100])
				slices.Sort(floats[100*i:][:100])
			}
			sorted.Done()
			<-release
		}()
	}
	sorted.Wait()
	return (inUse() - before) / goroutines
}
