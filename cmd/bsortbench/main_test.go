package main

import (
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/testkit/timing"
)

func file(t *testing.T, name, data string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(data), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// output runs the command, and returns what it prints with single spaces between the words.
func output(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var out strings.Builder
	if err := run(args, strings.NewReader(stdin), &out); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(out.String()), " ")
}

func wantAll(t *testing.T, got string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func TestFiles(t *testing.T) {
	const ages = "\x03\x00\xff\xff\x00\x01"
	if x, err := timing.DecodeColumn[int16]([]byte(ages)); err != nil || !slices.Equal(x, []int16{3, -1, 256}) {
		t.Errorf("read %v, %v", x, err)
	}
	got := output(t, "7\n5\n6\n", file(t, "ages.i16", ages), file(t, "nans.F32", "\xff\xff\xff\xff\x00\x00\x80\x3f"),
		file(t, "T.CSV", "city,size\nOslo,\nRome,2.5\n"), "-")
	wantAll(t, got, "kernel: "+bsort.Kernel(), "ages.i16 int16 3", "nans.F32 float32 2", "stdin int64 3",
		"T.CSV: 2 rows of 2 columns", "1 empty cell skipped", "T.CSV: city string 2", "T.CSV: size float64 1")
}

func TestLengthOfSlices(t *testing.T) {
	got := output(t, strings.Repeat("b\na\n", 50), file(t, "long.u16", strings.Repeat("\x00\x01", 70)), "-n", "30", file(t, "short.txt", "2\n1\n"), "-")
	wantAll(t, got, "long.u16 uint16 30 ", "stdin string 30 ", "short.txt int64 2 ", "short.txt: timed whole")
	for _, r := range builtIns(30) {
		if r.lengths != timing.Exactly(30) {
			t.Errorf("the built-in input %s has the length %v", r.input, r.lengths)
		}
	}
}

func TestControlCharactersAreQuoted(t *testing.T) {
	got := output(t, "\x1b[1mbold,\u202eback\x9b\n1,2\n3,4\n5,\a\x1bc\n7,8\n", "-")
	wantAll(t, got, `stdin: \x1b[1mbold int64`, `\x1bc" on line 4`)
	if strings.ContainsFunc(got, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		t.Errorf("a control character is printed in %q", got)
	}
}

func TestFilesAmongFlags(t *testing.T) {
	o, err := parseOptions([]string{"a.csv", "--n=5", "-b.csv", "-sep", "-", "-", "--", "-n"})
	if err != nil || !slices.Equal(o.paths, []string{"a.csv", "-b.csv", "-", "-n"}) || o.length != 5 || o.separator != "-" {
		t.Errorf("got %+v, %v", o, err)
	}
}

func TestHelp(t *testing.T) {
	for _, args := range [][]string{{"-h"}, {"missing.csv", "-h"}, {"--help"}} {
		var out strings.Builder
		if err := run(args, nil, &out); err != nil || out.String() != usage {
			t.Errorf("%v: %v:\n%s", args, err, &out)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space") }

func TestErrors(t *testing.T) {
	fails := func(want string, args ...string) {
		t.Helper()
		if err := run(args, nil, fullDisk{}); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want one line with %q", args, err, want)
		}
	}
	fails(`unknown extension; pass text on standard input, as in "bsortbench - < file"`, file(t, "a.json", "[1,2]"))
	fails("not a multiple", file(t, "a.u32", "\x01\x02\x03\x04\x05"))
	fails("empty", file(t, "a.u8", ""))
	fails("no values", file(t, "a.txt", "\n\n"))
	fails("seems to be text", file(t, "a.u32", "12\n34\n5\n"))
	fails("seems to be text", file(t, "a.i16", utf16LE("12\r\n34\r\n")))
	fails("seems to be text", file(t, "a.u8", "1, 2, 3"))
	fails("NumPy", file(t, "a.f64", "\x93NUMPY\x01\x00"))
	fails("seems to be binary", file(t, "a.txt", "\x01\x02\x00\x07\x00"))
	fails("line 3 has 3 cells", file(t, "a.csv", "a,b\n1,2\n3,4,5\n6,7\n"))
	fails("no values below the header; if it is none, set -header no", file(t, "a.csv", "city,size\n"))
	fails("no values below the rows that -header skips", "-header", "9", file(t, "a.csv", "1\n2\n"))
	fails(`no column "3"`, "-columns", "3", file(t, "a.csv", "a,b\n1,2\n"))
	fails(`no column "0"`, "-columns", "0", file(t, "a.csv", "a,b\n1,2\n"))
	fails("more than 65536 cells", file(t, "a.csv", strings.Repeat("1,", maxCells)+"1"))
	fails("line 2 is longer than 16 MiB", file(t, "a.txt", "1\n"+strings.Repeat("x", maxLineBytes+1)))
	fails(`-n "0"`, "-n", "0")
	fails(`-n ""`, "-n")
	fails(`-sep ",,"`, "-sep=,,")
	fails(`-header "a.csv"`, "-header", "a.csv")
	fails(`-decimal "dot"`, "-decimal", "dot")
	fails("missing.f64", filepath.Join(t.TempDir(), "missing.f64"))
	fails("try -h", "-fast")
	fails("no space", "-h")
	fails("no space", file(t, "a.txt", "1\n"))
	t.Setenv("BSORT_KERNEL", "turbo")
	fails(`unknown BSORT_KERNEL "turbo"`)
}

// TestRawArraysAreNotText has small integers, some of which are printable or line breaks.
func TestRawArraysAreNotText(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, bounds := range [][2]int{{0, 100}, {9, 14}, {60, 100}, {0, 256}} {
		for _, size := range []int{1, 2} {
			data := make([]byte, 200*size)
			for i := 0; i < len(data); i += size {
				data[i] = byte(bounds[0] + r.IntN(bounds[1]-bounds[0]))
			}
			if seemsText(data) {
				t.Errorf("integers of %d bytes in %v were taken for text", size, bounds)
			}
		}
	}
}

func TestWrongSortIsAnError(t *testing.T) {
	for name, sort := range map[string]func([]int){
		"out of order":           func([]int) {},
		"not those of the input": func(x []int) { clear(x) },
	} {
		trial := timing.NewTrial(timing.Numbers(timing.Exactly(2), timing.Windows([]int{2, 1})), timing.Each("bad", sort))
		if err := report(io.Discard, []row{{trial: trial}}, nil); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v, want an error with %q", err, name)
		}
	}
}
