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
	trial       *timing.Trial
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

func numbersRow[E pattern.Number](input string, x []E) row {
	l := timing.Exactly(len(x))
	return orderedRow(input, l, timing.Numbers(l, timing.Windows(x)))
}

func stringsRow(input string, l timing.Lengths, fill func(*rand.Rand, []string)) row {
	return orderedRow(input, l, timing.Values(l, strings.Compare, fill))
}

func patternRow[E pattern.Number](name string, least, most int) row {
	l := timing.Lengths{Least: least, Most: most}
	return orderedRow(name, l, timing.Pattern[E](name, l))
}

func builtIn[E pattern.Number](name string, n int) row { return patternRow[E](name, n, n) }

func builtIns() []row {
	type entry struct {
		host string
		at   int64
	}
	const million = 1_000_000
	hosts := make([]string, 50)
	for i := range hosts {
		hosts[i] = fmt.Sprintf("web-%02d.example.com", i)
	}
	byHostNewestFirst := bsort.Asc(func(e entry) string { return e.host }).Then(bsort.Desc(func(e entry) int64 { return e.at }))
	paths := filledBy(func(r *rand.Rand) string { return fmt.Sprintf("/users/%d/orders/%x", r.IntN(5000), r.Uint32()) })
	return []row{
		patternRow[int]("uniform", 2, 16), patternRow[int]("uniform", 16, 256),
		builtIn[int]("uniform", 100), builtIn[int]("uniform", 10_000),
		builtIn[uint8]("uniform", million), builtIn[int16]("uniform", million),
		builtIn[uint32]("uniform", million), builtIn[uint64]("uniform", million),
		builtIn[float32]("uniform", million), builtIn[float64]("uniform", million),
		builtIn[float64]("normal", 100_000), builtIn[int64]("lognormal", 100_000),
		builtIn[int64]("timestamps", 100_000), builtIn[int]("twenty", 100_000),
		builtIn[int]("sorted", 100_000), builtIn[int]("tail", 100_000),
		stringsRow("URL paths", timing.Exactly(1000), paths), stringsRow("URL paths", timing.Exactly(100_000), paths),
		funcRow("UUIDs", "[16]byte", 100_000, bsort.SortBytes[[][16]byte], func(a, b [16]byte) int { return bytes.Compare(a[:], b[:]) },
			func(r *rand.Rand) (id [16]byte) {
				binary.BigEndian.PutUint64(id[:], r.Uint64())
				binary.BigEndian.PutUint64(id[8:], r.Uint64())
				return id
			}),
		funcRow("Order: host, time", "struct", 100_000, byHostNewestFirst.Sort,
			func(a, b entry) int {
				if order := strings.Compare(a.host, b.host); order != 0 {
					return order
				}
				return cmp.Compare(b.at, a.at)
			},
			func(r *rand.Rand) entry { return entry{host: hosts[r.IntN(len(hosts))], at: 1.7e12 + r.Int64N(864e5)} }),
	}
}
