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

// MaxPrefix is the most bytes of a pivot, past the depth, that a digit is taken against.
const MaxPrefix = 1<<12 - 1

// Digits puts the kernel.TextDigit of each row above its number in words, which are at least one.
func (t *Text) Digits(k *kernel.Set[int64], words []int64, pivot string, depth, bytes, rowBits int) {
	if t.Work != nil {
		for _, row := range words {
			*t.Work += max(kernel.CommonPrefix(t.At(int(row)), pivot)-depth, 0) + bytes
		}
	}
	for i := 0; race.Enabled && i < len(words); i++ {
		s := t.At(int(words[i]))
		race.Read(unsafe.Slice(unsafe.StringData(s), min(len(s), max(len(pivot), depth)+bytes)))
	}
	if t.Inline && len(pivot) <= depth && depth+8 <= t.Stride { // the length needs no care
		data, stride, drop := t.Elements[depth:], t.Stride, (64-8*bytes)&63
		for i, row := range words {
			words[i] = (int64(kernel.WordAt(raw.At(data, int(row)*stride), 0)>>drop)<<3|int64(bytes+1))<<(rowBits&63) | row
		}
		return
	}
	// A row that misses the cache takes as long as 256 bytes that do not.
	digits, shared := k.TextDigits[kernel.Bit(t.Inline)], unsafe.Slice(unsafe.StringData(pivot), len(pivot))
	for rows := 1 << 12 >> (bits.Len(uint(max(len(pivot)-depth, 0)>>8)) & 7); len(words) > rows; words = words[rows:] {
		digits(words[:rows], t.Elements, shared, t.Stride, depth, bytes, rowBits)
		kernel.Checkpoint()
	}
	digits(words, t.Elements, shared, t.Stride, depth, bytes, rowBits)
}

// DigitBytes returns how many bytes a digit can take above a row number, against shared bytes of a pivot.
func DigitBytes(shared, rowBits int) int {
	return min((63-3-rowBits-bits.Len(uint(2*shared)))/8, 6)
}

// Pack takes the digits against the middle row, if some other rows share its next few bytes. A short
// run is not worth that test, and its rows have tied so far.
func (t *Text) Pack(s *Sorter, start, end int, at Cursor) Digit {
	const minShared, minTested = 3, 64
	words, n := s.Words[start:end], end-start
	pivot := t.At(int(words[n/2]))
	if pivot = pivot[:min(len(pivot), at.Depth+MaxPrefix)]; n >= minTested {
		next := func(i int) uint64 { return kernel.Load8(t.At(int(words[i])), at.Depth) >> (64 - 8*minShared) }
		if middle := next(n / 2); len(pivot) < at.Depth+minShared || next(n/6) != middle && next(n-1-n/6) != middle {
			pivot = pivot[:at.Depth]
		}
	}
	shared := len(pivot) - at.Depth
	d := Digit{Cursor: at, Bytes: int32(DigitBytes(shared, s.RowBits)), Shared: int32(shared)}
	if workers := s.WorkersFor(n); workers > 1 {
		t.packInShares(s, words, pivot, d, workers)
	} else {
		t.pack(s, words, pivot, &d)
	}
	return d
}

func (t *Text) packInShares(s *Sorter, words []int64, pivot string, d Digit, workers int) {
	team.Run(workers, func(w int) {
		start, end := team.Share(len(words), workers, w)
		t.pack(s, words[start:end], pivot, &d)
	})
}

func (t *Text) pack(s *Sorter, words []int64, pivot string, d *Digit) {
	if t.Digits(s.Kernels, words, pivot, d.Depth, int(d.Bytes), s.RowBits); t.Descending {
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
