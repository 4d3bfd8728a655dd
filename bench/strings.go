package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/segmentio/asm/qsort"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/timing"
)

// A column is strings in their source's own order. They lie in C's memory and end in NULs, for tlx.
type column struct {
	name   string
	values []string
}

func newColumn(name string, text []byte) column {
	lines := cString(bytes.ReplaceAll(bytes.TrimSpace(text), []byte("\n"), []byte{0}))
	return column{name, strings.Split(lines, "\x00")}
}

func gunzip(path string) []byte {
	return must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(path)))))))
}

// stringColumns are those of the folder that the flag names. Without one, they are the lines of Go's
// API lists, the words of package net, and the paths of Go's sources.
var stringColumns = sync.OnceValue(func() (all []column) {
	if *texts != "" {
		for _, path := range must(filepath.Glob(filepath.Join(*texts, "*.txt.gz"))) {
			all = append(all, newColumn(filepath.Base(path), gunzip(path)))
		}
		return all
	}
	root := strings.TrimSpace(string(must(exec.Command("go", "env", "GOROOT").Output())))
	contents := func(glob string) (text []byte) {
		for _, path := range must(filepath.Glob(filepath.Join(root, glob))) {
			text = append(text, must(os.ReadFile(path))...)
		}
		return text
	}
	var paths []byte
	must(0, fs.WalkDir(os.DirFS(root), "src", func(path string, _ fs.DirEntry, err error) error {
		paths = append(append(paths, path...), '\n')
		return err
	}))
	words := bytes.Join(regexp.MustCompile(`[A-Za-z_]\w*`).FindAll(contents("src/net/*.go"), -1), []byte("\n"))
	return []column{newColumn("api", contents("api/go1*.txt")), newColumn("words", words), newColumn("paths", paths)}
})

// eachColumn makes a group of every string column, in its own order and shuffled. A length of 0 is
// the whole column.
func eachColumn(name string, l timing.Lengths, trial func(l timing.Lengths, fill func(*rand.Rand, []string)) *timing.Trial) group {
	return group{name, func() (inputs []input) {
		for _, c := range stringColumns() {
			lengths, shuffled := cmp.Or(l, timing.Exactly(len(c.values))), slices.Clone(c.values)
			rand.New(rand.NewPCG(1, 2)).Shuffle(len(shuffled), reflect.Swapper(shuffled))
			inputs = append(inputs,
				input{c.name + ", natural", trial(lengths, timing.Windows(c.values))},
				input{c.name + ", shuffled", trial(lengths, timing.Windows(shuffled))})
		}
		return inputs
	}}
}

func sortsStrings(l timing.Lengths, fill func(*rand.Rand, []string), more ...timing.Contestant[string]) *timing.Trial {
	return timing.NewTrial(timing.Values(l, strings.Compare, fill),
		append([]timing.Contestant[string]{timing.Each(ours, bsort.Sort[[]string]), timing.Each(std, slices.Sort[[]string])}, more...)...)
}

// converted returns a fill for elements that are made from the strings of another.
func converted[E any](fill func(*rand.Rand, []string), convert func(i int, s string) E) func(*rand.Rand, []E) {
	return func(r *rand.Rand, x []E) {
		values := make([]string, len(x))
		fill(r, values)
		for i, s := range values {
			x[i] = convert(i, s)
		}
	}
}

func sortsByteSlices(l timing.Lengths, fill func(*rand.Rand, []string)) *timing.Trial {
	src := timing.Source[[]byte]{Compare: bytes.Compare}
	src.Batch = timing.Batches(l, converted(fill, func(_ int, s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }))
	src.Digest = func(x [][]byte) (sum check.Digest) {
		for _, b := range x {
			sum += check.Digest(crc32.ChecksumIEEE(b))
		}
		return sum
	}
	return timing.NewTrial(src, timing.Each(ours, bsort.SortBytes[[][]byte]), timing.Each(stdFunc, func(x [][]byte) { slices.SortFunc(x, bytes.Compare) }))
}

