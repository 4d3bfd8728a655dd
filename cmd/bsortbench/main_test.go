package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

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

func TestStrayInFirstRowIsNoHeader(t *testing.T) {
	got, err := readTable([]byte("a,b\n1,#DIV/0!\n2,5\n3,6\n4,7\n5,8\n6,9\n"), ".csv")
	if err != nil || !slices.Equal(got.columns[0].integers, []int64{1, 2, 3, 4, 5, 6}) || got.columns[1].note == "" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFiles(t *testing.T) {
	const ages = "\x03\x00\xff\xff\x00\x01"
	if x, err := timing.DecodeColumn[int16]([]byte(ages)); err != nil || !slices.Equal(x, []int16{3, -1, 256}) {
		t.Errorf("read %v, %v", x, err)
	}
	var out strings.Builder
	args := []string{file(t, "ages.i16", ages), file(t, "nans.F32", "\xff\xff\xff\xff\x00\x00\x80\x3f"), file(t, "T.CSV", "city,size\nOslo,\nRome,2.5\n"), "-"}
	if err := run(args, strings.NewReader("7\n5\n6\n"), &out); err != nil {
		t.Fatal(err)
	}
	got := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{
		"kernel: " + bsort.Kernel(), "ages.i16 int16 3", "nans.F32 float32 2", "stdin int64 3",
		"T.CSV: 2 rows of 2 columns", "1 empty cell skipped", "T.CSV: city string 2", "T.CSV: size float64 1",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, &out)
		}
	}
}

func utf16LE(text string) string {
	data, _ := binary.Append([]byte("\xff\xfe"), binary.LittleEndian, utf16.Encode([]rune(text)))
	return string(data)
}

// values returns the values of each column, with their type.
func values(t *table) (all string) {
	for _, c := range t.columns {
		all += fmt.Sprintf("%d%g%q ", c.integers, c.floats, c.strings)
	}
	return strings.TrimSpace(strings.ReplaceAll(all, "[]", ""))
}

// TestTablesAsPeopleSaveThem wants the same values from every form of one table.
func TestTablesAsPeopleSaveThem(t *testing.T) {
	const clean, want = "city,size,rate\nKöln,1200,0.5\nOslo,-3,12.25\n", `["Köln" "Oslo"] [1200 -3] [0.5 12.25]`
	for name, text := range map[string]string{
		"clean":           clean,
		"byte order mark": "\ufeff" + clean,
		"UTF-16":          utf16LE(strings.ReplaceAll(clean, ",", "\t")),
		"Latin-1":         strings.ReplaceAll(clean, "ö", "\xf6"),
		"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(clean, "\n", "\r"),
		"empty rows":      strings.ReplaceAll(clean, "\n", "\n\n,,\n"),
		"no header":       "Köln,1200,0.5\nOslo,-3,12.25",
		"title":           "Cities of 2026\n\n" + clean,
		"padded title":    "Cities,,\n" + clean,
		"quoted":          `"city","size","rate"` + "\n" + `"Köln","1,200","0.5"` + "\n" + `"Oslo", "-3", "12.25"`,
		"semicolons":      "sep=;\ncity;size;rate\nKöln;1.200;0,5\nOslo;-3;12,25\n",
		"missing values":  clean + ",NA,n/a\n",
	} {
		if got, err := readTable([]byte(text), ".csv"); err != nil || values(got) != want {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestOneValueALine(t *testing.T) {
	for text, want := range map[string]string{
		"3\n1\n2\n":                         "[3 1 2]",
		"Timings\n\nms\n3\n\n1\n2":          "[3 1 2]",
		"1\n2.5\n1e3\n-Inf\n":               "[1 2.5 1000 -Inf]",
		"\"1,5\"\n\"2,25\"\n":               "[1.5 2.25]",
		"pear\nfig, dried\n\"a \"\"b\"\"\"": `["pear" "fig, dried" "a \"b\""]`,
		"1\n2\nx\n4\n5\n6\n":                `["1" "2" "x" "4" "5" "6"]`,
	} {
		if got, err := readTable([]byte(text), ".txt"); err != nil || values(got) != want {
			t.Errorf("%q: got %+v, %v; want %s", text, got, err, want)
		}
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
	fails("unknown extension", file(t, "a.json", "[1,2]"))
	fails("not a multiple", file(t, "a.u32", "\x01\x02\x03\x04\x05"))
	fails("empty", file(t, "a.u8", ""))
	fails("no values", file(t, "a.txt", "\n\n"))
	fails("seems to be text", file(t, "a.u32", "12\n34\n5\n"))
	fails("seems to be text", file(t, "a.i16", utf16LE("12\r\n34\r\n")))
	fails("seems to be text", file(t, "a.u8", "1, 2, 3"))
	fails("NumPy", file(t, "a.f64", "\x93NUMPY\x01\x00"))
	fails("seems to be binary", file(t, "a.txt", "\x01\x02\x00\x07\x00"))
	fails(`line 2, "1,5", may be two numbers`, file(t, "a.csv", "price\n1,5\n2,25\n"))
	fails(`"1.200" on line 2 may have a decimal mark`, file(t, "a.csv", "a;b\n1.200;1\n3;2\n"))
	fails("has a decimal point", file(t, "a.csv", "a;b\n1,5;1\n2.5;2\n"))
	fails("line 3 has 3 cells", file(t, "a.csv", "a,b\n1,2\n3,4,5\n6,7\n"))
	fails("never closed", file(t, "a.csv", "a,b\n1,2\n3,\"4\n6,7\n"))
	fails("missing.f64", filepath.Join(t.TempDir(), "missing.f64"))
	fails("try -h", "-fast")
	fails("no space", "-h")
	fails("no space", file(t, "a.txt", "1\n"))
	large := file(t, "large.csv", "")
	if err := os.Truncate(large, maxText+1); err != nil {
		t.Fatal(err)
	}
	fails("limit of 256 MiB", large)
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
