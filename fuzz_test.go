package bsort

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// fuzz grows a few numbers and bytes into a long structured input, so that the
// routes are reached and not only the cutoff, and checks it on every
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

// FuzzStrings mixes strings of the fuzzer's into a pattern, as strings, byte slices and arrays.
func FuzzStrings(f *testing.F) {
	for i := range pattern.Texts {
		f.Add("pear,fig,,fig,apple,\xff,Fig,é,b,a,zz,z,fig\x00", uint8(i), uint16(i*i*9))
	}
	f.Fuzz(func(t *testing.T, list string, turn uint8, length uint16) {
		type name string
		x := pattern.MakeText(pattern.Texts[int(turn)%len(pattern.Texts)], int(length)%1000, uint64(length))
		var names []name
		for i, s := range strings.Split(list, ",") {
			if names = append(names, name(s)); i < len(x) {
				x[i*int(turn)%len(x)] += s
			}
			x = append(x, s)
		}
		if err := errors.Join(checkText(x, int(turn)), checkStableOn(x, slices.Equal), checkStrings(names, int(turn)%len(names))); err != nil {
			t.Error(err)
		}
	})
}

// FuzzOrder takes each byte of list as a key and its direction.
func FuzzOrder(f *testing.F) {
	for i := range len(rowKeys) {
		f.Add([]byte{byte(i), byte(7 * i), byte(200 - i)}, uint16(i*i*7), uint64(i))
	}
	f.Fuzz(func(t *testing.T, list []byte, length uint16, seed uint64) {
		if err := checkOrder(list[:min(len(list), 6)], makeRows(int(length)%3000, seed), int(seed>>8)); err != nil {
			t.Error(err)
		}
	})
}
