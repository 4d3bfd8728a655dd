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
// It is one function with few calls, since at these lengths each would cost a tenth.
func Settle[T Integers | Floats, K keys.Key](x []K, codec keys.Codec[K]) bool {
	neg, flip, add := codec.Neg, codec.Flip, codec.Add
	if unsafe.Sizeof(*new(T)) == 0 {
		neg, add = 0, 0
	}
	// These are the codec's methods, widened: there is no conditional move of a byte.
	key := func(v K) int64 { return int64((v ^ K(int64(v)>>63)&neg ^ flip) + add) }
	element := func(key int64) K { v := (K(key) - add) ^ flip; return v ^ K(int64(v)>>63)&neg }

	run := 1 // x[:run] is in order
	switch n := len(x); {
	case n > tuning.Cutoff:
		// Each element adds a bit, set if it is less than the one before.
		descents, last, i := uint64(0), key(x[0]), 1
		note := func(v K) { descents, last = 2*descents+uint64(kernel.Bit(key(v) < last)), key(v) }
		for ; i+4 <= n; i += 4 {
			p := (*[4]K)(x[i : i+4])
			note(p[0])
			note(p[1])
			note(p[2])
			note(p[3])
			if i+3 == tuning.Head && bits.OnesCount64(descents) > tuning.FewDescents {
				return bits.OnesCount64(descents) >= tuning.MostDescents && reverseFalling(x, codec)
			}
		}
		for ; i < n; i++ {
			note(x[i])
		}
		if descents == 0 || bits.OnesCount64(descents) > tuning.FewDescents {
			return descents == 0
		}
		run = n - bits.Len64(descents)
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

// reverseFalling reverses x if it is in the opposite of c's order, and reports
// whether it did.
func reverseFalling[K keys.Key](x []K, c keys.Codec[K]) bool {
	if c = c.Reversed(); kernel.Ascending(x, c.Neg, c.Flip, c.Add) < len(x) {
		return false
	}
	slices.Reverse(x)
	return true
}

func order(a, b int64) (lesser, greater int64) {
	if b < a {
		return b, a
	}
	return a, b
}
