package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/bsort/bsort/internal/testkit/timing"
)

// A shape is a family of ways to arrange a slice, each of which is tried at every length.
type shape struct {
	name         string
	arrangements []arrangement
	lengths      []timing.Lengths
}

// An arrangement says how a shuffled slice is changed before it is sorted. The zero value leaves it shuffled.
type arrangement struct {
	name string
	// runs is the number of equal parts that are each sorted.
	runs     int
	reversed bool
	// freshTail leaves the last hundredth out of the sorted part.
	freshTail bool
	// swapDistance is the furthest that a swap carries an element, and there is one swap in swapEvery elements.
	swapDistance, swapEvery int
	// values is the number of different elements that are kept, if it is not 0.
	values int
	// oneValuePercent is the share of elements that are replaced by the first.
	oneValuePercent int
}

var (
	shapeLengths = exactly(100, 2000, 40_000)
	shapes       = []shape{
		{"shuffled", []arrangement{{name: "shuffled"}}, shapeLengths},
		{"sorted", []arrangement{{name: "sorted", runs: 1}}, shapeLengths},
		{"reversed", []arrangement{{name: "reversed", runs: 1, reversed: true}}, shapeLengths},
		{"nearly", []arrangement{
			{name: "far swaps", runs: 1, swapDistance: 1 << 30, swapEvery: 200},
			{name: "near swaps", runs: 1, swapDistance: 8, swapEvery: 4},
			{name: "fresh tail", runs: 1, freshTail: true},
		}, shapeLengths},
		{"runs", []arrangement{{name: "2 runs", runs: 2}, {name: "8 runs", runs: 8}}, shapeLengths},
		{"ties", []arrangement{
			{name: "2 values", values: 2}, {name: "16 values", values: 16}, {name: "99% one value", values: 16, oneValuePercent: 99},
		}, shapeLengths},
		{"short", []arrangement{{name: "shuffled"}, {name: "sorted", runs: 1}}, exactly(3, 10)},
	}
)

// arrange shuffles x, and then arranges it.
func arrange[E any](r *rand.Rand, x []E, a arrangement, compare func(a, b E) int) {
	r.Shuffle(len(x), func(i, j int) { x[i], x[j] = x[j], x[i] })
	if a.values > 0 {
		values := slices.Clone(x[:a.values])
		for i := range x {
			x[i] = values[r.IntN(a.values)]
			if r.IntN(100) < a.oneValuePercent {
				x[i] = values[0]
			}
		}
	}
	ordered := len(x)
	if a.freshTail {
		ordered -= len(x) / 100
	}
	for run := range a.runs {
		slices.SortFunc(x[run*ordered/a.runs:(run+1)*ordered/a.runs], compare)
	}
	if a.reversed {
		slices.Reverse(x)
	}
	for done := 0; a.swapEvery > 0 && done < len(x); done += a.swapEvery {
		i := r.IntN(len(x) - 1)
		j := i + 1 + r.IntN(min(a.swapDistance, len(x)-1-i))
		x[i], x[j] = x[j], x[i]
	}
}

// A subject is one way to use bsort. It makes its inputs of an arrangement and a length, of which there may be none.
type subject struct {
	name   string
	inputs func(a arrangement, l timing.Lengths) []input
}

// arranged returns an input that is made of windows of a column.
func arranged[E comparable](name string, column []E, compare func(a, b E) int, a arrangement, l timing.Lengths, contestants ...timing.Contestant[E]) input {
	l = timing.Exactly(min(l.Most, len(column)))
	window := timing.Windows(column)
	source := timing.Values(l, compare, func(r *rand.Rand, x []E) {
		window(r, x)
		arrange(r, x, a, compare)
	})
	return input{fmt.Sprint(name, ", ", a.name, " ", l), timing.NewTrial(source, contestants...)}
}

// overBestRival returns bsort's speed-up over the fastest of its rivals.
func overBestRival(in input) float64 {
	ratio := in.Ratio(1)
	for i := 2; i < len(in.Names); i++ {
		ratio = min(ratio, in.Ratio(i))
	}
	return ratio
}

// printShapes prints the speed-up over the standard library of each subject on each shape.
func printShapes(wanted func(subject string) bool) (timed int) {
	fmt.Print("| subject |")
	for _, s := range shapes {
		fmt.Printf(" %s |", s.name)
	}
	fmt.Printf(" all |\n| --- |%s\n", strings.Repeat(" --: |", len(shapes)+1))

	for _, subject := range subjects() {
		if !wanted(subject.name) {
			continue
		}
		var all []float64
		var details []input
		fmt.Printf("| %s |", subject.name)
		for _, s := range shapes {
			var inputs []input
			for _, a := range s.arrangements {
				for _, l := range s.lengths {
					inputs = append(inputs, subject.inputs(a, l)...)
				}
			}
			var ratios []float64
			for _, in := range measure(inputs) {
				ratios = append(ratios, overBestRival(in))
				details = append(details, in)
			}
			fmt.Printf(" %s |", meanOrBlank(ratios))
			all = append(all, ratios...)
		}
		fmt.Printf(" %s |\n", meanOrBlank(all))
		for i := 0; *verbose && i < len(details); i++ {
			printRow("  "+details[i].name, details[i:i+1])
		}
		timed += len(all)
	}
	return timed
}

func meanOrBlank(ratios []float64) string {
	if len(ratios) == 0 {
		return ""
	}
	return figure(mean(ratios))
}
