// Bsortbench shows what bsort gains over slices.Sort on this CPU, with built-in
// inputs or with your own data. Run it with -h for details.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/tier"
	"github.com/bsort/bsort/internal/timing"
)

const extensions = ".i8 .u8 .i16 .u16 .i32 .u32 .i64 .u64 .f32 .f64"

const usage = `usage: bsortbench [file ...]

Times bsort.Sort beside slices.Sort and checks every result. Without files it
uses built-in inputs and takes a few seconds.

A file is a raw little-endian array, as NumPy's tofile writes it. Its extension
names the element type: ` + extensions + `

Set BSORT_KERNEL to avx512, avx2, neon, scalar or generic to cap the kernel.
`

// A row is one comparison, ready to run.
type row struct {
	input, elem string
	n           int
	race        func() ([]float64, error) // slices.Sort, then bsort.Sort
}

func newRow[E pattern.Number](input string, src timing.Source[E]) row {
	return row{input, fmt.Sprintf("%T", E(0)), src.N, func() ([]float64, error) {
		return timing.Race(src, 3, 100*time.Millisecond,
			timing.Each("slices.Sort", slices.Sort[[]E]), timing.Each("bsort.Sort", bsort.Sort[[]E]))
	}}
}

func builtIn[E pattern.Number](name string, n int) row {
	return newRow(name, timing.Pattern[E](name, n))
}

func builtIns() []row {
	const million = 1_000_000
	return []row{
		builtIn[int]("uniform", 100), builtIn[int]("uniform", 10_000),
		builtIn[uint8]("uniform", million), builtIn[int16]("uniform", million),
		builtIn[uint32]("uniform", million), builtIn[uint64]("uniform", million),
		builtIn[float32]("uniform", million), builtIn[float64]("uniform", million),
		builtIn[float64]("normal", 100_000), builtIn[int64]("lognormal", 100_000),
		builtIn[int64]("timestamps", 100_000), builtIn[int]("twenty", 100_000),
		builtIn[int]("sorted", 100_000), builtIn[int]("tail", 100_000),
	}
}

func load[E pattern.Number](path string) (row, error) {
	x, err := timing.ReadColumn[E](path)
	if err != nil {
		return row{}, err
	}
	return newRow(filepath.Base(path), timing.Fixed(x)), nil
}

var loaders = map[string]func(path string) (row, error){
	".i8": load[int8], ".u8": load[uint8], ".i16": load[int16], ".u16": load[uint16],
	".i32": load[int32], ".u32": load[uint32], ".i64": load[int64], ".u64": load[uint64],
	".f32": load[float32], ".f64": load[float64],
}

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bsortbench:", err)
		os.Exit(1)
	}
}

func run(args []string, w io.Writer) error {
	flags := flag.NewFlagSet("bsortbench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		_, err = io.WriteString(w, usage)
		return err
	} else if err != nil {
		return fmt.Errorf("%w; try -h", err)
	}
	if name := os.Getenv(tier.Env); name != "" && !slices.Contains(tier.Names, name) {
		return fmt.Errorf("unknown %s %q; use one of %s", tier.Env, name, strings.Join(tier.Names, ", "))
	}

	var rows []row
	for _, path := range flags.Args() {
		loader, ok := loaders[filepath.Ext(path)]
		if !ok {
			return fmt.Errorf("%s: unknown extension; use one of %s", path, extensions)
		}
		r, err := loader(path)
		if err != nil {
			return err
		}
		rows = append(rows, r)
	}
	if len(rows) == 0 {
		rows = builtIns()
	}
	return report(w, rows)
}

// report prints each row as soon as it is measured.
func report(w io.Writer, rows []row) error {
	width := len("input")
	for _, r := range rows {
		width = max(width, len([]rune(r.input)))
	}
	fmt.Fprintf(w, "CPU:    %s (%s/%s)\nkernel: %s\ntimes:  median ns per element\n\n",
		cmp.Or(tier.CPU(), "unknown"), runtime.GOOS, runtime.GOARCH, bsort.Kernel())
	fmt.Fprintf(w, "%-*s  %-7s  %10s  %11s  %10s  %8s\n", width, "input", "type", "n", "slices.Sort", "bsort.Sort", "speed-up")
	for _, r := range rows {
		t, err := r.race()
		if err != nil {
			return fmt.Errorf("%s: %w", r.input, err)
		}
		fmt.Fprintf(w, "%-*s  %-7s  %10d  %11.2f  %10.2f  %7.1fx\n", width, r.input, r.elem, r.n, t[0], t[1], t[0]/t[1])
	}
	return nil
}
