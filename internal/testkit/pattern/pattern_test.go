package pattern

import (
	"slices"
	"testing"
)

func TestSeedReplaysInput(t *testing.T) {
	for _, name := range All {
		if x := Make[int64](name, 500, 1); len(x) != 500 || !slices.Equal(x, Make[int64](name, 500, 1)) {
			t.Errorf("%s differs between two calls", name)
		}
	}
	for _, name := range Texts {
		if x := MakeText(name, 500, 1); len(x) != 500 || !slices.Equal(x, MakeText(name, 500, 1)) {
			t.Errorf("the text %s differs between two calls", name)
		}
	}
	if slices.Equal(Make[int64]("uniform", 500, 1), Make[int64]("uniform", 500, 2)) {
		t.Error("the seed has no effect")
	}
}

func TestPatternsAreWhatTheyAreCalled(t *testing.T) {
	for _, name := range All {
		sorted := name == "sorted" || name == "equal"
		if slices.IsSorted(Make[int64](name, 5000, 1)) != sorted {
			t.Errorf("%s: being in order is not %v", name, sorted)
		}
	}
	for name, want := range map[string]int{"equal": 1, "two": 2, "uniform": 5000} {
		x := Make[uint64](name, 5000, 1)
		slices.Sort(x)
		if got := len(slices.Compact(x)); got != want {
			t.Errorf("%s has %d values, want %d", name, got, want)
		}
	}
}
