package presorted

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tuning"
)

// Integers and Floats tell Settle what to be compiled for, by their sizes. Integers
// need only part of a codec, and the rest would add half to their time.
type (
	Integers struct{}
	Floats   bool
)

// Settle is the insertion-sort cutoff for a whole, Tiny slice. It sorts x if it is
// very short, reversed, or has few elements out of place, and reports whether it
// did. If x is in order, it is only read.
//
// It calls other functions only as its last act: at these lengths, saving registers
// round a call would cost a tenth.
//
//go:nocheckptr
func Settle[T Integers | Floats, K keys.Key](x []K, codec keys.Codec[K]) bool {
	neg, flip, add := codec.Neg, codec.Flip, codec.Add
	if unsafe.Sizeof(*new(T)) == 0 {
		neg, add = 0, 0
	}
	// These are the codec's methods, widened: there is no conditional move of a byte.
	key := func(v K) int64 { return int64((v ^ v>>(8*unsafe.Sizeof(v)-1)&neg ^ flip) + add) }
	element := func(key int64) K { v := (K(key) - add) ^ flip; return v ^ K(int64(v)>>63)&neg }

	run := 1 // x[:run] is in order
	switch n := len(x); {
	case n > tuning.Cutoff:
		// Each element adds a bit, set if it is less than the one before.
		descents, last := uint64(0), key(x[0])
		note := func(v K) { descents, last = 2*descents+uint64(kernel.Bit(key(v) < last)), key(v) }
		i := 1
		for ; i <= tuning.Head; i += 4 {
			p := (*[4]K)(unsafe.Pointer(raw.At(x, i)))
			note(p[0])
			note(p[1])
			note(p[2])
			note(p[3])
		}
		if many(descents) {
			rises := descents ^ (1<<tuning.Head - 1) // or ties
			if many(rises & (rises - 1)) {
				return false
			}
			return reverseIfFalling[T](x, codec, tuning.Head*kernel.Bit(rises == 0))
		}
		for ; i+4 <= n; i += 4 {
			p := (*[4]K)(unsafe.Pointer(raw.At(x, i)))
			note(p[0])
			note(p[1])
			note(p[2])
			note(p[3])
		}
		for _, v := range x[i:] {
			note(v)
		}
		if descents == 0 || many(descents) {
			return descents == 0
		}
		// Where the runs have changed places, every element of one would pass all of the other.
		if run = n - bits.Len64(descents); last < key(x[0]) && run*(n-run) > tuning.InsertMoves*n {
			return false
		}
	case n >= 8:
		// A network in general registers takes the first eight.
		p := (*[8]K)(x)
		a, b, c, d, e, f, g, h := key(p[0]), key(p[1]), key(p[2]), key(p[3]), key(p[4]), key(p[5]), key(p[6]), key(p[7])
		if run = 8; a > b || b > c || c > d || d > e || e > f || f > g || g > h {
			a, c = order(a, c)
			b, d = order(b, d)
			e, g = order(e, g)
			f, h = order(f, h)
			a, e = order(a, e)
			b, f = order(b, f)
			c, g = order(c, g)
			d, h = order(d, h)
			a, b = order(a, b)
			c, d = order(c, d)
			e, f = order(e, f)
			g, h = order(g, h)
			c, e = order(c, e)
			d, f = order(d, f)
			b, e = order(b, e)
			d, g = order(d, g)
			b, c = order(b, c)
			d, e = order(d, e)
			f, g = order(f, g)
			p[0], p[1], p[2], p[3] = element(a), element(b), element(c), element(d)
			p[4], p[5], p[6], p[7] = element(e), element(f), element(g), element(h)
		}
	case n < 2:
		return true
	}

	for i, greatest, moves := run, key(x[run-1]), tuning.InsertMoves*len(x); i < len(x); i++ {
		v, j := *raw.At(x, i), i
		if key(v) >= greatest {
			greatest = key(v)
			continue
		}
		if moves < 0 {
			return false
		}
		for ; j > 0 && key(v) < key(*raw.At(x, j-1)); j-- {
			*raw.At(x, j) = *raw.At(x, j-1)
		}
		*raw.At(x, j), moves = v, moves-(i-j)
	}
	return true
}

// reverseIfFalling reverses x if it never rises, as is known up to an index, and
// reports whether it did.
func reverseIfFalling[T Integers | Floats, K keys.Key](x []K, c keys.Codec[K], known int) bool {
	if unsafe.Sizeof(*new(T)) == 0 {
		c.Neg, c.Add = 0, 0
	}
	last := c.Encode(x[known])
	for _, v := range x[known+1:] {
		key := c.Encode(v)
		if key > last {
			return false
		}
		last = key
	}
	slices.Reverse(x)
	return true
}

// many reports whether more than tuning.FewDescents bits are set. A population
// count may be a call, for which Settle would spill its registers.
func many(set uint64) bool {
	for range tuning.FewDescents {
		set &= set - 1
	}
	return set != 0
}

// order compiles to conditional moves, where an if with a swap would be a branch.
func order(a, b int64) (lesser, greater int64) { return min(a, b), max(a, b) }
