package bsort_test

import (
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/bsort/bsort"
)

type entry struct {
	host string
	at   time.Time
}

// Building an Order allocates, and using one does not. So it is built once.
var byHostThenNewest = bsort.AscField(func(e *entry) *string { return &e.host }).
	Then(bsort.DescField(func(e *entry) *time.Time { return &e.at }))

func ExampleOrder() {
	noon := time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	logs := []entry{{"web", noon}, {"db", noon}, {"web", noon.Add(time.Hour)}}
	byHostThenNewest.Sort(logs)
	for _, e := range logs {
		fmt.Println(e.host, e.at.Format(time.Kitchen))
	}
	// Output:
	// db 12:00PM
	// web 1:00PM
	// web 12:00PM
}

// A field may be nested, or an element of an array.
func ExampleAscField() {
	type box struct {
		name string
		size [3]float32
	}
	boxes := []box{{"crate", [3]float32{4, 4, 3}}, {"tray", [3]float32{5, 3, 1}}}
	bsort.AscField(func(b *box) *float32 { return &b.size[2] }).Sort(boxes)
	fmt.Println(boxes[0].name)
	// Output: tray
}

// Label sets are ordered as slices.Compare orders lists of strings.
//
// Each string ends with the bytes 0 and 1, and a zero byte within it is written as 0 and 2.
// So a string comes before every longer one that starts with it, whatever follows in the list.
func ExampleAscAppend_labelSets() {
	byLabels := bsort.AscAppend(func(dst []byte, labels []string) []byte {
		for _, label := range labels {
			dst = append(dst, strings.ReplaceAll(label, "\x00", "\x00\x02")...)
			dst = append(dst, 0, 1)
		}
		return dst
	})
	sets := [][]string{{"job", "api-2"}, {"job", "api", "zone", "b"}, {"job", "api"}, {"job", "api\x00"}}
	byLabels.Sort(sets)
	fmt.Printf("%q\n", sets)
	// Output: [["job" "api"] ["job" "api" "zone" "b"] ["job" "api\x00"] ["job" "api-2"]]
}

// Names that differ only in case tie, and so keep their order.
func ExampleAscAppend_ignoringCase() {
	byName := bsort.AscAppend(func(dst []byte, name string) []byte {
		for _, r := range name {
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		}
		return dst
	})
	names := []string{"oslo", "Lima", "OSLO", "accra"}
	byName.Sort(names)
	fmt.Println(names)
	// Output: [accra Lima oslo OSLO]
}

// A leading bool key puts NaNs last. For nulls, it would test for nil.
func ExampleOrder_nullsLast() {
	x := []float64{2, math.NaN(), -1}
	bsort.Asc(math.IsNaN).Then(bsort.Asc(func(v float64) float64 { return v })).Sort(x)
	fmt.Println(x)
	// Output: [-1 2 NaN]
}

// The top ten by score. Players who tie keep their order.
func ExampleOrder_PartialSort() {
	type player struct{ id, score int }
	players := make([]player, 1000)
	for i := range players {
		players[i] = player{i, i * 37 % 250}
	}
	k := min(10, len(players))
	bsort.Desc(func(p player) int { return p.score }).PartialSort(players, k)
	fmt.Println(players[:k])
	// Output: [{27 249} {277 249} {527 249} {777 249} {54 248} {304 248} {554 248} {804 248} {81 247} {331 247}]
}

// An Order of row numbers finds the rows with the greatest values, and moves no column.
func ExampleOrder_PartialSort_argTopK() {
	similarity := []float32{0.2, 0.9, 0.1, 0.7}
	rows := []int{0, 1, 2, 3}
	bsort.Desc(func(row int) float32 { return similarity[row] }).PartialSort(rows, 2)
	fmt.Println(rows[:2])
	// Output: [1 3]
}
