package reference

import (
	"math"
	"slices"
	"testing"
)

// TestWorkedExamples follows the paper's three figures. They show each pass's
// split point and parts, but not the order inside a part.
func TestWorkedExamples(t *testing.T) {
	type pass struct {
		mask   uint8
		ps, pe int
		asc    bool
		first  []uint8 // the first part, in ascending order of bits
	}
	for name, c := range map[string]struct {
		in, want []uint8
		passes   []pass
		sort     func([]uint8)
	}{
		"3-bit unsigned": {
			in: []uint8{5, 7, 1, 6, 3, 4, 0}, want: []uint8{0, 1, 3, 4, 5, 6, 7},
			passes: []pass{
				{0b100, 0, 7, true, []uint8{0, 1, 3}},
				{0b010, 0, 3, true, []uint8{0, 1}},
				{0b010, 3, 7, true, []uint8{4, 5}},
			},
			sort: func(a []uint8) { Unsigned(a, 3, true) },
		},
		"4-bit signed, descending": { // -8, -1, 3, -7, 2, 6, 3
			in: []uint8{0b1000, 0b1111, 3, 0b1001, 2, 6, 3}, want: []uint8{6, 3, 3, 2, 0b1111, 0b1001, 0b1000},
			passes: []pass{
				{0b1000, 0, 7, true, []uint8{2, 3, 3, 6}},
				{0b0100, 0, 4, false, []uint8{6}},
				{0b0100, 4, 7, false, []uint8{0b1111}},
			},
			sort: func(a []uint8) { Signed(a, 4, false) },
		},
		"6-bit float": { // 1.75, 1.25, -2.5, -Inf
			in: []uint8{0b001111, 0b001101, 0b110001, 0b111100}, want: []uint8{0b111100, 0b110001, 0b001101, 0b001111},
			passes: []pass{
				{0b100000, 0, 4, false, []uint8{0b110001, 0b111100}},
				{0b001000, 0, 2, false, []uint8{0b111100}},
				{0b000010, 2, 4, true, []uint8{0b001101}},
			},
			sort: func(a []uint8) { Float(a, 6, 2, true) },
		},
	} {
		t.Run(name, func(t *testing.T) {
			a := slices.Clone(c.in)
			for _, p := range c.passes {
				k := singlePass(a, p.mask, p.ps, p.pe, p.asc)
				if got := slices.Sorted(slices.Values(a[p.ps:k])); !slices.Equal(got, p.first) {
					t.Errorf("mask %b on [%d:%d]: first part %v, want %v", p.mask, p.ps, p.pe, got, p.first)
				}
			}
			c.sort(c.in)
			if !slices.Equal(c.in, c.want) {
				t.Errorf("got %v, want %v", c.in, c.want)
			}
		})
	}
}

func TestTotalOrder(t *testing.T) {
	want := []uint32{
		0xffffffff, 0xff800001, 0xff800000, 0xbf800000, 0x80000001, 0x80000000, // NaNs, -Inf, -1, subnormal, -0
		0, 1, 0x3f800000, 0x7f800000, 0x7f800001, 0x7fffffff,
	}
	for _, asc := range []bool{true, false} {
		x := make([]float32, len(want))
		for i := range x {
			x[i] = math.Float32frombits(want[i*5%len(want)])
		}
		Sort(x, asc)
		if !slices.EqualFunc(x, want, func(f float32, b uint32) bool { return math.Float32bits(f) == b }) {
			t.Errorf("asc=%t: got %v", asc, x)
		}
		slices.Reverse(want)
	}
}
