package main

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/testkit/pattern"
	"github.com/bsort/bsort/internal/testkit/timing"
)

// A row is one comparison, ready to run. Its trial has bsort first, and then package slices.
type row struct {
	input, elem string
	lengths     timing.Lengths
	// available is the length of the column from which the slices are taken, or zero for a built-in input.
	available int
	trial     *timing.Trial
}

func orderedRow[E cmp.Ordered](input string, l timing.Lengths, src timing.Source[E]) row {
	return row{input: input, elem: fmt.Sprintf("%T", *new(E)), lengths: l,
		trial: timing.NewTrial(src, timing.Each("bsort.Sort", bsort.Sort[[]E]), timing.Each("slices.Sort", slices.Sort[[]E]))}
}

// funcRow is for elements that package slices sorts by a comparison.
func funcRow[E comparable](input, elem string, n int, sort func([]E), compare func(a, b E) int, next func(*rand.Rand) E) row {
	src := timing.Values(timing.Exactly(n), compare, filledBy(next))
	return row{input: input, elem: elem, lengths: timing.Exactly(n),
		trial: timing.NewTrial(src, timing.Each("bsort", sort), timing.Each("slices.SortFunc", func(x []E) { slices.SortFunc(x, compare) }))}
}

func filledBy[E any](next func(*rand.Rand) E) func(*rand.Rand, []E) {
	return func(r *rand.Rand, x []E) {
		for i := range x {
			x[i] = next(r)
		}
	}
}

// lengthIn returns the length of the slices to time in a column, where wanted is zero for the whole of it.
func lengthIn(available, wanted int) timing.Lengths {
	return timing.Exactly(min(cmp.Or(wanted, available), available))
}

func numbersRow[E pattern.Number](input string, x []E, length int) row {
	l := lengthIn(len(x), length)
	r := orderedRow(input, l, timing.Numbers(l, timing.Windows(x)))
	r.available = len(x)
	return r
}

// valuesRow takes the result of column.values.
func valuesRow(input string, values any, length int) row {
	switch x := values.(type) {
	case []int64:
		return numbersRow(input, x, length)
	case []uint64:
		return numbersRow(input, x, length)
	case []float64:
		return numbersRow(input, x, length)
	}
	return textRow(input, values.([]string), length)
}

// textRow takes fewer slices in a round if the strings are long, since each result is checked byte by byte.
func textRow(input string, x []string, length int) row {
	const batchBytes = 16 << 20
	size := 0
	for _, s := range x {
		size += len(s)
	}
	l := lengthIn(len(x), length)
	src := timing.Values(l, strings.Compare, timing.Windows(x))
	src.Batch = timing.BatchesUpTo(batchBytes/(size/len(x)+1), l, timing.Windows(x))
	r := orderedRow(input, l, src)
	r.available = len(x)
	return r
}

func stringsRow(input string, l timing.Lengths, fill func(*rand.Rand, []string)) row {
	return orderedRow(input, l, timing.Values(l, strings.Compare, fill))
}

func patternRow[E pattern.Number](name string, least, most int) row {
	l := timing.Lengths{Least: least, Most: most}
	return orderedRow(name, l, timing.Pattern[E](name, l))
}

func builtIn[E pattern.Number](name string, n int) row { return patternRow[E](name, n, n) }

// builtIns returns the built-in inputs at their usual lengths, or all at one length if that is not zero.
func builtIns(length int) []row {
	type entry struct {
		host string
		at   int64
	}
	long, longest := cmp.Or(length, 100_000), cmp.Or(length, 1_000_000)
	hosts := make([]string, 50)
	for i := range hosts {
		hosts[i] = fmt.Sprintf("web-%02d.example.com", i)
	}
	byHostNewestFirst := bsort.Asc(func(e entry) string { return e.host }).Then(bsort.Desc(func(e entry) int64 { return e.at }))
	paths := filledBy(func(r *rand.Rand) string { return fmt.Sprintf("/users/%d/orders/%x", r.IntN(5000), r.Uint32()) })
	var short []row
	if length == 0 {
		short = []row{
			patternRow[int]("uniform", 2, 16), patternRow[int]("uniform", 16, 256),
			builtIn[int]("uniform", 100), stringsRow("URL paths", timing.Exactly(1000), paths),
		}
	}
	return append(short,
		builtIn[int]("uniform", cmp.Or(length, 10_000)),
		builtIn[uint8]("uniform", longest), builtIn[int16]("uniform", longest),
		builtIn[uint32]("uniform", longest), builtIn[uint64]("uniform", longest),
		builtIn[float32]("uniform", longest), builtIn[float64]("uniform", longest),
		builtIn[float64]("normal", long), builtIn[int64]("lognormal", long),
		builtIn[int64]("timestamps", long), builtIn[int]("twenty", long),
		builtIn[int]("sorted", long), builtIn[int]("tail", long),
		stringsRow("URL paths", timing.Exactly(long), paths),
		funcRow("UUIDs", "[16]byte", long, bsort.SortBytes[[][16]byte], func(a, b [16]byte) int { return bytes.Compare(a[:], b[:]) },
			func(r *rand.Rand) (id [16]byte) {
				binary.BigEndian.PutUint64(id[:], r.Uint64())
				binary.BigEndian.PutUint64(id[8:], r.Uint64())
				return id
			}),
		funcRow("Order: host, time", "struct", long, byHostNewestFirst.Sort,
			func(a, b entry) int {
				if order := strings.Compare(a.host, b.host); order != 0 {
					return order
				}
				return cmp.Compare(b.at, a.at)
			},
			func(r *rand.Rand) entry { return entry{host: hosts[r.IntN(len(hosts))], at: 1.7e12 + r.Int64N(864e5)} }),
	)
}
