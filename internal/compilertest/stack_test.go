package compilertest

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

//go:noinline
func descend(depth int, f func()) {
	if depth == 0 {
		f()
	} else {
		descend(depth-1, f)
	}
}

// atManyDepths runs isRight on new goroutines, each deeper in its stack than the one before.
// So the stack grows, and moves, at a different point of each run.
// Under .ci/builds it also moves at every call, and a few runs are enough.
func atManyDepths(t *testing.T, what string, isRight func() bool) {
	t.Helper()
	const depths = 1200 // A frame of descend takes 24 bytes or more, so these cover a doubling of the stack.
	step := 29
	if testing.Short() {
		step = depths
	}
	results := make(chan bool)
	for depth := 0; depth < depths; depth += step {
		go descend(depth, func() { results <- isRight() })
		if !<-results {
			t.Errorf("%s is wrong at depth %d", what, depth)
			return
		}
	}
}

func TestStackMovesUnderNumbers(t *testing.T) {
	for _, name := range []string{"uniform", "zeros", "two", "ten", "small", "scores", "nearly", "lognormal"} {
		for _, n := range []int{14, 200, 2000} {
			testNumbers[int8](t, name, n)
			testNumbers[uint16](t, name, n)
			testNumbers[int64](t, name, n)
			testNumbers[float32](t, name, n)
		}
	}
}

func testNumbers[E pattern.Number](t *testing.T, name string, n int) {
	in := pattern.Make[E](name, n, 1)
	want := slices.Sorted(slices.Values(in))
	atManyDepths(t, "Sort of "+name, func() bool {
		var array [2000]E
		x := array[:copy(array[:], in)]
		bsort.Sort(x)
		return slices.Equal(x, want)
	})
	atManyDepths(t, "Select of "+name, func() bool {
		var array [2000]E
		x := array[:copy(array[:], in)]
		bsort.Select(x, 0, n/2) // The ranks are on the stack too.
		return x[0] == want[0] && x[n/2] == want[n/2]
	})
}

func TestStackMovesUnderText(t *testing.T) {
	compare := func(a, b [16]byte) int { return bytes.Compare(a[:], b[:]) }
	for _, name := range []string{"paths", "few", "strays"} {
		for _, n := range []int{10, 300} {
			in := pattern.MakeText(name, n, 1)
			want := slices.Sorted(slices.Values(in))
			atManyDepths(t, "Sort of "+name, func() bool {
				var array [300]string
				x := array[:copy(array[:], in)]
				bsort.Sort(x)
				return slices.Equal(x, want)
			})

			ids := make([][16]byte, n)
			for i := range ids {
				copy(ids[i][:], in[i])
			}
			wantIDs := slices.SortedFunc(slices.Values(ids), compare)
			atManyDepths(t, "SortBytes of "+name, func() bool {
				var array [300][16]byte
				x := array[:copy(array[:], ids)]
				bsort.SortBytes(x)
				return slices.Equal(x, wantIDs)
			})
		}
	}
}

type user struct {
	team int
	name string
}

func teamOf(u user) int    { return u.team }
func nameOf(u user) string { return u.name }

// fillStack writes to a frame of 16 KiB at each of several levels.
//
//go:noinline
func fillStack(levels int) byte {
	var frame [16 << 10]byte
	for i := range frame {
		frame[i] = 0xff
	}
	if levels > 1 {
		fillStack(levels - 1)
	}
	return frame[levels]
}

// moveStack makes the caller's stack grow, and then has another goroutine overwrite the memory that it left.
func moveStack() {
	fillStack(8)
	done := make(chan byte)
	go func() { done <- fillStack(8) }()
	<-done
}

// comparisons counts the calls of compareNames.
var comparisons int

// compareNames now and then moves the stack in the middle of a sort.
func compareNames(a, b user) int {
	comparisons++
	if comparisons%100 == 0 {
		moveStack()
	}
	return strings.Compare(a.name, b.name)
}

func compareUsers(a, b user) int {
	return cmp.Or(cmp.Compare(a.team, b.team), strings.Compare(a.name, b.name))
}

func TestStackMovesUnderRecords(t *testing.T) {
	orders := map[string]bsort.Order[user]{
		"two keys":     bsort.Asc(teamOf).Then(bsort.Asc(nameOf)),
		"a comparison": bsort.Asc(teamOf).ThenFunc(compareNames),
		"a field and appended bytes": bsort.AscField(func(u *user) *int { return &u.team }).
			Then(bsort.AscAppend(func(dst []byte, u user) []byte { return append(dst, u.name...) })),
	}
	for _, n := range []int{10, 40, 300} {
		var in []user
		for i, name := range pattern.MakeText("paths", n, 1) {
			in = append(in, user{team: i % 4 / 3, name: name})
		}
		want := slices.SortedFunc(slices.Values(in), compareUsers)
		for name, order := range orders {
			atManyDepths(t, "Order.Sort by "+name, func() bool {
				var array [300]user
				x := array[:copy(array[:], in)]
				order.Sort(x)
				return slices.Equal(x, want)
			})
			atManyDepths(t, "Order.PartialSort by "+name, func() bool {
				var array [300]user
				x := array[:copy(array[:], in)]
				order.PartialSort(x, 5)
				return slices.Equal(x[:5], want[:5]) && order.Compare(x[0], x[n-1]) < 0
			})
		}
		atManyDepths(t, "SortByKey", func() bool {
			var array [300]user
			x := array[:copy(array[:], in)]
			bsort.SortByKey(x, nameOf)
			bsort.SortByKey(x, teamOf)
			return slices.Equal(x, want)
		})
	}
}
