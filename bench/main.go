// Bench times bsort beside its rivals on groups of inputs, and prints a table of geometric means in
// Markdown. See docs/performance.md.
//
// It needs a C++ compiler, Boost, and a Highway of version 1.2 or later that pkg-config can find. It
// also times tlx, if the compiler finds its headers.
package main

import (
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/timing"
)

var (
	only    = flag.String("groups", ".", "time only the groups whose names match this regular expression")
	match   = flag.String("match", ".", "time only the inputs whose names match this regular expression")
	rounds  = flag.Int("rounds", 7, "the times that each contestant sorts each input")
	verbose = flag.Bool("v", false, "print a row for each input too")
	charts  = flag.String("charts", "", "time the inputs of the charts, and write those into this folder")
	byShape = flag.Bool("shapes", false, "time strings and records on sorted, repetitive and short input; -groups then matches the subjects")
	paper   = flag.Bool("paper", false, "run the paper's experiment")
	columns = flag.String("columns", "", "a folder of real numeric columns, as raw arrays that bsortbench reads")
	texts   = flag.String("strings", "", "a folder of .txt.gz files with a string a line, in place of strings from Go's own sources")
	flights = flag.String("flights", "", "a .tsv.gz table of time, delay, distance, origin and destination, in place of a synthetic one")
)

// A group is inputs whose ratios are averaged. The first contestant of each is bsort.
type group struct {
	name   string
	inputs func() []input
}

type input struct {
	name string
	*timing.Trial
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	flag.Parse()
	if flag.NArg() > 0 || *rounds < 1 {
		flag.Usage()
		os.Exit(2)
	}
	fmt.Printf("%s, %s, kernel %s. %s.\n\n", tier.CPU(), runtime.Version(), bsort.Kernel(), setUpRivals())
	groups := slices.Concat(numberGroups(), stringGroups(), recordGroups())
	wanted := must(regexp.Compile(*only))
	switch {
	case *byShape:
		if printShapes(wanted.MatchString) == 0 {
			log.Fatal("no input matches -groups and -match")
		}
		return
	case *charts != "":
		writeCharts(*charts, fmt.Sprintf("%s, one core, kernel %s", tier.CPU(), bsort.Kernel()))
		return
	case *paper:
		groups = paperGroups()
	}
	fmt.Println("| group | inputs | bsort, ns | speed-up (the worst input's) |\n| --- | --: | --: | --- |")
	timed := 0
	for _, g := range groups {
		if !wanted.MatchString(g.name) {
			continue
		}
		inputs := measure(g.inputs())
		timed += len(inputs)
		if len(inputs) > 0 {
			printRow(g.name, inputs)
		}
		for i := 0; *verbose && i < len(inputs); i++ {
			printRow("  "+inputs[i].name, inputs[i:i+1])
		}
	}
	if timed == 0 {
		log.Fatal("no input matches -groups and -match")
	}
}

// measure takes each round over all inputs, so that the branch predictor learns none of them.
func measure(inputs []input) []input {
	wanted := must(regexp.Compile(*match))
	inputs = slices.DeleteFunc(inputs, func(in input) bool { return !wanted.MatchString(in.name) })
	for range *rounds {
		for _, in := range inputs {
			if err := in.Run(1, 0); err != nil {
				log.Fatalf("%s: %v", in.name, err)
			}
		}
	}
	return inputs
}

func printRow(name string, inputs []input) {
	var times []float64
	var rivals, cells []string
	ratios := map[string][]float64{}
	for _, in := range inputs {
		times = append(times, in.Time(0))
		for i, rival := range in.Names[1:] {
			ratios[rival] = append(ratios[rival], in.Ratio(i+1))
			if !slices.Contains(rivals, rival) {
				rivals = append(rivals, rival)
			}
		}
	}
	for _, rival := range rivals {
		cell := rival + " " + figure(mean(ratios[rival]))
		if len(ratios[rival]) > 1 {
			cell += " (" + figure(slices.Min(ratios[rival])) + ")"
		}
		cells = append(cells, cell)
	}
	fmt.Printf("| %s | %d | %s | %s |\n", name, len(inputs), figure(mean(times)), strings.Join(cells, "; "))
}

// mean returns the geometric mean.
func mean(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(x)))
}

// figure formats a positive number to about three digits.
func figure(v float64) string {
	return fmt.Sprintf("%.*f", max(0, min(2, 2-int(math.Floor(math.Log10(v))))), v)
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

var (
	otherData = make([]byte, 2*tier.CacheBytes())
	otherCode = regexp.MustCompile(`"(\w+)":\s*([0-9.e+]+)`)
)

// cold returns a source of a few dozen of the slices of src, with work between them that takes over
// the core's own caches and its branch predictor, as the rest of a request does.
func cold[E any](src timing.Source[E]) timing.Source[E] {
	batch := src.Batch
	src.Batch = func(r *rand.Rand) ([]E, []int) {
		x, lengths := batch(r)
		lengths = lengths[:min(len(lengths), 40)]
		total := 0
		for _, n := range lengths {
			total += n
		}
		return x[:total], lengths
	}
	src.Between = func() {
		for i := 0; i < len(otherData); i += 64 {
			otherData[i]++
		}
		var stats debug.GCStats
		reply := must(json.MarshalIndent(map[string]any{"stats": stats, "now": time.Now(), "share": rand.Float64()}, "", " "))
		fmt.Fprintf(io.Discard, "%q %x", otherCode.FindAllSubmatch(reply, -1), sha256.Sum256(reply))
	}
	return src
}
