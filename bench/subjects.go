package main

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/testkit/timing"
)

// subjects are the rows of the table of shapes.
func subjects() []subject {
	byDistance := bsort.Asc(func(f flight) int64 { return f.distance })
	delayAndTimeFields := bsort.DescField(func(f *flight) *int64 { return &f.delay }).
		Then(bsort.AscField(func(f *flight) *int64 { return &f.at }))
	threeIntegerFields := bsort.AscField(func(f *flight) *int64 { return &f.distance }).Then(delayAndTimeFields)
	stringAndIntegerFields := bsort.AscField(func(f *flight) *string { return &f.origin }).Then(delayAndTimeFields)

	return []subject{
		{"`Sort` on strings", sortedStrings},
		{"`SortBytes` on UUIDs", sortedUUIDs},
		{"`SortByKey` by a number", sortedFlights(flightSort{
			sort:    func(x []flight) { bsort.SortByKey(x, func(f flight) int64 { return f.distance }) },
			compare: func(a, b flight) int { return cmp.Compare(a.distance, b.distance) },
		})},
		{"`SortByKey` by a string", sortedByName},
		{"`Order` of fields", sortedFlights(
			flightSort{threeIntegerFields.Sort, byThreeIntegers}, flightSort{stringAndIntegerFields.Sort, byStringAndIntegers})},
		{"`Order` of functions", sortedFlights(
			flightSort{threeIntegers.Sort, byThreeIntegers}, flightSort{stringAndIntegers.Sort, byStringAndIntegers})},
		{"`AscAppend`", sortedFlights(flightSort{bsort.AscAppend(appendRouteAndTime).Sort, byRouteAndTime})},
		{"`ThenFunc`", sortedFlights(
			flightSort{byDistance.ThenFunc(byThreeIntegers).Sort, byThreeIntegers},
			flightSort{bsort.Order[flight]{}.ThenFunc(byStringAndIntegers).Sort, byStringAndIntegers})},
		{"top-k by fields", topFlights(threeIntegerFields, byThreeIntegers)},
		{"top-k by functions", topFlights(threeIntegers, byThreeIntegers)},
	}
}

// withStandardSorts returns bsort's contestant, and both sorts of the standard library that take a comparison.
func withStandardSorts[E any](sort func([]E), compare func(a, b E) int) []timing.Contestant[E] {
	return []timing.Contestant[E]{
		timing.Each(ours, sort),
		timing.Each(stdFunc, func(x []E) { slices.SortFunc(x, compare) }),
		timing.Each(stdStable, func(x []E) { slices.SortStableFunc(x, compare) }),
	}
}

func sortedStrings(a arrangement, l timing.Lengths) (inputs []input) {
	for _, c := range stringColumns() {
		inputs = append(inputs, arranged(c.name, c.values, strings.Compare, a, l,
			timing.Each(ours, bsort.Sort[[]string]), timing.Each(std, slices.Sort[[]string])))
	}
	return inputs
}

func sortedUUIDs(a arrangement, l timing.Lengths) []input {
	uuids := make([][16]byte, 2*l.Most+1000)
	for i := range uuids {
		uuids[i] = md5.Sum(fmt.Append(nil, i))
	}
	compare := func(a, b [16]byte) int { return bytes.Compare(a[:], b[:]) }
	return []input{arranged("UUIDs", uuids, compare, a, l, withStandardSorts(bsort.SortBytes[[][16]byte], compare)[:2]...)}
}

func sortedByName(a arrangement, l timing.Lengths) (inputs []input) {
	type named struct {
		name string
		id   int
	}
	sort := func(x []named) { bsort.SortByKey(x, func(v named) string { return v.name }) }
	compare := func(a, b named) int { return strings.Compare(a.name, b.name) }
	for _, c := range stringColumns() {
		column := make([]named, min(len(c.values), 100_000))
		for i := range column {
			column[i] = named{name: c.values[i], id: i}
		}
		inputs = append(inputs, arranged(c.name, column, compare, a, l, withStandardSorts(sort, compare)...))
	}
	return inputs
}

// A flightSort is a sort of flights, and the comparison that has the same order.
type flightSort struct {
	sort    func([]flight)
	compare func(a, b flight) int
}

func sortedFlights(sorts ...flightSort) func(arrangement, timing.Lengths) []input {
	return func(a arrangement, l timing.Lengths) (inputs []input) {
		for i, s := range sorts {
			inputs = append(inputs, arranged(fmt.Sprint("order ", i+1), flightTable(), s.compare, a, l, withStandardSorts(s.sort, s.compare)...))
		}
		return inputs
	}
}

func byRouteAndTime(a, b flight) int {
	if order := strings.Compare(a.origin, b.origin); order != 0 {
		return order
	}
	if order := strings.Compare(a.destination, b.destination); order != 0 {
		return order
	}
	return cmp.Compare(a.at, b.at)
}

// appendRouteAndTime encodes the order of byRouteAndTime. No name holds a zero byte, and no time is negative.
func appendRouteAndTime(dst []byte, f flight) []byte {
	dst = append(append(dst, f.origin...), 0)
	dst = append(append(dst, f.destination...), 0)
	return binary.BigEndian.AppendUint64(dst, uint64(f.at))
}

// topFlights finds the first 10 and the first 100 flights, beside a heap.
func topFlights(order bsort.Order[flight], compare func(a, b flight) int) func(arrangement, timing.Lengths) []input {
	return func(a arrangement, l timing.Lengths) (inputs []input) {
		for _, k := range []int{10, 100} {
			if l.Most < 20*k {
				continue
			}
			ourTop := timing.Each(ours, func(x []flight) { order.PartialSort(x, k) })
			theirs := timing.Each("container/heap", func(x []flight) { heapTop(x, k, compare) })
			ourTop.InOrder = func(x []flight) bool {
				return slices.IsSortedFunc(x[:k], compare) && compare(slices.MinFunc(x[k:], compare), x[k-1]) >= 0
			}
			theirs.InOrder = ourTop.InOrder
			whole := timing.Each(stdFunc, func(x []flight) { slices.SortFunc(x, compare) })
			inputs = append(inputs, arranged(fmt.Sprint("top ", k), flightTable(), compare, a, l, ourTop, theirs, whole))
		}
		return inputs
	}
}
