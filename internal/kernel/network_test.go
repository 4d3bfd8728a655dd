package kernel

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
)

// huddle brings keys so close together that some tiers compare them as floats, or else just too far
// apart for that. They may lie at either extreme, and the given number of strays anywhere.
func (b *bench[K]) huddle(x []K, strays int) {
	unit := K(1) << (keys.Bits[K]() / 2)
	normals := keys.Max[K]() - K(int64(keys.Max[K]())>>10) // how many positive ones a float of 64 bits has
	span := []K{K(b.IntN(4)) * unit, keys.Max[K]() / 4, normals - 4*unit + K(b.Uint64N(8*uint64(unit))), keys.Max[K]()}[b.IntN(4)]
	least := []K{keys.Min[K](), keys.Max[K]() - span, -span / 2, x[0]}[b.IntN(4)]
	for i := range x {
		inside := K(b.Uint64N(uint64(span) + 1))
		x[i] = least + []K{inside, inside, inside % unit, span - inside%unit}[b.IntN(4)]
	}
	for range strays {
		x[b.IntN(len(x))] = K(b.Uint64())
	}
}

func (b *bench[K]) network() {
	if b.n < b.k.MinNetwork || b.n > b.k.MaxNetwork {
		return
	}
	network := b.k.Networks[bits.Len(uint(b.n-1))]
	src, dst := guarded(b, make([]K, b.n)), guarded(b, make([]K, b.n))
	rounds := 2
	if keys.Bits[K]() == 64 { // some are compared as floats, depending on the keys
		rounds = 24
	}
	for round := range rounds {
		copy(src, b.keys(b.n))
		if round > 0 {
			b.huddle(src, round%3/2)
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
		c, want := keys.NewCodec[K](keys.Float, keys.Ordering(b.IntN(4))), b.keys(b.n)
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

// tiny also gives the kernel sorted elements in memory that cannot be written.
func (b *bench[K]) tiny() {
	n, c := 2+b.n%(b.k.MaxTiny-1), b.anyCodec()
	for round := range 8 {
		in := b.keys(n)
		for i := range in[:n*Bit(round > 3)] {
			in[i] = in[b.IntN(i+1)]
		}
		want := sorted(in)
		if round%2 == 1 { // a single descent
			in = slices.Clone(want)
			i := b.IntN(n - 1)
			in[i], in[i+1] = in[i+1], in[i]
		}
		Decode(in, c.Neg, c.Flip, c.Add)
		Decode(want, c.Neg, c.Flip, c.Add)
		x := guarded(b, in)
		b.k.Tiny(x, c.Neg, c.Flip, c.Add)
		if equal(b, "elements", x, want); round == 0 {
			b.regions[b.used%len(b.regions)].ReadOnly(func() { b.k.Tiny(x, c.Neg, c.Flip, c.Add) })
		}
	}
}

func (b *bench[K]) sortSample() {
	values, want := b.keys(1+b.n%40), make([]K, 16)
	for i := range want {
		want[i] = values[b.IntN(len(values))]
	}
	describe := func(descents, ascents, distinct uint64, varying K) []uint64 {
		return []uint64{descents, ascents, distinct, uint64(varying)}
	}
	got := guarded(b, want)
	equal(b, "masks", describe(b.k.SortSample(got)), describe(SortSample(b.twin, want)))
	equal(b, "keys", got, want)
}
