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

// textDigits gives both kernels a row that borders an inaccessible page, and a prefix that does.
func (b *bench[K]) textDigits() {
	const rowBits = 4
	model := similar(b.Rand, nil, b.n)
	depth := b.IntN(min(b.n, 12) + 1)
	prefix := guarded(b, model[depth:][:b.IntN(b.n-depth+1)*b.IntN(2)])
	bytes := 1 + b.IntN(min((60-rowBits-bits.Len(uint(2*len(prefix))))/8, 6))

	texts, arrays, rows := make([][]byte, 1+b.IntN(1<<rowBits)), []byte{}, []int64{}
	for i := range texts {
		texts[i] = similar(b.Rand, model, depth+b.IntN(b.n-depth+1))
		arrays, rows = append(arrays, similar(b.Rand, model, b.n)...), append(rows, int64(len(texts)-1-i))
	}
	texts[0] = guarded(b, texts[0])
	for inline, elements := range [][]byte{raw.View[byte](texts), guarded(b, arrays)} {
		got, want, stride := guarded(b, rows), slices.Clone(rows), len(elements)/len(texts)
		b.k.TextDigits[inline](got, elements, prefix, stride, depth, bytes, rowBits)
		b.twin.TextDigits[inline](want, elements, prefix, stride, depth, bytes, rowBits)
		equal(b, "digits", got, want)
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
		if n, greater := CommonPrefix(a, b); n != shared || greater != (shared < len(b) && a > b) {
			t.Fatalf("CommonPrefix(%q, %q) = %d, %v", a, b, n, greater)
		}
		var padded [8]byte
		if copy(padded[:], a[shared:]); Load8(a, shared) != WordAt(unsafe.SliceData(padded[:]), 0) {
			t.Fatalf("Load8(%q, %d) = %x", a, shared, Load8(a, shared))
		}
	}
}
