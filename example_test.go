package bsort_test

import (
	"fmt"
	"maps"
	"math"
	"net"
	"slices"
	"time"

	"github.com/bsort/bsort"
)

func ExampleSort() {
	x := []float64{2.5, 0, math.Inf(-1), math.NaN(), -1, math.Copysign(0, -1)}
	bsort.Sort(x)
	fmt.Println(x)
	// Output: [NaN -Inf -1 -0 0 2.5]
}

func ExampleSorted() {
	stock := map[string]int{"pears": 3, "apples": 12, "figs": 0}
	fmt.Println(bsort.Sorted(maps.Keys(stock)))
	// Output: [apples figs pears]
}

func ExampleSortDescending() {
	sizes := []uint32{512, 4096, 64, 1500}
	bsort.SortDescending(sizes)
	fmt.Println(sizes)
	// Output: [4096 1500 512 64]
}

func ExampleSortTotalOrder() {
	x := []float64{math.NaN(), 1, math.Copysign(math.NaN(), -1), math.Inf(1)}
	bsort.SortTotalOrder(x)
	fmt.Println(x, math.Signbit(x[0]))
	// Output: [NaN 1 +Inf NaN] true
}

func ExampleSortTotalOrderDescending() {
	x := []float64{1, math.Inf(1), math.NaN(), -2}
	bsort.SortTotalOrderDescending(x)
	fmt.Println(x)
	// Output: [NaN +Inf 1 -2]
}

// One call finds several percentiles.
func ExampleSelect() {
	latencies := make([]time.Duration, 1000)
	for i := range latencies {
		latencies[i] = time.Duration(i*377%1000) * time.Millisecond
	}
	n := len(latencies)
	p50, p90, p99 := n*50/100, n*90/100, n*99/100
	bsort.Select(latencies, p50, p90, p99)
	fmt.Println(latencies[p50], latencies[p90], latencies[p99])
	// Output: 500ms 900ms 990ms
}

func ExamplePartialSort() {
	prices := []float64{19.99, 4.5, 120, 7.25, 3.8, 42}
	bsort.PartialSort(prices, 2)
	fmt.Println("cheapest:", prices[:2])
	// Output: cheapest: [3.8 4.5]
}

func ExamplePartialSortDescending() {
	scores := []int{410, 980, 75, 660, 985, 120}
	bsort.PartialSortDescending(scores, 3)
	fmt.Println("podium:", scores[:3])
	// Output: podium: [985 980 660]
}

func ExampleArgSort() {
	regions := []string{"east", "west", "north"}
	millis := []int{38, 12, 25}
	for _, i := range bsort.ArgSort(millis) {
		fmt.Println(regions[i], millis[i])
	}
	// Output:
	// west 12
	// north 25
	// east 38
}

func ExampleArgSortDescending() {
	relevance := []float32{0.2, 0.9, 0.2, 0.7}
	fmt.Println(bsort.ArgSortDescending(relevance))
	// Output: [1 3 0 2]
}

func ExampleSortPairs() {
	offsets := []int64{4096, 0, 512}
	files := []string{"index", "header", "data"}
	bsort.SortPairs(offsets, files)
	fmt.Println(offsets, files)
	// Output: [0 512 4096] [header data index]
}

func ExampleSortPairsDescending() {
	hits := []int{7, 31, 7}
	paths := []string{"/about", "/", "/help"}
	bsort.SortPairsDescending(hits, paths)
	fmt.Println(hits, paths)
	// Output: [31 7 7] [/ /about /help]
}

// Events at the same time keep their order.
func ExampleSortByKey() {
	type event struct {
		at   time.Time
		what string
	}
	noon := time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	events := []event{{noon.Add(time.Hour), "ship"}, {noon, "order"}, {noon, "pay"}}
	bsort.SortByKey(events, func(e event) int64 { return e.at.UnixNano() })
	for _, e := range events {
		fmt.Println(e.at.Format(time.Kitchen), e.what)
	}
	// Output:
	// 12:00PM order
	// 12:00PM pay
	// 1:00PM ship
}

func ExampleSortByKeyDescending() {
	words := []string{"to", "sort", "is", "human"}
	bsort.SortByKeyDescending(words, func(w string) int { return len(w) })
	fmt.Println(words)
	// Output: [human sort to is]
}

func ExampleSortParallel() {
	hashes := make([]uint64, 1_000_000)
	for i := range hashes {
		hashes[i] = uint64(i) * 0x9e3779b97f4a7c15
	}
	bsort.SortParallel(hashes, 0)
	fmt.Println(slices.IsSorted(hashes))
	// Output: true
}

func ExampleSortBytes() {
	addresses := []net.IP{net.ParseIP("192.0.2.10"), net.ParseIP("10.0.0.1"), net.ParseIP("192.0.2.9")}
	bsort.SortBytes(addresses)
	fmt.Println(addresses)
	// Output: [10.0.0.1 192.0.2.9 192.0.2.10]
}

// Logs by host, and then newest first. An Order can be built once and shared.
// A column store sorts row numbers, and then permutes each column.
func ExamplePermute() {
	city := []string{"Oslo", "Lima", "Oslo", "Lima"}
	year := []int{2021, 2024, 2025, 2020}
	rows := []int{0, 1, 2, 3}
	bsort.Asc(func(row int) string { return city[row] }).
		Then(bsort.Desc(func(row int) int { return year[row] })).
		Sort(rows)
	bsort.Permute(city, rows)
	bsort.Permute(year, rows)
	fmt.Println(city, year)
	// Output: [Lima Lima Oslo Oslo] [2024 2020 2025 2021]
}

func ExampleKernel() {
	fmt.Println("sorting with", bsort.Kernel())
}
