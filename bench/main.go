// Bench times bsort beside its rivals and prints tables in Markdown. Times are
// median nanoseconds an element. See docs/performance.md.
//
// It needs a C++ compiler, Boost, and a Highway that pkg-config can find.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/tier"
)

var (
	names  = flag.String("tables", "64,32,skewed,short,columns,8,16,skewed16,coded,floor,select,top", "the tables to print; there is also paper")
	match  = flag.String("match", "", "measure only the inputs whose pattern/type/n matches this regular expression")
	pair   = flag.Bool("pair", false, "time only bsort and each table's main rival")
	budget = flag.Duration("time", 60*time.Millisecond, "the least time to spend on an input")
	charts = flag.String("charts", "", "write charts of the tables 64 and 32 into this folder")
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: bench [flags] [folder of columns, as bsortbench reads them]")
		flag.PrintDefaults()
	}
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	filter, err := regexp.Compile(*match)
	if err != nil {
		return err
	}
	columns, err := findColumns(flag.Args())
	if err != nil {
		return err
	}
	all := tables(columns)
	var chosen []table
	for name := range strings.SplitSeq(*names, ",") {
		i := slices.IndexFunc(all, func(t table) bool { return t.name == name })
		if i < 0 {
			return fmt.Errorf("no table is named %q", name)
		}
		chosen = append(chosen, all[i])
	}
	target, err := tuneHighway()
	if err != nil {
		return err
	}
	fmt.Printf("%s, %s. bsort kernel %s; vqsort targets %s.\n%s%s.\n",
		tier.CPU(), runtime.Version(), bsort.Kernel(), target, nativeVersions(), moduleVersions())

	var charted []result
	for _, t := range chosen {
		if *pair {
			t.contestants = t.contestants[:2]
		}
		var results []result
		for _, c := range t.cells {
			if !filter.MatchString(fmt.Sprintf("%s/%s/%d", c.input, c.elem, c.n)) {
				continue
			}
			r, err := measurers[c.elem](c, t.contestants, *budget)
			if err != nil {
				return fmt.Errorf("%v: %w", c, err)
			}
			results = append(results, r)
		}
		if len(results) > 0 {
			t.print(os.Stdout, results)
		}
		if t.name == "64" || t.name == "32" {
			charted = append(charted, results...)
		}
	}
	if *charts == "" {
		return nil
	}
	return writeCharts(*charts, charted, fmt.Sprintf("%s, one core, kernel %s", tier.CPU(), bsort.Kernel()))
}

func findColumns(folders []string) (cells []cell, err error) {
	for _, folder := range folders {
		files, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, f := range files {
			if elem := strings.TrimPrefix(filepath.Ext(f.Name()), "."); measurers[elem] != nil {
				cells = append(cells, cell{elem: elem, input: filepath.Join(folder, f.Name())})
			}
		}
		if len(cells) == 0 {
			return nil, fmt.Errorf("%s holds no columns", folder)
		}
	}
	return cells, nil
}

func moduleVersions() (list string) {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range info.Deps {
			if strings.Contains(m.Path, segment) || strings.Contains(m.Path, twotwotwo) {
				list += ", " + strings.TrimPrefix(m.Path, "github.com/") + " " + m.Version
			}
		}
	}
	return list
}
