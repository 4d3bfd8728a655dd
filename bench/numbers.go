package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/testkit/pattern"
	"github.com/bsort/bsort/internal/testkit/timing"
)

var (
	decades = exactly(1e3, 1e4, 1e5, 1e6, 1e7)
	short   = []timing.Lengths{{Least: 2, Most: 16}, {Least: 16, Most: 64}, {Least: 64, Most: 256}}
)

func exactly(lengths ...int) (all []timing.Lengths) {
	for _, n := range lengths {
		all = append(all, timing.Exactly(n))
	}
	return all
}

// A maker makes an input of one element type from a pattern.
type maker func(name string, l timing.Lengths) input

// cross returns a group of every combination of makers, space-separated patterns and lengths.
func cross(name string, makers []maker, patterns string, lengths []timing.Lengths) group {
	return group{name, func() (inputs []input) {
		for _, m := range makers {
			for p := range strings.FieldsSeq(patterns) {
				for _, l := range lengths {
					inputs = append(inputs, m(p, l))
				}
			}
		}
		return inputs
	}}
}

func label[E any](name string, l timing.Lengths) string {
	return fmt.Sprintf("%s %T %v", name, *new(E), l)
}

// sorts times Sort beside vqsort, where that has the type and a call through cgo is no handicap.
func sorts[E pattern.Number](name string, src timing.Source[E], more ...timing.Contestant[E]) input {
	contestants := []timing.Contestant[E]{timing.Each(ours, bsort.Sort[[]E]), timing.Each(std, slices.Sort[[]E])}
	if raw.Size[E]() > 1 && src.Between == nil {
		contestants = append(contestants, native[E](vq))
	}
	return input{name, timing.NewTrial(src, append(contestants, more...)...)}
}

func warm[E pattern.Number](name string, l timing.Lengths) input {
	return sorts(label[E](name, l), timing.Pattern[E](name, l))
}

func chilled[E pattern.Number](name string, l timing.Lengths) input {
	return sorts(label[E](name, l), cold(timing.Pattern[E](name, l)))
}

// faults are the ways in which one thing may be wrong with a sorted slice.
const faults = "neighbours-swapped far-swapped first-two-swapped prepended appended moved zero"

// addFault spoils a sorted slice. least belongs before all its elements.
func addFault[E any](r *rand.Rand, x []E, fault string, least E) {
	i, j := r.IntN(len(x)-1), r.IntN(len(x))
	move := func(from, to int) { v := x[from]; _ = slices.Insert(slices.Delete(x, from, from+1), to, v) }
	switch fault {
	case "neighbours-swapped":
		x[i], x[i+1] = x[i+1], x[i]
	case "far-swapped":
		x[i], x[j] = x[j], x[i]
	case "first-two-swapped":
		x[0], x[1] = x[1], x[0]
	case "prepended":
		move(j, 0)
	case "appended":
		move(i, len(x)-1)
	case "moved":
		move(i, j)
	case "zero":
		x[j] = least
	}
}

func faulty(fault string, l timing.Lengths) input {
	return sorts(label[int64](fault, l), timing.Numbers(l, func(r *rand.Rand, x []int64) {
		for i := range x {
			x[i] = 1.7e18 + 1e6*int64(i) + r.Int64N(1e6)
		}
		addFault(r, x, fault, 0)
	}))
}

func selections[E pattern.Number](name string, l timing.Lengths) input {
	ourSelect, theirs := timing.Each(ours, func(x []E) { bsort.Select(x, len(x)/2) }), native[E](vqSelect)
	ourSelect.InOrder = func(x []E) bool {
		return slices.Max(x[:len(x)/2+1]) == x[len(x)/2] && slices.Min(x[len(x)/2:]) == x[len(x)/2]
	}
	theirs.InOrder = ourSelect.InOrder
	return input{label[E](name, l), timing.NewTrial(timing.Pattern[E](name, l), ourSelect, timing.Each(std, slices.Sort[[]E]), theirs)}
}

func tops[E pattern.Number](name string, l timing.Lengths) input {
	ourTop, theirs := timing.Each(ours, func(x []E) { bsort.PartialSortDescending(x, top) }), native[E](vqTop)
	ourTop.InOrder = func(x []E) bool {
		return slices.IsSortedFunc(x[:top], func(a, b E) int { return cmp.Compare(b, a) }) && slices.Max(x[top:]) <= x[top-1]
	}
	theirs.InOrder = ourTop.InOrder
	heaped := timing.Each("container/heap", func(x []E) { heapTop(x, top, func(a, b E) int { return cmp.Compare(b, a) }) })
	heaped.InOrder = ourTop.InOrder
	return input{label[E](name, l), timing.NewTrial(timing.Pattern[E](name, l), ourTop, timing.Each(std, slices.Sort[[]E]), theirs, heaped)}
}

