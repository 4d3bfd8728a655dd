package kernel

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

// Insertion sorts src into dst, which may be src.
// Each key is compared with all those before it, by minimum and maximum, so no branch depends on the keys.
func Insertion[K keys.Key](dst, src []K) {
	dst = dst[:len(src)]
	for i, key := range src {
		v := int64(key) // there is no conditional move of a byte
		for j := i; j > 0; j-- {
			below := int64(*raw.At(dst, j-1))
			*raw.At(dst, j), v = K(max(below, v)), min(below, v)
		}
		dst[0] = K(v)
	}
}

// tiny is the Go twin of Set.Tiny: a network of conditional moves for four keys, or for eight.
// The inputs of the network that lie past the end of x hold the largest key.
// Their outputs are stored first, all to the last element, and the true last key then overwrites them.
func tiny[K keys.Key](x []K, neg, flip, add K) {
	last := len(x) - 1
	at := func(i int) *K { return raw.At(x, least(i, last)) }
	load := func(i int) int64 {
		v := *at(i)
		key := int64((v ^ K(int64(v)>>63)&neg ^ flip) + add)
		if i > last {
			key = math.MaxInt64
		}
		return key
	}
	store := func(i int, key int64) {
		v := (K(key) - add) ^ flip
		*at(i) = v ^ K(int64(v)>>63)&neg
	}
	a := load(0)
	b := load(1)
	c := load(2)
	d := load(3)
	descends := Bit(a > b) | Bit(b > c) | Bit(c > d)
	if last >= 4 {
		e := load(4)
		f := load(5)
		g := load(6)
		h := load(7)
		if descends|Bit(d > e)|Bit(e > f)|Bit(f > g)|Bit(g > h) == 0 {
			return
		}
		// This leaves the least four in a to d, which the network for four then sorts.
		a, b, c, d = sort4(a, b, c, d)
		e, f, g, h = sort4(e, f, g, h)
		a, h = order(a, h)
		b, g = order(b, g)
		c, f = order(c, f)
		d, e = order(d, e)
		e, g = order(e, g)
		f, h = order(f, h)
		e, f = order(e, f)
		g, h = order(g, h)
		store(7, h)
		store(6, g)
		store(5, f)
		store(4, e)
	} else if descends == 0 {
		return
	}
	a, b, c, d = sort4(a, b, c, d)
	store(3, d)
	store(2, c)
	store(1, b)
	store(0, a)
}

func sort4(a, b, c, d int64) (_, _, _, _ int64) {
	a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
	b, c, a, d = max(a, c), min(b, d), min(a, c), max(b, d)
	return a, min(b, c), max(b, c), d
}

// order compiles to conditional moves, where an if with a swap would be a branch.
func order(a, b int64) (lesser, greater int64) { return min(a, b), max(a, b) }

// SortSample sorts 16 or 64 keys and describes them. Bit i of descents, and of ascents, says that
// key i was less, or greater, than the one before. Bit i of distinct says that key i is now the first
// copy of its value. varying has the bits in which the keys differ.
func SortSample[K keys.Key](k *Set[K], sample []K) (descents, ascents, distinct uint64, varying K) {
	for i := len(sample) - 1; i > 0; i-- {
		key, before := sample[i], sample[i-1]
		descents, ascents = 2*descents+uint64(Bit(key < before)), 2*ascents+uint64(Bit(key > before))
	}
	switch {
	case descents == 0:
	case len(sample) <= k.MaxNetwork:
		k.Networks[bits.Len(uint(len(sample)-1))].Call(sample, sample, 0)
	default:
		Insertion(sample, sample)
	}
	for i := len(sample) - 1; i > 0; i-- {
		difference := sample[i] ^ sample[i-1]
		distinct, varying = 2*distinct+uint64(Bit(difference != 0)), varying|difference
	}
	return 2 * descents, 2 * ascents, 2*distinct + 1, varying
}
