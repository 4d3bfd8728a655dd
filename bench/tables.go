package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bsort/bsort/internal/pattern"
)

// A table compares the first contestant with the others. Its ratios are the
// second one's time over the first's.
type table struct {
	name        string
	contestants []string
	cells       []cell
	// grid prints only the ratios, with a column for each length.
	grid bool
}

// cross returns every combination of the space-separated types and patterns
// with the lengths.
func cross(elems, patterns string, lengths ...int) (cells []cell) {
	for _, p := range strings.Fields(patterns) {
		for _, e := range strings.Fields(elems) {
			for _, n := range lengths {
				cells = append(cells, cell{e, p, n})
			}
		}
	}
	return cells
}

func tables(columns []cell) []table {
	everyone := []string{ours, vq, std, cpp, spread, segment, twotwotwo}
	decades := []int{1e3, 1e4, 1e5, 1e6, 1e7}
	headline := func(ints, floats string) []cell {
		return slices.Concat(cross(ints, "uniform", decades...), cross(floats, "normal", decades...))
	}
	selections := cross("i64", "uniform lognormal twenty sorted reversed", 1e6)
	return []table{
		{"64", everyone, headline("i64 u64", "f64"), false},
		{"32", everyone, headline("i32 u32", "f32"), false},
		{"skewed", []string{ours, vq}, cross("i32 u32 f32 i64 u64 f64", strings.Join(pattern.Skewed, " "), 100, 1e3, 1e4, 1e5, 1e6), true},
		{"short", []string{ours, vq}, cross("i32 u32 f32 i64 u64 f64", strings.Join(pattern.Skewed, " "), 130, 150, 300, 650, 1300), true},
		{"columns", everyone, columns, false},
		{"8", []string{ours, std, cpp, spread}, cross("i8 u8", "uniform", 1e6), false},
		{"16", []string{ours, vq, std}, cross("i16 u16", "uniform", 1e3, 1e4, 3e4, 1e5, 1e6), false},
		{"skewed16", []string{ours, vq}, cross("i16 u16", strings.Join(pattern.Skewed, " "), 100, 1e3, 1e4, 1e5, 1e6), true},
		{"coded", []string{ours, vq}, cross("i16 i32 f32 i64 f64", strings.Join(pattern.Coded, " "), 100, 300, 1e3, 1e4, 1e5, 1e6), true},
		{"floor", []string{ours, std}, cross("u8 i16 i32 f32 i64 u64 f64", strings.Join(pattern.All, " "), 8, 12, 13, 25, 50, 65, 130, 300, 512, 1e3, 1e5), true},
		{"select", []string{ourSelect, vqSelect, std}, selections, false},
		{"top", []string{ourPartial, vqPartial, std}, selections, false},
		{"paper", []string{ours, paper, cpp, spread}, cross("i8 i16 i32 i64 f32 f64", "uniform", 1e5, 1e6, 1e7, 1e8), false},
	}
}

func (t *table) ratio(r result) float64 { return r.ns[t.contestants[1]] / r.ns[t.contestants[0]] }

// figure formats a positive number to about three digits.
func figure(v float64) string {
	if !(v > 0) {
		return "–"
	}
	return fmt.Sprintf("%.*f", max(0, min(2, 2-int(math.Floor(math.Log10(v))))), v)
}

func printRow(w io.Writer, cells ...string) { fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | ")) }

// print writes the results as Markdown, with their geometric mean and their worst.
func (t *table) print(w io.Writer, results []result) {
	head, rows := []string{"input", "type"}, [][]string(nil)
	if !t.grid {
		head = slices.Concat(head, []string{"n"}, t.contestants, []string{"ratio"})
	}
	for i, r := range results {
		if !t.grid || i == 0 || r.input != results[i-1].input || r.elem != results[i-1].elem {
			rows = append(rows, []string{r.input, r.elem})
		}
		row := &rows[len(rows)-1]
		if !t.grid {
			*row = append(*row, fmt.Sprint(r.n))
			for _, name := range t.contestants {
				*row = append(*row, figure(r.ns[name]))
			}
		} else if len(rows) == 1 {
			head = append(head, fmt.Sprint(r.n))
		}
		*row = append(*row, figure(t.ratio(r)))
	}
	fmt.Fprintf(w, "\n## %s: %s over %s\n\n", t.name, t.contestants[1], t.contestants[0])
	printRow(w, head...)
	printRow(w, slices.Concat([]string{"---", "---"}, slices.Repeat([]string{"--:"}, len(head)-2))...)
	for _, row := range rows {
		printRow(w, row...)
	}

	results = slices.DeleteFunc(slices.Clone(results), func(r result) bool { return !(t.ratio(r) > 0) })
	if len(results) == 0 {
		return
	}
	logSum, worst := 0.0, results[0]
	for _, r := range results {
		if logSum += math.Log(t.ratio(r)); t.ratio(r) < t.ratio(worst) {
			worst = r
		}
	}
	fmt.Fprintf(w, "\nGeometric mean %s; worst %s (%s %s, n = %d).\n",
		figure(math.Exp(logSum/float64(len(results)))), figure(t.ratio(worst)), worst.input, worst.elem, worst.n)
}