func parallel(name string, l timing.Lengths) input {
	src := timing.Pattern[int64](name, l)
	src.Parallel = true
	return input{label[int64](name, l), timing.NewTrial(src,
		timing.Each(ours, func(x []int64) { bsort.SortParallel(x, 2) }), timing.Each("Sort", bsort.Sort[[]int64]))}
}

func numberGroups() []group {
	three, threeCold := []maker{warm[uint32], warm[int64], warm[float64]}, []maker{chilled[uint32], chilled[int64], chilled[float64]}
	const varied = "uniform lognormal ids twenty"
	return []group{
		cross("uniform32", []maker{warm[uint32], warm[float32]}, "uniform", decades),
		cross("uniform64", []maker{warm[int64], warm[float64]}, "uniform", decades),
		cross("narrow", []maker{warm[uint8], warm[int16]}, "uniform zipf twenty", exactly(300, 3000, 1e5)),
		cross("skewed", three, strings.Join(slices.Concat(pattern.Skewed, pattern.Coded), " "), exactly(300, 3000, 1e5)),
		cross("ordered", three, strings.Join(pattern.Ordered, " "), exactly(100, 3000, 1e5)),
		cross("one fault", []maker{faulty}, faults, exactly(100, 300, 1000, 3000, 1e4, 1e5)),
		cross("two numbers", three, "uniform", exactly(2)),
		cross("short, 2 to 16", three, varied, short[:1]),
		cross("short, 16 to 256", three, varied, short[1:]),
		cross("coldshort, 2 to 16", threeCold, varied, short[:1]),
		cross("coldshort, 16 to 256", threeCold, varied, short[1:]),
		cross("windows", three, varied, []timing.Lengths{window}),
		cross("cold", threeCold, varied, []timing.Lengths{window}),
		realGroup("real columns", func(n int) timing.Lengths { return timing.Exactly(n) }, false),
		realGroup("real windows", func(n int) timing.Lengths {
			return timing.Lengths{Least: min(n, window.Least), Most: min(n, window.Most)}
		}, false),
		realGroup("real cold", func(n int) timing.Lengths {
			return timing.Lengths{Least: min(n, window.Least), Most: min(n, window.Most)}
		}, true),
		cross("median, 1,000", []maker{selections[uint32], selections[int64], selections[float64]}, "uniform lognormal", exactly(1000)),
		cross("median, 10^6", []maker{selections[uint32], selections[int64], selections[float64]}, "uniform lognormal", exactly(1e6)),
		cross("top 100 of 10^6", []maker{tops[uint32], tops[int64], tops[float64]}, "uniform lognormal", exactly(1e6)),
		cross("SortParallel, 2 workers, 10^7", []maker{parallel}, "uniform lognormal twenty zeros", exactly(1e7)),
	}
}

var window = timing.Lengths{Least: 100, Most: 2000}

// realGroup has an input for each file in the folder of columns, with lengths that depend on the file's.
func realGroup(name string, lengths func(n int) timing.Lengths, isCold bool) group {
	return group{name, func() []input {
		if *columns == "" {
			return nil
		}
		return slices.Concat(
			realInputs[int16]("i16", lengths, isCold), realInputs[uint16]("u16", lengths, isCold),
			realInputs[int32]("i32", lengths, isCold), realInputs[uint32]("u32", lengths, isCold), realInputs[float32]("f32", lengths, isCold),
			realInputs[int64]("i64", lengths, isCold), realInputs[uint64]("u64", lengths, isCold), realInputs[float64]("f64", lengths, isCold))
	}}
}

func realInputs[E pattern.Number](extension string, lengths func(n int) timing.Lengths, isCold bool) (inputs []input) {
	for _, path := range must(filepath.Glob(filepath.Join(*columns, "*."+extension))) {
		x := must(timing.DecodeColumn[E](must(os.ReadFile(path))))
		src := timing.Numbers(lengths(len(x)), timing.Windows(x))
		if isCold {
			src = cold(src)
		}
		inputs = append(inputs, sorts(filepath.Base(path), src))
	}
	return inputs
}

// paperGroups is the paper's experiment: its six types, its own algorithm and two of its baselines.
func paperGroups() []group {
	return []group{paperGroup[int8](), paperGroup[int16](), paperGroup[int32](), paperGroup[int64](), paperGroup[float32](), paperGroup[float64]()}
}

func paperGroup[E pattern.Number]() group {
	return cross(fmt.Sprintf("%T", E(0)), []maker{func(name string, l timing.Lengths) input {
		return input{label[E](name, l), timing.NewTrial(timing.Pattern[E](name, l), timing.Each(ours, bsort.Sort[[]E]),
			timing.Each("the paper's bsort", func(x []E) { reference.Sort(x, true) }), native[E](cpp), native[E](spread))}
	}}, "uniform", exactly(1e5, 1e6, 1e7))
}
