package kernel

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort/internal/platform/raw"
)

// similar returns n bytes that follow a model up to some place.
func similar(r *rand.Rand, model []byte, n int) []byte {
	text := make([]byte, n)
	for i := copy(text, model[:r.IntN(len(model)+1)]); i < n; i++ {
		text[i] = "\x00\x01a\x80\xff"[r.IntN(5)]
	}
	return text
}

// textDigits gives the kernel and its twin a row that borders an inaccessible page, and a pivot that does.
// Both must agree with TextDigit.
func (b *bench[K]) textDigits() {
	const rowBits = 7
	for _, n := range []int{b.n, b.n % 40, b.n % 12} {
		model := similar(b.Rand, nil, n)
		depth := b.IntN(min(n, 40) + 1)
		pivot := guarded(b, model[:(depth+b.IntN(n-depth+1))*min(b.IntN(4), 1)])
		bytes := 1 + b.IntN(min((60-rowBits-bits.Len(uint(2*max(len(pivot)-depth, 0))))/8, 6))

		texts, rows, want := make([][]byte, 1+b.IntN(1<<b.IntN(rowBits+1))), []int64{}, []int64{}
		for row := range slices.Backward(texts) {
			texts[row] = append(model[:depth:depth], similar(b.Rand, model[depth:], b.IntN(n-depth+1))...)
			rows, want = append(rows, int64(row)), append(want, TextDigit(string(texts[row]), string(pivot), depth, bytes)<<rowBits|int64(row))
		}
		texts[0] = guarded(b, texts[0])
		if last := len(texts) - 1; last > 0 && len(pivot) > depth { // This row starts at the pivot's own address.
			texts[last] = pivot[:depth+b.IntN(len(pivot)-depth+1)]
			want[0] = TextDigit(string(texts[last]), string(pivot), depth, bytes)<<rowBits | int64(last)
		}
		got := guarded(b, rows)
		for _, k := range []*RowSet{b.rows, b.rowTwins} {
			copy(got, rows)
			k.TextDigits(got, raw.View[byte](texts), pivot, raw.Size[[]byte](), depth, bytes, rowBits)
			equal(b, "digits", got, want)
		}
	}
}

func (b *bench[K]) classify() {
	leaves, n := 2<<b.IntN(7), b.n&-ClassifyStep
	tree, words := guarded(b, make([]int64, MaxLeaves)), guarded(b, make([]int64, n))
	for _, x := range [][]int64{tree, words} {
		for i := range x {
			x[i] = b.Int64N(4)<<61 | b.Int64N(4)<<8 | []int64{0, 0xfe, 0xff}[b.IntN(3)]
		}
	}
	got, want := guarded(b, make([]uint8, n)), make([]uint8, n)
	b.rows.Classify(got, words, (*Tree)(tree), leaves)
	b.rowTwins.Classify(want, words, (*Tree)(tree), leaves)
	equal(b, "leaves", got, want)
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
		if copy(padded[:], a[shared:]); Load8(a, shared) != binary.BigEndian.Uint64(padded[:]) {
			t.Fatalf("Load8(%q, %d) = %x", a, shared, Load8(a, shared))
		}
	}
}
