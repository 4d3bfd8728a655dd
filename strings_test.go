package bsort

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/testkit/guard"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// checkStrings takes x through every function that accepts strings in place, with k as the rank.
func checkStrings[E ~string](x []E, k int) error {
	up := slices.Sorted(slices.Values(x))
	down, end := reversed(up), min(k+1, len(x))
	for _, c := range []struct {
		name     string
		f        func([]E)
		want     []E
		from, to int
	}{
		{"Sort", Sort[[]E], up, 0, len(x)},
		{"SortDescending", SortDescending[[]E], down, 0, len(x)},
		{"Select", func(x []E) { Select(x, []int{k, k / 2}[:2*(end-k)]...) }, up, k, end},
		{"PartialSort", func(x []E) { PartialSort(x, k) }, up, 0, k},
		{"PartialSortDescending", func(x []E) { PartialSortDescending(x, k) }, down, 0, k},
	} {
		got := slices.Clone(x)
		c.f(got)
		slices.Sort(got[:c.from])
		if slices.Sort(got[c.to:]); strings.HasSuffix(c.name, "Descending") {
			slices.Reverse(got[c.to:])
		}
		if !slices.Equal(got, c.want) {
			return fmt.Errorf("%s is wrong, with k=%d", c.name, k)
		}
	}
	return nil
}

// checkBytes sorts x as byte slices, with nil for some empty ones, and cut or padded to arrays of one size.
func checkBytes(x []string, size int) error {
	var got [][]byte
	for i, s := range x {
		if got = append(got, []byte(s)); s == "" && i%2 == 0 {
			got[i] = nil
		}
	}
	if SortBytes(got); !slices.EqualFunc(got, slices.Sorted(slices.Values(x)), func(b []byte, s string) bool { return string(b) == s }) {
		return errors.New("SortBytes is wrong on slices")
	}
	type uuid [16]byte
	return []func([]string) error{
		checkArrays[[4]byte], checkArrays[[6]byte], checkArrays[[8]byte], checkArrays[[12]byte], checkArrays[uuid], checkArrays[[20]byte],
		checkArrays[[24]byte], checkArrays[[28]byte], checkArrays[[32]byte], checkArrays[[48]byte], checkArrays[[64]byte],
	}[size%11](x)
}

func checkArrays[E Bytes](x []string) error {
	got, size := make([]E, len(x)), raw.Size[E]()
	want := make([][]byte, len(x))
	for i, s := range x {
		array := raw.View[byte](got[i : i+1])
		copy(array, s)
		want[i] = slices.Clone(array)
	}
	slices.SortFunc(want, bytes.Compare)
	if SortBytes(got); !bytes.Equal(raw.View[byte](got), slices.Concat(want...)) {
		return fmt.Errorf("SortBytes is wrong on arrays of %d bytes", size)
	}
	return nil
}

func checkText(x []string, turn int) error {
	return errors.Join(checkStrings(x, turn*7919%max(len(x), 1)), checkBytes(x, turn))
}

func TestStrings(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		for i, name := range pattern.Texts {
			for j, n := range upTo(18, 32, 33, 64, 100, 256, 257, 1500, 40_000) {
				turn := i + j + int(active.tier)
				if skip(turn, n) || n > 2000 && turn%3 != 0 {
					continue
				}
				x := pattern.MakeText(name, n, uint64(turn))
				if err := errors.Join(checkText(x, turn), checkStableOn(x[:min(n, 5000)], slices.Equal)); err != nil {
					t.Fatalf("%s, n=%d: %v", name, n, err)
				}
			}
		}
	})
}

