package bsort

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/team"
)

// fuzz grows a few numbers and bytes into a long structured input, so that the
// splits and leaves are reached and not only the cutoff, and checks it on every
// tier. Lengths are spread logarithmically from shortest to longest.
func fuzz(f *testing.F, shortest, longest float64, check func(suite, input) error) {
	for i := range pattern.All {
		if skip(i, int(shortest)) {
			continue
		}
		f.Add(uint8(i), uint8(i), uint16(i*2411), uint64(i), []byte{})
		f.Add(uint8(i+7), uint8(i), uint16(60_000-i*1777), uint64(i), []byte("\xff\xff\xff\xff\xff\xff\xff\x7f\x00\x00\x00\x80"))
	}
	f.Fuzz(func(t *testing.T, typ, shape uint8, length uint16, seed uint64, splice []byte) {
		s := allSuites[int(typ)%len(allSuites)]
		n := int(shortest * math.Pow(longest/shortest, float64(length)/math.MaxUint16))
		in := input{pattern.All[int(shape)%len(pattern.All)], n, seed, splice}
		for _, tier := range tiers() {
			restore := use(tier)
			err := check(s, in)
			if restore(); err != nil {
				t.Fatalf("%v, %s, %v: %v", tier, s.name, in, err)
			}
		}
	})
}

// FuzzSort covers both directions and both orders of floats.
func FuzzSort(f *testing.F) { fuzz(f, 1, 70_000, sortCheck) }

func FuzzSelection(f *testing.F) {
	fuzz(f, 1, 70_000, func(s suite, in input) error { return s.selection(in) })
}

func FuzzStable(f *testing.F) {
	fuzz(f, 1, 20_000, func(s suite, in input) error { return s.stable(in) })
}

func FuzzParallel(f *testing.F) {
	fuzz(f, 1.9*team.Grain, 6*team.Grain, func(s suite, in input) error { return s.parallel(in) })
}

// FuzzStrings takes every function through its plain Go path.
func FuzzStrings(f *testing.F) {
	f.Add("pear,fig,,fig,apple,\xff,Fig,é,b,a,zz,z,fig,y,x,w,v", uint8(5))
	f.Add("", uint8(0))
	f.Fuzz(func(t *testing.T, list string, place uint8) {
		type name string
		var x []name
		for s := range strings.SplitSeq(list, ",") {
			x = append(x, name(s))
		}
		up, k := slices.Sorted(slices.Values(x)), int(place)%len(x)
		down := reversed(up)
		for function, c := range map[string]struct {
			f        func([]name)
			want     []name
			from, to int
		}{
			"Sort":                  {Sort[[]name], up, 0, len(x)},
			"SortDescending":        {SortDescending[[]name], down, 0, len(x)},
			"SortParallel":          {func(x []name) { SortParallel(x, 2) }, up, 0, len(x)},
			"Select":                {func(x []name) { Select(x, k) }, up, k, k + 1},
			"PartialSort":           {func(x []name) { PartialSort(x, k) }, up, 0, k},
			"PartialSortDescending": {func(x []name) { PartialSortDescending(x, k) }, down, 0, k},
		} {
			got := slices.Clone(x)
			if c.f(got); !slices.Equal(got[c.from:c.to], c.want[c.from:c.to]) || !slices.Equal(slices.Sorted(slices.Values(got)), up) {
				t.Errorf("%s, k=%d: got %q", function, k, got)
			}
		}
		if err := checkStableOn(x, slices.Equal[[]name]); err != nil {
			t.Error(err)
		}
	})
}
