// Bsortbench shows what bsort gains over package slices on this CPU, with built-in inputs or with
// your own data. Run it with -h for details.
package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/timing"
)

func main() {
	debug.SetGCPercent(25) // Each round copies its input, and such garbage must not pile up.
	if err := run(os.Args[1:], os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bsortbench:", printable(err.Error()))
		os.Exit(1)
	}
}

func run(args []string, stdin io.Reader, stdout io.Writer) error {
	o, err := parseOptions(args)
	if err != nil {
		return err
	}
	if o.help {
		_, err := io.WriteString(stdout, usage)
		return err
	}
	if name := os.Getenv(tier.Env); name != "" && !slices.Contains(tier.Names, name) {
		return fmt.Errorf("unknown %s %q; use one of %s", tier.Env, name, strings.Join(tier.Names, ", "))
	}

	var rows []row
	var notes []string
	for _, path := range o.paths {
		more, said, err := load(path, stdin, o)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		rows, notes = append(rows, more...), append(notes, said...)
	}
	for _, r := range rows {
		if r.available < o.length {
			notes = append(notes, fmt.Sprintf("%s: timed whole, because it has fewer values than -n asks for", r.input))
		}
	}
	if len(o.paths) == 0 {
		rows = builtIns(o.length)
	}
	return report(stdout, rows, notes)
}

// report prints each row as soon as it is measured.
func report(w io.Writer, rows []row, notes []string) error {
	width, measure := len("input"), "of this thread's CPU time"
	for _, r := range rows {
		width = max(width, utf8.RuneCountInString(printable(r.input)))
	}
	if !timing.UsesThreadTime() {
		measure = "of wall time; a busy machine inflates the speed-ups"
	}
	head := fmt.Sprintf("CPU:    %s (%s/%s)\nkernel: %s\ntimes:  median ns per element, %s\n\n",
		cmp.Or(tier.CPU(), "unknown"), runtime.GOOS, runtime.GOARCH, bsort.Kernel(), measure)
	for _, note := range notes {
		head += printable(note) + "\n"
	}
	if len(notes) > 0 {
		head += "\n"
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
		if _, err := fmt.Fprintf(w, line, width, printable(r.input), r.elem, r.lengths,
			fmt.Sprintf("%.2f", t.Time(1)), fmt.Sprintf("%.2f", t.Time(0)), fmt.Sprintf("%.1fx", t.Time(1)/t.Time(0))); err != nil {
			return err
		}
	}
	return nil
}
