package refine

import (
	"math"
	"math/bits"
	"strings"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/race"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/team"
)

// Text is the Source for strings of bytes. A cursor's Depth counts bytes.
type Text struct {
	// Elements is the memory of a slice, which is only read. Each element takes Stride bytes. It is
	// the text itself if Inline, and otherwise starts as a string does, with an address and a length.
	Elements   []byte
	Stride     int
	Inline     bool
	Descending bool
	// Work, if not nil, counts the bytes that are read, for tests.
	Work *int
}

// NewText returns the source for strings or byte slices.
func NewText[E any](x []E) Text { return Text{Elements: raw.View[byte](x), Stride: raw.Size[E]()} }

// At returns the text of a row.
//
//go:nocheckptr
func (t *Text) At(row int) string {
	p := raw.At(t.Elements, row*t.Stride)
	if t.Inline {
		return unsafe.String(p, t.Stride)
	}
	return *(*string)(unsafe.Pointer(p))
}

// MaxPrefix is the longest prefix that a digit is taken against.
const MaxPrefix = 1<<12 - 1

// Digits puts the kernel.TextDigit of each row above its number in words.
func (t *Text) Digits(k *kernel.Set[int64], words []int64, prefix string, depth, bytes, rowBits int) {
	if t.Work != nil {
		for _, row := range words {
			shared, _ := kernel.CommonPrefix(t.At(int(row))[depth:], prefix)
			*t.Work += shared + bytes
		}
	}
	for i := 0; race.Enabled && i < len(words); i++ {
		s := t.At(int(words[i]))[depth:]
		race.Read(unsafe.Slice(unsafe.StringData(s), min(len(s), len(prefix)+bytes)))
	}
	if t.Inline && prefix == "" && depth+8 <= t.Stride { // a plain load is faster than a masked one
		data, stride, drop := t.Elements[depth:], t.Stride, (64-8*bytes)&63
		for i, row := range words {
			words[i] = (int64(kernel.WordAt(raw.At(data, int(row)*stride), 0)>>drop)<<3|int64(bytes+1))<<(rowBits&63) | row
		}
		return
	}
	// A row that misses the cache takes as long as 256 bytes that do not.
	digits, shared := k.TextDigits[kernel.Bit(t.Inline)], unsafe.Slice(unsafe.StringData(prefix), len(prefix))
	for rows := 1 << 12 >> (bits.Len(uint(len(prefix)>>8)) & 7); len(words) > rows; words = words[rows:] {
		digits(words[:rows], t.Elements, shared, t.Stride, depth, bytes, rowBits)
		kernel.Checkpoint()
	}
	digits(words, t.Elements, shared, t.Stride, depth, bytes, rowBits)
}

// DigitBytes returns how many bytes a digit can take against a prefix, above a row number.
func DigitBytes(prefix string, rowBits int) int {
	return min((63-3-rowBits-bits.Len(uint(2*len(prefix))))/8, 6)
}

// Pack takes the digits against the middle row, if some other rows share its next few bytes. A short
// run is not worth that test, and its rows have tied so far.
func (t *Text) Pack(s *Sorter, start, end int, at Cursor) Digit {
	const minShared, minTested = 3, 64
	words, n := s.Words[start:end], end-start
	prefix := t.At(int(words[n/2]))[at.Depth:]
	if prefix = prefix[:min(len(prefix), MaxPrefix)]; n >= minTested {
		low, _ := kernel.CommonPrefix(prefix[:min(len(prefix), 8)], t.At(int(words[n/6]))[at.Depth:])
		high, _ := kernel.CommonPrefix(prefix[:min(len(prefix), 8)], t.At(int(words[n-1-n/6]))[at.Depth:])
		if max(low, high) < minShared {
			prefix = ""
		}
	}
	d := Digit{Cursor: at, Bytes: int32(DigitBytes(prefix, s.RowBits)), Shared: int32(len(prefix))}
	if workers := s.WorkersFor(n); workers > 1 {
		t.packInShares(s, words, prefix, d, workers)
	} else {
		t.pack(s, words, prefix, &d)
	}
	return d
}

func (t *Text) packInShares(s *Sorter, words []int64, prefix string, d Digit, workers int) {
	team.Run(workers, func(w int) {
		start, end := team.Share(len(words), workers, w)
		t.pack(s, words[start:end], prefix, &d)
	})
}

func (t *Text) pack(s *Sorter, words []int64, prefix string, d *Digit) {
	if t.Digits(s.Kernels, words, prefix, d.Depth, int(d.Bytes), s.RowBits); t.Descending {
		scan.Encode(s.Kernels, words, keys.Codec[int64]{Flip: math.MaxInt64 &^ (int64(1)<<s.RowBits - 1)})
	}
}

// Next moves past the bytes of a digit. Rows that end within them are equal.
func (t *Text) Next(d *Digit, value int64) (Cursor, bool) {
	if t.Descending {
		value = ^value
	}
	lead := int(value>>((8*d.Bytes+3)&63)) & (1<<(bits.Len32(uint32(2*d.Shared))&31) - 1)
	shared := min(lead, 2*int(d.Shared)-lead)
	return Cursor{d.Key, d.Depth + shared + int(d.Bytes)}, int32(value&7) > d.Bytes
}

// Compare compares what is left of two rows.
func (t *Text) Compare(a, b int, at Cursor) int {
	if t.Descending {
		a, b = b, a
	}
	return strings.Compare(t.At(a)[at.Depth:], t.At(b)[at.Depth:])
}
