package bsort

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

func checkStable[E number](in input) error {
	x := makeInput[E](in)
	return checkStableOn(x, func(a, b []E) bool { return check.Same(a, b) == nil })
}

func checkStableOn[E cmp.Ordered](x []E, same func(a, b []E) bool) error {
	return errors.Join(
		checkDirection(x, same, 1, ArgSort, SortPairs, SortByKey),
		checkDirection(x, same, -1, ArgSortDescending, SortPairsDescending, SortByKeyDescending))
}

// checkDirection compares the stable sorts with slices.SortStableFunc. Values
// are pointers, to the indices.
func checkDirection[E cmp.Ordered](x []E, same func(a, b []E) bool, sign int,
	argSort func([]E) []int, sortPairs func([]E, []*int), sortByKey func([]*int, func(*int) E),
) error {
	indices, values := upTo(len(x)-1), make([]*int, len(x))
	for i := range values {
		values[i] = &indices[i]
	}
	want, wantKeys := slices.Clone(values), make([]E, len(x))
	slices.SortStableFunc(want, func(a, b *int) int { return sign * cmp.Compare(x[*a], x[*b]) })
	for i, p := range want {
		wantKeys[i] = x[*p]
	}

	keys := slices.Clone(x)
	if !slices.EqualFunc(argSort(keys), want, func(i int, p *int) bool { return i == *p }) || !same(keys, x) {
		return fmt.Errorf("ArgSort in direction %d is wrong, or changed its input", sign)
	}
	got := slices.Clone(values)
	if sortPairs(keys, got); !slices.Equal(got, want) || !same(keys, wantKeys) {
		return fmt.Errorf("SortPairs in direction %d is wrong", sign)
	}
	var calls []int
	sortByKey(values, func(p *int) E { calls = append(calls, *p); return x[*p] })
	if !slices.Equal(values, want) || !slices.Equal(calls, indices) {
		return fmt.Errorf("SortByKey in direction %d is wrong, or did not ask once for each key", sign)
	}
	return nil
}

func TestStable(t *testing.T) {
	eachInput(t, coreSuites, []int{0, 1, 2, 3, 17, 200, 3000}, func(s suite, in input) error { return s.stable(in) })
}

func TestSortByKeyPanicLeavesInputAlone(t *testing.T) {
	x := []int{3, 2, 1, 0}
	defer func() {
		if recover() != "no key" || !slices.Equal(x, []int{3, 2, 1, 0}) {
			t.Errorf("the panic was lost, or x changed: %v", x)
		}
	}()
	SortByKey(x, func(v int) int {
		if v == 0 {
			panic("no key")
		}
		return v
	})
}

// TestStableWithWideValues moves values that are fetched ahead, and empty ones.
func TestStableWithWideValues(t *testing.T) {
	type record struct {
		key  int64
		name string
	}
	keys := pattern.Make[int64]("clusters", 50_000, 1)
	records := make([]record, len(keys))
	for i, key := range keys {
		records[i] = record{key, fmt.Sprint(i)}
	}
	want := slices.Clone(records)
	slices.SortStableFunc(want, func(a, b record) int { return cmp.Compare(a.key, b.key) })
	if SortByKey(records, func(r record) int64 { return r.key }); !slices.Equal(records, want) {
		t.Error("SortByKey is wrong")
	}
	before := check.DigestOf(keys)
	if SortPairs(keys, make([]struct{}, len(keys))); check.Sorted(keys, before) != nil {
		t.Error("SortPairs is wrong")
	}
}

// TestStableAlmostReversed puts one tie, or one rise, at each place in reversed keys.
func TestStableAlmostReversed(t *testing.T) {
	for _, step := range []int{0, 1} {
		for at := range 26 {
			x := reversed(upTo(26))
			x[at+1] = x[at] + step
			if err := errors.Join(checkStableOn(x, slices.Equal), checkStableOn(reversed(x), slices.Equal)); err != nil {
				t.Errorf("%v: %v", x, err)
			}
		}
	}
}

// TestSortByStringKeyWithSmallElements has too little memory for all the keys at once.
func TestSortByStringKeyWithSmallElements(t *testing.T) {
	names := pattern.MakeText("paths", 1<<16, 1)
	for _, n := range []int{300, 20_000} {
		x := pattern.Make[uint16]("uniform", n, 1)
		want := slices.Clone(x)
		slices.SortStableFunc(want, func(a, b uint16) int { return cmp.Compare(names[b][:9], names[a][:9]) })
		if SortByKeyDescending(x, func(v uint16) string { return names[v][:9] }); !slices.Equal(x, want) {
			t.Errorf("n=%d: wrong", n)
		}
	}
}

func TestPermute(t *testing.T) {
	for _, n := range []int{0, 1, 2, 50, 256, 257, 5000} {
		order := rand.New(rand.NewPCG(1, 2)).Perm(n)
		rows, before := makeRows(n, 1), slices.Clone(order)
		x := slices.Clone(rows)
		Permute(x, order)
		if !slices.Equal(order, before) || !slices.EqualFunc(x, order, func(r row, i int) bool { return r.id == rows[i].id }) {
			t.Errorf("n=%d: wrong, or order changed", n)
		}
	}
}
