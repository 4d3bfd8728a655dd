// Asm generates the library's assembly, and the Go files that declare, install and call the kernels.
// Its argument is the root of the library.
package main

import (
	"bytes"
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/bsort/bsort/asm/amd64"
	"github.com/bsort/bsort/asm/arm64"
	"github.com/bsort/bsort/asm/kernels"
	"github.com/bsort/bsort/asm/machine"
)

// constraint leaves the assembly out under each tag that blanks package cpuid, as well as purego.
const constraint = "!purego && !noasm && !appengine"

// An arch starts an assembly file, and returns its tiers from the lowest up and
// a function that yields its source.
type arch func() (tiers []machine.Scalar, source func() ([]byte, error))

var arches = map[string]arch{
	"amd64": func() ([]machine.Scalar, func() ([]byte, error)) {
		f := amd64.NewFile(constraint)
		return []machine.Scalar{f.Scalar(), f.AVX2(), f.AVX512()}, f.Source
	},
	"arm64": func() ([]machine.Scalar, func() ([]byte, error)) {
		f := arm64.NewFile(constraint)
		return []machine.Scalar{f.Scalar(), f.NEON()}, f.Source
	},
}

// A group is a family of kernels that shares a file, with the key sizes that
// each tier has it for. A tier inherits the rest from the one below: AVX-512
// has nothing to add to counting in tables, which scalar work bounds, or to bytes, and
// needs no radix pass for 32-bit keys, nor does AVX2. NEON would partition two lanes no faster than the
// scalar kernel does, its radix pass beats a sort by prefixes, and it gains little on a sample or in a tree.
type group struct {
	name  string
	emit  func(*kernels.Gen)
	sizes map[string][]int
}

var (
	all, most, wide = []int{1, 2, 4, 8}, []int{2, 4, 8}, []int{4, 8}

	partitions = []group{
		{"partition", (*kernels.Gen).Partition, map[string][]int{"Scalar": most, "AVX2": most, "AVX512": most, "NEON": {2, 4}}},
	}
	networks = group{name: "network", emit: (*kernels.Gen).Networks, sizes: map[string][]int{"AVX2": most, "AVX512": most, "NEON": most}}
	columns  = group{name: "columns", emit: (*kernels.Gen).Columns, sizes: map[string][]int{"AVX2": most, "AVX512": most, "NEON": most}}
	others   = []group{
		{"scan", (*kernels.Gen).Scans, map[string][]int{"AVX2": all, "AVX512": most, "NEON": all}},
		{"outliers", (*kernels.Gen).MergeOutliers, map[string][]int{"AVX2": wide, "AVX512": wide, "NEON": wide}},
		{"narrow", (*kernels.Gen).Conversions, map[string][]int{"AVX2": wide, "AVX512": wide, "NEON": wide}},
		{"count", (*kernels.Gen).Counting, map[string][]int{"AVX2": all, "NEON": all}},
		{"compare", (*kernels.Gen).Comparisons, map[string][]int{"AVX2": most, "AVX512": most, "NEON": most}},
		{"histogram", (*kernels.Gen).VectorHistograms, map[string][]int{"AVX2": all, "AVX512": most, "NEON": all}},
		{"extractlist", (*kernels.Gen).ListExtractors, map[string][]int{"AVX2": most, "AVX512": most, "NEON": most}},
		{"extractrange", (*kernels.Gen).RangeExtractor, map[string][]int{"AVX2": most, "AVX512": most, "NEON": most}},
		{"fill", (*kernels.Gen).Fills, map[string][]int{"AVX2": all, "AVX512": most, "NEON": all}},
		{"extractone", (*kernels.Gen).OneExtractors, map[string][]int{"AVX2": most, "AVX512": most, "NEON": most}},
		networks,
		{"sample", (*kernels.Gen).SortSample, map[string][]int{"AVX2": {8}, "AVX512": {8}}},
		columns,
		{"radix", (*kernels.Gen).RadixPass, map[string][]int{"AVX2": {8}, "AVX512": {8}, "NEON": wide}},
		{"prefix", (*kernels.Gen).PrefixSort, map[string][]int{"AVX2": {8}, "AVX512": {8}}},
	}
	// rowGroups fill a kernel.RowSet, and the others a kernel.Set for each key size.
	rowGroups = []group{
		{"prefetch", (*kernels.Gen).Prefetches, map[string][]int{"Scalar": {8}}},
		{"text", (*kernels.Gen).TextDigits, map[string][]int{"AVX2": {8}, "AVX512": {8}, "NEON": {8}}},
		{"classify", (*kernels.Gen).Classify, map[string][]int{"AVX2": {8}}},
		{"append", (*kernels.Gen).AppendDigits, map[string][]int{"AVX2": {8}, "AVX512": {8}, "NEON": {8}}},
	}
)

