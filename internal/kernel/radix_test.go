package kernel

import (
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/keys"
)

// digits gives each curve keys from outside its range too, as a racing writer would.
func (b *bench[K]) digits() {
	if b.n <= b.k.MaxNetwork {
		return
	}
	w := keys.Bits[K]()
	for _, c := range []Curve[K]{
		{Shape: Linear, Drop: w - 8},
		{Shape: Log, Drop: w - 31, Base: (127 + 24) << 23, Shift: 18},
		{Shape: Value, Drop: w - 32, Base: -1 << 20, Shift: 14},
	} {
		c.Origin, c.Last = K(b.Uint64()), 200
		x := guarded(b, b.keys(b.n))
		if c.Shape == Value { // floats that fit the fixed point; others convert differently on each CPU
			mantissa := keys.MantissaBits[K]()
			c.Bias = -20 << (mantissa - c.Drop)
			for i, v := range x {
				x[i] = c.Origin + (K(b.Uint64N(30<<mantissa)+100<<mantissa) ^ v>>(w-1))
			}
		}
		run := func(s *Set[K]) []uint16 {
			digits, counts := guarded(b, make([]uint16, b.n)), guarded(b, make([]uint16, c.Last+1))
			s.Digits[c.Shape](digits, counts, x, c.Origin, c.Drop, c.Bias, c.Base, c.Shift, c.Last)
			b.used -= 2
			return slices.Concat(digits, counts)
		}
		got := run(b.k)
		equal(b, "digits and counts", got, run(b.twin))
		if b.n > 100 && len(slices.Compact(slices.Sorted(slices.Values(got[:b.n])))) < 10 {
			b.Fatalf("shape %d: the test's keys have too few digits", c.Shape)
		}
	}
}

// scatter tests Offsets too.
func (b *bench[K]) scatter() {
	x, digits, limit := guarded(b, b.keys(b.n)), make([]uint16, b.n), 2+b.IntN(6)
	want, wantCrowded := make([]uint16, 64*(1+b.n%3)), make([]uint64, 1+b.n%3)
	for i := range digits {
		digits[i] = uint16(b.IntN(len(want)))
		want[digits[i]]++
	}
	largest, counts, crowded := int(slices.Max(want)), guarded(b, want), guarded(b, wantCrowded)
	if bound := b.k.Offsets(counts, crowded, limit); bound < largest || bound >= 2*largest {
		b.Fatalf("n=%d: bound %d for a largest count of %d", b.n, bound, largest)
	}
	b.twin.Offsets(want, wantCrowded, limit)
	equal(b, "totals", counts, want)
	equal(b, "crowded", crowded, wantCrowded)

	b.used-- // crowded is done with
	dst, wantDst := guarded(b, make([]K, b.n)), make([]K, b.n)
	b.k.Scatter(dst, counts, guarded(b, digits), x)
	b.twin.Scatter(wantDst, want, digits, x)
	equal(b, "starts", counts, want)
	equal(b, "keys", dst, wantDst)
}

// oddEven checks against a sort, since the twin takes fewer rounds. Buckets are as
// large as the rounds allow and often reversed, which needs every round.
func (b *bench[K]) oddEven() {
	if b.n <= max(b.k.MaxNetwork, 3) {
		return
	}
	for rounds := 2; rounds <= b.k.MaxRounds; rounds += 2 {
		// Some tiers compare 64-bit keys as floats, up to a span of as many as there are positive normal ones.
		const normals = 1<<63 - 1<<53
		whole := keys.Span(keys.Min[K](), keys.Max[K]())
		span := min(whole, []uint64{whole, normals - 1, normals, normals + 1, whole >> b.IntN(30)}[b.IntN(5)])
		lo := []K{keys.Min[K](), keys.Max[K]() - K(span)}[b.IntN(2)]
		want := sorted(b.steps(lo, 0, span-1))
		want[0], want[b.n-1] = lo, lo+K(span)
		src := b.keys(b.n + 2*Margin)
		copy(src[Margin:], want)
		for rest := src[Margin:][:b.n]; len(rest) > 0; {
			bucket := rest[:min(rounds-b.IntN(2), len(rest))]
			if slices.Reverse(bucket); b.IntN(2) == 0 {
				b.Shuffle(len(bucket), func(i, j int) { bucket[i], bucket[j] = bucket[j], bucket[i] })
			}
			rest = rest[len(bucket):]
		}
		dst := guarded(b, make([]K, b.n))
		b.k.OddEven[rounds/2](dst, guarded(b, src), want[0], want[b.n-1])
		equal(b, "keys", dst, want)
	}
}

// prefixes tests Gather too. Keys fall in both windows and on every side of them.
func (b *bench[K]) prefixes() {
	if b.n < 2*b.k.Lanes {
		return
	}
	c := keys.NewCodec[K]([]keys.Class{keys.Signed, keys.Unsigned, keys.Float}[b.IntN(3)], keys.Ordering(b.IntN(2)))
	x, origin, drop := guarded(b, b.keys(b.n)), K(b.Uint64()), 20+b.IntN(14)
	windows := (*[4]int32)(sorted([]int32{b.Int32(), b.Int32(), b.Int32(), b.Int32()}))
	bias, up, indexMask := b.Int32(), b.IntN(4), int32(1)<<(bits.Len(uint(b.n-1))+b.IntN(3))-1
	tags, saved, wantTags := guarded(b, make([]int32, b.n)), guarded(b, make([]K, b.n)), make([]int32, b.n)
	b.k.Prefixes(tags, saved, x, c.Neg, c.Flip, origin, drop, windows, bias, up, indexMask)
	Prefixes(wantTags, make([]K, b.n), x, c.Neg, c.Flip, origin, drop, windows, bias, up, indexMask)
	equal(b, "tags", tags, wantTags)
	equal(b, "saved", saved, x)

	slices.Sort(tags)
	want := make([]K, b.n)
	b.k.Gather(x, saved, tags, indexMask)
	Gather(want, saved, tags, indexMask)
	equal(b, "keys", x, want)
}
