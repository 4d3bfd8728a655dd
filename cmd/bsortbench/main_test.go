package main

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/timing"
)

func file(t *testing.T, name, data string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(data), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFiles(t *testing.T) {
	path := file(t, "ages.i16", "\x03\x00\xff\xff\x00\x01")
	if x, err := timing.ReadColumn[int16](path); err != nil || !slices.Equal(x, []int16{3, -1, 256}) {
		t.Errorf("read %v, %v", x, err)
	}
	var out strings.Builder
	if err := run([]string{path, file(t, "nans.f32", "\xff\xff\xff\xff\x00\x00\x80\x3f")}, &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"kernel: " + bsort.Kernel(), "ages.i16  int16", "nans.f32  float32"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in:\n%s", want, &out)
		}
	}
}

func TestHelp(t *testing.T) {
	var out strings.Builder
	if err := run([]string{"-h"}, &out); err != nil || !strings.Contains(out.String(), "little-endian") {
		t.Errorf("%v:\n%s", err, &out)
	}
}

func TestErrors(t *testing.T) {
	fails := func(want string, args ...string) {
		t.Helper()
		if err := run(args, io.Discard); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want one line with %q", args, err, want)
		}
	}
	fails("unknown extension", file(t, "a.csv", "1,2"))
	fails("not a multiple", file(t, "a.u32", "12345"))
	fails("empty", file(t, "a.u8", ""))
	fails("missing.f64", filepath.Join(t.TempDir(), "missing.f64"))
	fails("try -h", "-fast")
	t.Setenv("BSORT_KERNEL", "turbo")
	fails(`unknown BSORT_KERNEL "turbo"`)
}

func TestWrongSortIsAnError(t *testing.T) {
	for name, sort := range map[string]func([]int){
		"out of order":           func([]int) {},
		"not those of the input": func(x []int) { clear(x) },
	} {
		race := func() ([]float64, error) {
			return timing.Race(timing.Fixed([]int{2, 1}), 1, 0, timing.Each("bad", sort))
		}
		if err := report(io.Discard, []row{{race: race}}); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v, want an error with %q", err, name)
		}
	}
}
