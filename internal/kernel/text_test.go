package kernel

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/bsort/bsort/internal/raw"
)

// similar returns n bytes that follow a model up to some place.
func similar(r *rand.Rand, model []byte, n int) []byte {
	text := make([]byte, n)
	for i := copy(text, model[:r.IntN(len(model)+1)]); i < n; i++ {
		text[i] = "\x00\x01a\x80\xff"[r.IntN(5)]
	}
	return text
}

// textDigits gives both kernels and their twins a row that borders an inaccessible page, and a pivot that
// does. All must agree with TextDigit.
func (b *bench[K]) textDigits() {
	const rowBits = 5
	for _, n := range []int{b.n, b.n % 40, b.n % 12} {
		model := similar(b.Rand, nil, n)
		depth := b.IntN(min(n, 40) + 1)
		pivot := guarded(b, model[:(depth+b.IntN(n-depth+1))*min(b.IntN(4), 1)])
		bytes := 1 + b.IntN(min((60-rowBits-bits.Len(uint(2*max(len(pivot)-depth, 0))))/8, 6))
		text := func(n int) []byte { return append(model[:depth:depth], similar(b.Rand, model[depth:], n-depth)...) }

		var texts [2][][]byte
		var rows []int64
		for i := b.IntN(1 << rowBits); i >= 0; i-- {
			texts[0], texts[1], rows = append(texts[0], text(depth+b.IntN(n-depth+1))), append(texts[1], text(n)), append(rows, int64(i))
		}
		texts[0][0] = guarded(b, texts[0][0])
		for inline, elements := range [][]byte{raw.View[byte](texts[0]), guarded(b, slices.Concat(texts[1]...))} {
			var want []int64
			for _, row := range rows {
				want = append(want, TextDigit(string(texts[inline][row]), string(pivot), depth, bytes)<<rowBits|row)
			}
			got := guarded(b, rows)
			for _, k := range []*Set[K]{b.k, b.twin} {
				copy(got, rows)
				k.TextDigits[inline](got, elements, pivot, len(elements)/len(rows), depth, bytes, rowBits)
				equal(b, "digits", got, want)
			}
		}
	}
}

func TestTextDigitKeepsOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		model := similar(r, nil, r.IntN(1<<r.IntN(10)))
		text := func() string { return string(similar(r, model, r.IntN(len(model)+8))) }
		a, b, prefix, bytes := text(), text(), string(model[:r.IntN(len(model)+1)]), 1+r.IntN(6)
		x, y := TextDigit(a, prefix, 0, bytes), TextDigit(b, prefix, 0, bytes)
		ends := int(x&7) <= bytes
		if order := cmp.Compare(x, y); order != strings.Compare(a, b) && (order != 0 || ends) {
			t.Fatalf("%q and %q have the digits %x and %x against %q", a, b, x, y, prefix)
		}

		shared := 0
		for shared < min(len(a), len(b)) && a[shared] == b[shared] {
			shared++
		}
		if n := CommonPrefix(a, b); n != shared {
			t.Fatalf("CommonPrefix(%q, %q) = %d", a, b, n)
		}
		var padded [8]byte
		if copy(padded[:], a[shared:]); Load8(a, shared) != WordAt(unsafe.SliceData(padded[:]), 0) {
			t.Fatalf("Load8(%q, %d) = %x", a, shared, Load8(a, shared))
		}
	}
}