func sortsByString(l timing.Lengths, fill func(*rand.Rand, []string)) *timing.Trial {
	type named struct {
		name string
		id   int
	}
	compare := func(a, b named) int { return strings.Compare(a.name, b.name) }
	return timing.NewTrial(timing.Values(l, compare, converted(fill, func(i int, s string) named { return named{s, i} })),
		timing.Each(ours, func(x []named) { bsort.SortByKey(x, func(v named) string { return v.name }) }),
		timing.Each(stdFunc, func(x []named) { slices.SortFunc(x, compare) }))
}

// presortedStrings makes a group of sorted windows that are then spoilt.
func presortedStrings(name string, spoil func(*rand.Rand, []string)) group {
	return eachColumn(name, timing.Exactly(1000), func(l timing.Lengths, fill func(*rand.Rand, []string)) *timing.Trial {
		return sortsStrings(l, func(r *rand.Rand, x []string) { fill(r, x); slices.Sort(x); spoil(r, x) })
	})
}

// staircase is "b", "ab", "aab" and so on, shuffled.
func staircase(name string, l timing.Lengths) input {
	steps := strings.Repeat("a", l.Most) + "b"
	return input{label[string](name, l), sortsStrings(l, func(r *rand.Rand, x []string) {
		for i, n := range r.Perm(len(x)) {
			x[i] = steps[len(steps)-1-n:]
		}
	})}
}

// arrays are random, or like UUIDs of version 7: a time in milliseconds, a few of which tie, and then
// random bits.
func arrays[A [16]byte | [32]byte](compare func(a, b A) int) maker {
	return func(name string, l timing.Lengths) input {
		src := timing.Values(l, compare, func(r *rand.Rand, x []A) {
			b, size, millis := raw.View[byte](x), raw.Size[A](), uint64(1.7e12)
			for at := 0; at < len(b); at += 8 {
				v := r.Uint64()
				if name == "time-ordered" && at%size == 0 {
					millis += uint64(r.IntN(10) / 9)
					v = millis<<16 | 7<<12 | v>>52
				}
				binary.BigEndian.PutUint64(b[at:], v)
			}
		})
		return input{label[A](name, l), timing.NewTrial(src, timing.Each(ours, bsort.SortBytes[[]A]),
			timing.Each(stdFunc, func(x []A) { slices.SortFunc(x, compare) }),
			timing.Each("segmentio", func(x []A) { qsort.Sort(raw.View[byte](x), raw.Size[A](), nil) }))}
	}
}

func stringGroups() []group {
	withTLX := func(l timing.Lengths, fill func(*rand.Rand, []string)) *timing.Trial {
		return sortsStrings(l, fill, tlx()...)
	}
	plain := func(l timing.Lengths, fill func(*rand.Rand, []string)) *timing.Trial { return sortsStrings(l, fill) }
	uuids := arrays(func(a, b [16]byte) int { return bytes.Compare(a[:], b[:]) })
	hashes := arrays(func(a, b [32]byte) int { return bytes.Compare(a[:], b[:]) })
	return []group{
		eachColumn("strings, 2 to 16", short[0], plain),
		eachColumn("strings, 1,000", timing.Exactly(1000), withTLX),
		eachColumn("strings, whole columns", timing.Lengths{}, withTLX),
		presortedStrings("strings, sorted", func(*rand.Rand, []string) {}),
		presortedStrings("strings, reversed", func(_ *rand.Rand, x []string) { slices.Reverse(x) }),
		presortedStrings("strings, one stray", func(r *rand.Rand, x []string) { addFault(r, x, "moved", "") }),
		cross("strings, staircases", []maker{staircase}, "staircase", exactly(100, 1000, 10_000)),
		eachColumn("byte slices, 1,000", timing.Exactly(1000), sortsByteSlices),
		eachColumn("SortByKey by a string, 1,000", timing.Exactly(1000), sortsByString),
		cross("UUIDs, random", []maker{uuids}, "random", decades[:4]),
		cross("UUIDs, time-ordered", []maker{uuids}, "time-ordered", decades[:4]),
		cross("32-byte hashes", []maker{hashes}, "random", decades[:4]),
	}
}
