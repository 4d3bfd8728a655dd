package kernel

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
)

// huddle brings keys within an eighth of all values of the first, which may be at
// either extreme, so that some tiers compare them as floats. So many strays lie
// anywhere, or just out of that reach.
func (b *bench[K]) huddle(x []K, strays int) {
	first := []K{keys.Min[K](), keys.Max[K](), 0, x[0]}[b.IntN(4)]
	for i, v := range x {
		x[i] = first + v>>2
	}
	reach := keys.Max[K]()>>2 + 1
	for range strays {
		x[b.IntN(len(x))] = []K{first + reach, first - reach - 1, K(b.Uint64())}[b.IntN(3)]
	}
	x[0] = first
}

func (b *bench[K]) network() {
	if b.n < b.k.MinNetwork || b.n > b.k.MaxNetwork {
		return
	}
	network := b.k.Networks[bits.Len(uint(b.n-1))]
	src, dst := guarded(b, make([]K, b.n)), guarded(b, make([]K, b.n))
	rounds := 2
	if keys.Bits[K]() == 64 { // some are compared as floats, depending on the keys
		rounds = 12
	}
	for round := range rounds {
		copy(src, b.keys(b.n))
		if round > 0 {
			b.huddle(src, round%3)
		}
		want := sorted(src)
		if round == 0 && (b.n <= 128 || b.n%64 == 0) { // the twin takes quadratic time
			Insertion(dst, src)
			equal(b, "insertion", dst, want)
			clear(dst)
		}
		flip := []K{0, -1, keys.Min[K](), keys.Max[K]()}[b.IntN(4)]
		Encode(src, 0, flip, 0)
		Encode(want, 0, flip, 0)
		network(dst, src, flip)
		equal(b, "copy", dst, want)
		if round == 0 {
			up := 1 + b.IntN(b.k.Lanes)
			both := guarded(b, slices.Concat(src, make([]K, up)))
			network(both[up:], both[:b.n], flip)
			equal(b, "moved up", both[up:], want)
		}
		network(src, src, flip)
		equal(b, "in place", src, want)
	}

	if floats := b.k.FloatNetworks[bits.Len(uint(b.n-1))]; floats != nil {
		c, want := keys.NewCodec[K](keys.Float, keys.Order(b.IntN(4))), b.keys(b.n)
		copy(src, want)
		slices.Sort(want)
		Decode(src, c.Neg, c.Flip, c.Add)
		Decode(want, c.Neg, c.Flip, c.Add)
		floats(src, src, c.Neg, c.Flip, c.Add)
		equal(b, "floats", src, want)
	}

	if b.n > 16 || b.atEnd || testing.Short() && b.n > 10 {
		return
	}
	for zeroOne := range 1 << b.n { // a proof, by the zero-one principle
		for i := range src {
			src[i] = K(zeroOne >> i & 1)
		}
		network(dst, src, 0)
		if zeros := b.n - bits.OnesCount(uint(zeroOne)); !slices.IsSorted(dst) || slices.Index(append(dst, 1), 1) != zeros {
			b.Fatalf("%v became %v", src, dst)
		}
	}
}
