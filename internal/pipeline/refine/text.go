package refine

import (
	"math"
	"math/bits"
	"strings"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/scan"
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

// MaxShared is the most bytes of a pivot, past the depth, that a digit is taken against.
const MaxShared = 1<<12 - 1

// seemsShared reports whether some other rows share the next few bytes of the middle one. A few rows are
// not worth that test, and have tied so far.
func (t *Text) seemsShared(rows []int64, depth int) bool {
	const minShared, minTested = 3, 64
	n := len(rows)
	next := func(i int) uint64 { return kernel.Load8(t.At(int(rows[i])), depth) >> (64 - 8*minShared) }
	return n < minTested || len(t.At(int(rows[n/2]))) >= depth+minShared && (next(n/6) == next(n/2) || next(n-1-n/6) == next(n/2))
}

// Pivot returns the text to take the digits of some rows against. It ends at depth if none would help, and
// for arrays, which are too short to need one.
func (t *Text) Pivot(rows []int64, depth int) string {
	pivot := t.At(int(rows[len(rows)/2]))
	if t.Inline || !t.seemsShared(rows, depth) {
		return pivot[:depth]
	}
	return pivot[:min(len(pivot), depth+MaxShared)]
}

// skipShared returns the depth after those of the next eight bytes that the arrays of all rows share.
func (t *Text) skipShared(rows []int64, depth int) int {
	from := min(depth, t.Stride-8)
	data, stride, differ := t.Elements[from:], t.Stride, uint64(0)
	first := kernel.WordAt(raw.At(data, int(rows[0])*stride), 0)
	for _, row := range rows {
		differ |= kernel.WordAt(raw.At(data, int(row)*stride), 0) ^ first
	}
	return max(from+bits.LeadingZeros64(differ)/8, depth)
}

// NewTextDigit describes the longest digit against a pivot that fits above a row number.
func NewTextDigit(pivot string, at Cursor, rowBits int) Digit {
	shared := len(pivot) - at.Depth
	return Digit{Cursor: at, Bytes: int32(min((63-3-rowBits-bits.Len(uint(2*shared)))/8, 6)), Shared: int32(shared)}
}

// Digits puts the kernel.TextDigit of each row above its number in words, which are at least one. It
// complements the digits if the order descends.
func (t *Text) Digits(e *Engine, words []int64, pivot string, d *Digit, rowBits int) {
	depth, bytes := d.Depth, int(d.Bytes)
	if t.Work != nil {
		for _, row := range words {
			*t.Work += kernel.CommonPrefix(t.At(int(row))[depth:], pivot[depth:]) + bytes
		}
	}
	for i := 0; race.Enabled && i < len(words); i++ {
		s := t.At(int(words[i]))
		race.Read(unsafe.Slice(unsafe.StringData(s), min(len(s), len(pivot)+bytes)))
	}
	if t.Inline {
		t.arrayDigits(words, depth, bytes, rowBits)
	} else {
		// A row that misses the cache takes as long as 256 bytes that do not.
		text, rest := unsafe.Slice(unsafe.StringData(pivot), len(pivot)), words
		for rows := 1 << 12 >> (bits.Len32(uint32(d.Shared>>8)) & 7); len(rest) > rows; rest = rest[rows:] {
			e.Rows.TextDigits(rest[:rows], t.Elements, text, t.Stride, depth, bytes, rowBits)
			kernel.Checkpoint()
		}
		e.Rows.TextDigits(rest, t.Elements, text, t.Stride, depth, bytes, rowBits)
	}
	if t.Descending {
		scan.Encode(e.Kernels, words, keys.Codec[int64]{Flip: math.MaxInt64 &^ (int64(1)<<rowBits - 1)})
	}
}

// arrayDigits is kernel.Set.TextDigits for arrays, which all have the same length.
func (t *Text) arrayDigits(words []int64, depth, bytes, rowBits int) {
	from, stride := min(depth, t.Stride-8), t.Stride
	if from < 0 {
		for i, row := range words {
			words[i] = kernel.TextDigit(t.At(int(row)), "", depth, bytes)<<(rowBits&63) | row
		}
		return
	}
	// One rotation brings the bytes from depth on into place. The mask drops any that it brings round.
	left := min(stride-depth, bytes+1)
	taken, turn := min(left, bytes), 8*(depth-from+bytes)+3+rowBits
	data, mask, low := t.Elements[from:], (int64(1)<<(8*taken)-1)<<(8*(bytes-taken)+3+rowBits), int64(left)<<rowBits
	for i, row := range words {
		words[i] = int64(bits.RotateLeft64(kernel.WordAt(raw.At(data, int(row)*stride), 0), turn))&mask | low | row
	}
}

// Pack is Source.Pack.
func (t *Text) Pack(s *Sorter, start, end int, at Cursor) Digit {
	words := s.Words[start:end]
	if t.Inline && t.Stride >= 8 && t.seemsShared(words, at.Depth) {
		at.Depth = t.skipShared(words, at.Depth)
	}
	pivot := t.Pivot(words, at.Depth)
	d := NewTextDigit(pivot, at, s.RowBits)
	if workers := s.WorkersFor(len(words)); workers > 1 {
		t.packInShares(s, words, pivot, d, workers)
	} else {
		t.Digits(s.Engine, words, pivot, &d, s.RowBits)
	}
	return d
}

func (t *Text) packInShares(s *Sorter, words []int64, pivot string, d Digit, workers int) {
	team.Run(workers, func(w int) {
		start, end := team.Share(len(words), workers, w)
		t.Digits(s.Engine, words[start:end], pivot, &d, s.RowBits)
	})
}

// Shared returns how many bytes of the pivot, past the depth, the rows share that have a value of a digit.
// Rows whose digits lie between two values share as many as one of those does, or more.
func (t *Text) Shared(d *Digit, value int64) int {
	if t.Descending {
		value = ^value
	}
	lead := int(value>>((8*d.Bytes+3)&63)) & (1<<(bits.Len32(uint32(2*d.Shared))&31) - 1)
	return min(lead, 2*int(d.Shared)-lead)
}

// Next moves past the bytes of a digit. Rows that end within them are equal.
func (t *Text) Next(d *Digit, value int64) (Cursor, bool) {
	left := int32(value&7) ^ 7*int32(kernel.Bit(t.Descending))
	return Cursor{d.Key, d.Depth + t.Shared(d, value) + int(d.Bytes)}, left > d.Bytes
}

// Compare compares what is left of two rows.
func (t *Text) Compare(a, b int, at Cursor) int {
	if t.Descending {
		a, b = b, a
	}
	return strings.Compare(t.At(a)[at.Depth:], t.At(b)[at.Depth:])
}
