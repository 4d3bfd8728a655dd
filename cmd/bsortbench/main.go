// Bsortbench shows what bsort gains over package slices on this CPU, with built-in inputs or with
// your own data. Run it with -h for details.
package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/timing"
)

const usage = `usage: bsortbench [file ...]

Times bsort beside package slices and checks every result. Without files it uses
built-in inputs and takes a few seconds. A file's extension says how it is read:

  .txt .csv .tsv, or - for standard input
      One value a line, or a table, of which each column is timed. A column is
      int64, float64 or string, by its values. Cells may be quoted, and separated
      by commas, semicolons or tabs. A title and a header are skipped, and so are
      empty cells. At most 256 MiB.

  ` + rawExtensions + `
      A raw little-endian array of that type, as NumPy's tofile writes it. At most
      2 GiB, or 256 MiB on a 32-bit system.

A column is timed whole and in its own order, again and again. If it has under a
few thousand values, the CPU learns its branches, which understates the gain.

Set BSORT_KERNEL to avx512, avx2, neon, scalar or generic to cap the kernel.
`

func main() {
	if err := run(os.Args[1:], os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bsortbench:", err)
		os.Exit(1)
	}
}

func run(args []string, stdin io.Reader, stdout io.Writer) error {
	var paths []string
	for i, arg := range args {
		if arg == "--" {
			paths = append(paths, args[i+1:]...)
			break
		}
		switch name, _, _ := strings.Cut(strings.TrimLeft(arg, "-"), "="); {
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			paths = append(paths, arg)
		case name == "h" || name == "help":
			_, err := io.WriteString(stdout, usage)
			return err
		case len(paths) > 0 && filepath.Ext(arg) != "": // after a file, a name may start with a hyphen
			paths = append(paths, arg)
		default:
			return fmt.Errorf("unknown flag %s; try -h", arg)
		}
	}
	if name := os.Getenv(tier.Env); name != "" && !slices.Contains(tier.Names, name) {
		return fmt.Errorf("unknown %s %q; use one of %s", tier.Env, name, strings.Join(tier.Names, ", "))
	}

	var rows []row
	var notes []string
	for _, path := range paths {
		more, said, err := load(path, stdin)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		rows, notes = append(rows, more...), append(notes, said...)
	}
	if len(paths) == 0 {
		rows = builtIns()
	}
	return report(stdout, rows, notes)
}

// report prints each row as soon as it is measured.
func report(w io.Writer, rows []row, notes []string) error {
	width, measure := len("input"), "of this thread's CPU time"
	for _, r := range rows {
		width = max(width, utf8.RuneCountInString(r.input))
	}
	if !timing.HasThreadTime {
		measure = "of wall time; a busy machine inflates the speed-ups"
	}
	head := fmt.Sprintf("CPU:    %s (%s/%s)\nkernel: %s\ntimes:  median ns per element, %s\n\n",
		cmp.Or(tier.CPU(), "unknown"), runtime.GOOS, runtime.GOARCH, bsort.Kernel(), measure)
	if len(notes) > 0 {
		head += strings.Join(notes, "\n") + "\n\n"
	}
	const line = "%-*s  %-8s  %10s  %8s  %8s  %8s\n"
	if _, err := fmt.Fprintf(w, "%s"+line, head, width, "input", "type", "n", "slices", "bsort", "speed-up"); err != nil {
		return err
	}
	for _, r := range rows {
		t := r.trial
		if err := t.Run(3, 100*time.Millisecond); err != nil {
			return fmt.Errorf("%s: %w", r.input, err)
		}
		if _, err := fmt.Fprintf(w, line, width, r.input, r.elem, r.lengths,
			fmt.Sprintf("%.2f", t.Time(1)), fmt.Sprintf("%.2f", t.Time(0)), fmt.Sprintf("%.1fx", t.Time(1)/t.Time(0))); err != nil {
			return err
		}
	}
	return nil
}