// TestLongArrays has more arrays of each size than the scratch memory has words for.
func TestLongArrays(t *testing.T) {
	for size := range 11 {
		if name := pattern.Texts[size%4]; !skip(size, 4000) {
			if err := checkBytes(pattern.MakeText(name, 34_000, 1), size); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestStringsWithLongPrefix(t *testing.T) {
	prefix := strings.Repeat("ab\x00\xff", 25_000)
	x := pattern.MakeText("edges", 40, 1)
	for i := range x {
		x[i] = prefix[:len(prefix)-i%3] + x[i]
	}
	eachTier(t, func(t *testing.T) {
		if err := errors.Join(checkText(x, 3), checkStableOn(x, slices.Equal)); err != nil {
			t.Error(err)
		}
	})
}

// TestGuardPagesOfStrings sorts strings that start or end at an inaccessible page, and arrays that do.
func TestGuardPagesOfStrings(t *testing.T) {
	texts, arrays := guard.New(t, 4096), guard.New(t, 32<<10)
	eachTier(t, func(t *testing.T) {
		for _, name := range []string{"random", "few"} {
			page := texts.Bytes
			copy(page, strings.Repeat(strings.Join(pattern.MakeText(name, 2, 2), "a"), len(page)))
			copy(page[len(page)-150:], page)
			var x []string
			for n := range 150 {
				x = append(x, unsafe.String(&page[0], n), unsafe.String(&page[len(page)-1-n], n+1))
			}
			for _, n := range []int{2, 16, 30, 300} {
				if err := errors.Join(checkStrings(x[:n], n/2), checkStableOn(x[:n], slices.Equal)); err != nil {
					t.Error(err)
				}
				for _, atEnd := range []bool{false, true} {
					testSortBytes(t, guard.Place(arrays, raw.View[[6]byte](page)[:n], atEnd))
					testSortBytes(t, guard.Place(arrays, raw.View[[12]byte](page)[:n], atEnd))
				}
			}
		}
	})
}

func testSortBytes[E [6]byte | [12]byte](t *testing.T, x []E) {
	want := slices.SortedFunc(slices.Values(x), func(a, b E) int { return bytes.Compare(raw.View[byte]([]E{a}), raw.View[byte]([]E{b})) })
	if SortBytes(x); !slices.Equal(x, want) {
		t.Errorf("%d of %T are not sorted", len(x), x[0])
	}
}

// TestSortedTextIsOnlyRead would fault on a write. The strings stay alive in their first slice.
// TestGuardPages does the same for numbers.
func TestSortedTextIsOnlyRead(t *testing.T) {
	self := func(s string) string { return s }
	byFunc, byField := Asc(self), DescField(func(s *string) *string { return s })
	calls := []struct {
		descending bool
		run        func(x []string)
	}{
		{run: Sort[[]string]},
		{run: SortDescending[[]string], descending: true},
		{run: func(x []string) { SortParallel(x, 2) }},
		{run: func(x []string) { Select(x, len(x)/2) }},
		{run: func(x []string) { PartialSort(x, 2) }},
		{run: func(x []string) { PartialSortDescending(x, 2) }, descending: true},
		{run: func(x []string) { ArgSortDescending(x) }},
		{run: func(x []string) { SortPairs(x, make([]int, len(x))) }},
		{run: func(x []string) { SortPairs(upTo(len(x)-1), x) }},
		{run: func(x []string) { SortByKeyDescending(x, self) }, descending: true},
		{run: func(x []string) { Permute(x, upTo(len(x)-1)) }},
		{run: byFunc.Sort},
		{run: func(x []string) { byFunc.PartialSort(x, 2) }},
		{run: func(x []string) { byField.PartialSort(x, len(x)/16) }, descending: true},
		{run: func(x []string) { byField.SortParallel(x, 2) }, descending: true},
	}
	region := guard.New(t, 32<<10)
	for _, name := range []string{"edges", "few"} {
		for _, n := range []int{2, 5, 16, 17, 200, 257, 2000} {
			sorted := slices.Sorted(slices.Values(pattern.MakeText(name, n, 1)))
			for i, c := range calls {
				want := sorted
				if c.descending {
					want = reversed(sorted)
				}
				x := guard.Place(region, want, false)
				region.ReadOnly(func() { c.run(x) })
				if !slices.Equal(x, want) {
					t.Errorf("%s, n=%d: call %d changed the strings", name, n, i)
				}
			}
			ids := guard.Place(region, make([][16]byte, n), false)
			for i := range ids {
				copy(ids[i][:], sorted[i])
			}
			region.ReadOnly(func() { SortBytes(ids) })
		}
	}
}

// TestCopiesOfLongStringsAreNotRead has strings whose bytes fault beyond the length of a pivot.
// Like slices.Sort, a sort must see from their addresses that copies are equal.
func TestCopiesOfLongStringsAreNotRead(t *testing.T) {
	const readable = refine.MaxPivotBytes + 200
	page := os.Getpagesize()
	region := guard.New(t, 8*page)
	text := region.Bytes[2*page-readable:]
	copy(text, strings.Repeat("abcdefghijklmnopqrstuvwxyz", readable))
	region.Unreadable(2 * page)
	long := func(i int) string { return unsafe.String(&text[i], 6*page) }

	eachTier(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		// The short strings all differ. With enough of them, the long ones are not just counted.
		for _, shortShare := range []int{0, 4} {
			for _, n := range []int{10, 40, 2000, 40_000} {
				in := make([]string, n)
				for i := range in {
					in[i] = long(r.IntN(2))
					if r.IntN(10) < shortShare {
						in[i] = fmt.Sprint("abc", i)
					}
				}
				want := slices.Sorted(slices.Values(in))
				for i, sort := range []func([]string){
					Sort[[]string],
					func(x []string) { SortByKey(x, func(s string) string { return s }) },
					AscField(func(s *string) *string { return s }).Sort,
				} {
					x := slices.Clone(in)
					sort(x)
					if !slices.Equal(x, want) {
						t.Errorf("n=%d: call %d is wrong", n, i)
					}
				}
			}
		}
	})
}
