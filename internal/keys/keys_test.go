package keys

import (
	"math"
	"testing"
)

// TestBounds tries every pair of bytes under every integer codec.
func TestBounds(t *testing.T) {
	for _, class := range []Class{Signed, Unsigned} {
		for _, order := range []Ordering{Ascending, Descending} {
			c := NewCodec[int8](class, order)
			for lo := math.MinInt8; lo <= math.MaxInt8; lo++ {
				wantLeast, wantGreatest := Max[int8](), Min[int8]()
				for hi := lo; hi <= math.MaxInt8; hi++ {
					key := c.Encode(int8(hi))
					wantLeast, wantGreatest = min(wantLeast, key), max(wantGreatest, key)
					least, greatest, ok := c.Bounds(int8(lo), int8(hi))
					if ok && (least != wantLeast || greatest != wantGreatest) || !ok && (class == Signed || lo^hi >= 0) {
						t.Fatalf("%+v, from %d to %d: got %d, %d, %v", c, lo, hi, least, greatest, ok)
					}
				}
			}
		}
	}
}

// TestBoundsOfFloats wants a refusal where positive NaNs go to the front, or signs differ.
func TestBoundsOfFloats(t *testing.T) {
	const one, infinity, nan, sign = 0x3f80_0000, 0x7f80_0000, 0x7fc0_0000, math.MinInt32
	for _, c := range []struct {
		lo, hi        int32
		inGo, inTotal bool
	}{
		{0, infinity, true, true}, {sign, sign | nan, true, true}, {nan, nan + 1, true, true},
		{one, nan, false, true}, {0, infinity + 1, false, true}, {sign | one, one, false, false},
	} {
		for order, want := range map[Ordering]bool{Ascending: c.inGo, Descending: c.inGo, Total: c.inTotal, Total | Descending: c.inTotal} {
			if _, _, ok := NewCodec[int32](Float, order).Bounds(c.lo, c.hi); ok != want {
				t.Errorf("order %v, from %#x to %#x: got %v", order, c.lo, c.hi, ok)
			}
		}
	}
}
