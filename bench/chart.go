package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/bsort/bsort/internal/testkit/pattern"
	"github.com/bsort/bsort/internal/testkit/timing"
)

// series lists what a chart draws, in colours that colour-blind readers can
// tell apart.
var series = []struct{ name, colour string }{
	{ours, "#d55e00"}, {vq, "#0072b2"}, {spread, "#009e73"}, {cpp, "#cc79a7"}, {std, "#555555"},
}

const (
	panelWidth, panelHeight = 290, 250
	header                  = 64
	// The axes are logarithmic, and the same in every panel.
	minN, maxN   = 10, 1e7
	minNs, maxNs = 0.2, 200
)

// A result is the trial of one element type and length.
type result struct {
	elem, input string
	n           int
	*timing.Trial
}

func chartResults[E pattern.Number](name string) (results []result) {
	for n := int(minN); n <= maxN; n *= 10 {
		in := sorts(name, timing.Pattern[E](name, timing.Exactly(n)), native[E](cpp), native[E](spread))
		must(0, in.Run(*rounds, 0))
		results = append(results, result{fmt.Sprintf("%T", E(0)), name, n, in.Trial})
	}
	return results
}

func writeCharts(folder, caption string) {
	results := slices.Concat(chartResults[uint32]("uniform"), chartResults[int64]("uniform"), chartResults[float64]("normal"),
		chartResults[int16]("uniform"), chartResults[float32]("normal"), chartResults[uint64]("lognormal"))
	must(0, os.WriteFile(filepath.Join(folder, "headline.svg"), chart(results, caption, "uint32", "int64", "float64"), 0o644))
	must(0, os.WriteFile(filepath.Join(folder, "types.svg"), chart(results, caption, "int16", "float32", "uint64"), 0o644))
}

// chart draws time against length, with a panel for each type, three to a row.
func chart(results []result, caption string, elems ...string) []byte {
	var b bytes.Buffer
	width, height := 3*panelWidth, header+len(elems)/3*panelHeight
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%[1]d" font-family="sans-serif" font-size="12">
<rect width="100%%" height="100%%" fill="white"/>
<text x="16" y="24" font-size="15"><tspan font-weight="bold">Nanoseconds per element</tspan>, lower is better. %[3]s</text>
`, width, height, caption)
	for i, s := range series {
		fmt.Fprintf(&b, `<path d="M%d 44h20" stroke="%s" stroke-width="3"/><text x="%d" y="48">%s</text>`+"\n", 16+120*i, s.colour, 42+120*i, s.name)
	}
	for i, elem := range elems {
		fmt.Fprintf(&b, `<g transform="translate(%d %d)">`+"\n", i%3*panelWidth, header+i/3*panelHeight)
		panel(&b, slices.DeleteFunc(slices.Clone(results), func(r result) bool { return r.elem != elem }))
		b.WriteString("</g>\n")
	}
	b.WriteString("</svg>\n")
	return b.Bytes()
}

func panel(b *bytes.Buffer, results []result) {
	if len(results) == 0 {
		return
	}
	const left, right, upper, lower = 44, panelWidth - 20, 26, panelHeight - 42
	x := func(n float64) float64 { return left + (right-left)*math.Log(n/minN)/math.Log(maxN/minN) }
	y := func(ns float64) float64 { return lower - (lower-upper)*math.Log(ns/minNs)/math.Log(maxNs/minNs) }
	fmt.Fprintf(b, `<text x="%d" y="14" font-weight="bold">%s, %s</text>`+"\n", left, results[0].elem, results[0].input)
	for _, ns := range []float64{0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200} {
		fmt.Fprintf(b, `<path d="M%d %.1fH%d" stroke="#ddd"/><text x="%d" y="%.1f" text-anchor="end">%g</text>`+"\n", left, y(ns), right, left-8, y(ns)+4, ns)
	}
	for i, label := range []string{"10", "100", "1k", "10k", "100k", "1M", "10M"} {
		fmt.Fprintf(b, `<text x="%.1f" y="%d" text-anchor="middle">%s</text>`+"\n", x(minN*math.Pow10(i)), lower+16, label)
	}
	fmt.Fprintf(b, `<text x="%d" y="%d" text-anchor="middle" fill="#555">elements</text>`+"\n", (left+right)/2, lower+32)
	for _, s := range slices.Backward(series) {
		fmt.Fprintf(b, `<polyline fill="none" stroke="%s" stroke-width="2.5" points="`, s.colour)
		for _, r := range results {
			if i := slices.Index(r.Names, s.name); i >= 0 {
				fmt.Fprintf(b, "%.1f,%.1f ", x(float64(r.n)), y(r.Time(i)))
			}
		}
		b.WriteString(`"/>` + "\n")
	}
}