// setType returns the type in package kernel that receives the group's kernels for a type of key.
func (gr group) setType(key string) string {
	if slices.ContainsFunc(rowGroups, func(other group) bool { return other.name == gr.name }) {
		return "RowSet"
	}
	return "Set[" + key + "]"
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: asm root")
	}
	kernelDir := filepath.Join(os.Args[1], "internal", "kernel")
	for name, a := range arches {
		generate(name, a, partitions, pkg{dir: os.Args[1], name: "bsort", goFile: "partition", qualifier: "kernel."})
		generate(name, a, slices.Concat(others, rowGroups), pkg{dir: kernelDir, name: "kernel", goFile: "install", qualifier: ""})
	}
	text, err := wrappers()
	write(filepath.Join(kernelDir, "call.go"), text, err)
}

// A pkg is a package that receives generated files.
type pkg struct {
	dir, name string
	goFile    string // the Go file's name before the architecture
	qualifier string // of names in package kernel
}

func generate(archName string, a arch, groups []group, p pkg) {
	var decls bytes.Buffer
	fields := map[string]*bytes.Buffer{} // the body of each case of install
	var cases []string
	for _, gr := range groups {
		tiers, source := a()
		declared := decls.Len()
		for _, t := range tiers {
			for _, size := range gr.sizes[t.Name()] {
				g := kernels.New(t, size)
				gr.emit(g)
				head := fmt.Sprintf("if s, ok := set.(*%s%s); ok && t == tier.%s {", p.qualifier, gr.setType(g.Key()), t.Name())
				if fields[head] == nil {
					fields[head], cases = new(bytes.Buffer), append(cases, head)
				}
				for _, f := range g.Funcs {
					fmt.Fprintf(&decls, "\n//go:noescape\nfunc %s%s\n", f.Name, f.Signature)
					fmt.Fprintf(fields[head], "s.%s = %s\n", f.Field, f.Name)
				}
				for _, fact := range g.Facts {
					fmt.Fprintf(fields[head], "s.%s\n", fact)
				}
			}
		}
		if decls.Len() > declared {
			text, err := source()
			write(filepath.Join(p.dir, gr.name+"_"+archName+".s"), text, err)
		}
	}

	var src bytes.Buffer
	const internal = "github.com/bsort/bsort/internal/"
	fmt.Fprintf(&src, "// Code generated by bsort/asm. DO NOT EDIT.\n\n//go:build %s\n\npackage %s\n\nimport (\n", constraint, p.name)
	if p.qualifier != "" {
		fmt.Fprintf(&src, "%q\n", internal+"kernel")
	}
	fmt.Fprintf(&src, "%q\n)\n\n// install puts into a set the kernels that a tier adds to the one below it.\n", internal+"platform/tier")
	src.WriteString("func install(set any, t tier.Tier) {\n")
	for _, head := range cases {
		fmt.Fprintf(&src, "%s\n%s}\n", head, fields[head])
	}
	fmt.Fprintf(&src, "}\n%s", &decls)
	text, err := format.Source(src.Bytes())
	write(filepath.Join(p.dir, p.goFile+"_"+archName+".go"), text, err)
}

func write(path string, text []byte, err error) {
	if err == nil {
		err = os.WriteFile(path, text, 0o644)
	}
	if err != nil {
		log.Fatalf("%s: %v", path, err)
	}
}
