package refine

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/identical"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

// Text makes the digits of strings, byte slices or byte arrays. kernel.TextDigit describes them.
type Text struct {
	// Memory is the raw.Memory of a slice, whose elements take Stride bytes. Row i is its i'th element.
	Memory []byte
	Stride int
	// Arrays says that each element is the text itself. Otherwise it is a string or a slice of bytes.
	Arrays     bool
	Descending bool
}

// At returns the text of a row, which must be within the slice.
func (t *Text) At(row int) string {
	if t.Arrays {
		return raw.String(t.Memory[row*t.Stride:][:t.Stride])
	}
	return raw.StringAt(t.Memory, row*t.Stride)
}

// Elements returns the elements of some rows.
func (t *Text) Elements(rows []int64) identical.Elements {
	return identical.Elements{Memory: t.Memory, Size: t.Stride, Rows: rows, Len: len(rows)}
}

// Compare compares two rows that agree in their first depth bytes.
func (t *Text) Compare(a, b, depth int) int {
	if t.Descending {
		a, b = b, a
	}
	return bytes.Compare(raw.Bytes(t.At(a)[depth:]), raw.Bytes(t.At(b)[depth:]))
}

// MaxInsertedTexts rows are quicker to sort by Insert than by another digit.
const MaxInsertedTexts = 12

// Insert sorts up to MaxInsertedTexts ascending rows, which agree in their first depth bytes, by insertion.
func (t *Text) Insert(rows []int64, depth int) {
	if len(rows) == 2 {
		if t.Compare(int(rows[0]), int(rows[1]), depth) > 0 {
			rows[0], rows[1] = rows[1], rows[0]
		}
		return
	}
	// The next eight bytes of each text settle most comparisons.
	var heads [MaxInsertedTexts]uint64
	flip := -uint64(kernel.Bit(t.Descending))
	for i, row := range rows {
		heads[i] = kernel.Load8(t.At(int(row)), depth) ^ flip
	}
	for i := 1; i < len(rows); i++ {
		head := heads[i]
		row := rows[i]
		to := i
		for to > 0 && head <= heads[to-1] && (head < heads[to-1] || t.Compare(int(row), int(rows[to-1]), depth) < 0) {
			heads[to], rows[to] = heads[to-1], rows[to-1]
			to--
		}
		heads[to], rows[to] = head, row
	}
}

// MaxPivotBytes is the most bytes of a pivot, past the depth, that a digit is taken against.
const MaxPivotBytes = 1<<12 - 1

// NextDigit chooses the digit for some rows that agree up to a cursor, and returns it with its pivot.
// If the rows are all copies of one element, the digit is Absent.
func (t *Text) NextDigit(rows []int64, at Cursor, rowBits int) (d Digit, pivot string) {
	if elements := t.Elements(rows); elements.AllSame() {
		return Digit{Cursor: Cursor{Key: at.Key + 1}, Absent: true}, ""
	}
	if t.Arrays && t.Stride >= 8 && t.seemToSharePrefix(rows, at.Depth) {
		at.Depth = t.skipSharedBytes(rows, at.Depth)
	}
	pivot = t.Pivot(rows, at.Depth)
	return t.DigitAgainst(pivot, at, rowBits), pivot
}

// seemToSharePrefix reports whether some other rows have the same next few bytes as the middle one.
// For a few rows it reports true, since they are not worth the test and have tied so far.
func (t *Text) seemToSharePrefix(rows []int64, depth int) bool {
	const minShared, minTested = 3, 64
	n := len(rows)
	if n < minTested {
		return true
	}
	next := func(i int) uint64 { return kernel.Load8(t.At(int(rows[i])), depth) >> (64 - 8*minShared) }
	return len(t.At(int(rows[n/2]))) >= depth+minShared && (next(n/6) == next(n/2) || next(n-1-n/6) == next(n/2))
}

// Pivot returns the text to take the digits of some rows against.
// It ends at depth if no pivot would help, and for arrays, which are too short to need one.
func (t *Text) Pivot(rows []int64, depth int) string {
	pivot := t.At(int(rows[len(rows)/2]))
	if t.Arrays || !t.seemToSharePrefix(rows, depth) {
		return pivot[:depth]
	}
	return pivot[:min(len(pivot), depth+MaxPivotBytes)]
}

// arrayWord returns the eight bytes at an offset within a row's array, as a big-endian number.
// The callers' offsets leave eight bytes before the end of the array.
func arrayWord(memory []byte, stride int, row int64, offset int) uint64 {
	return binary.BigEndian.Uint64(raw.WordAt(memory, int(row)*stride+offset)[:])
}

// skipSharedBytes returns the depth after those of the next eight bytes that the arrays of all rows share.
func (t *Text) skipSharedBytes(rows []int64, depth int) int {
	memory, stride := t.Memory, t.Stride
	from := min(depth, stride-8)
	first := arrayWord(memory, stride, rows[0], from)
	var differ uint64
	for _, row := range rows {
		differ |= arrayWord(memory, stride, row, from) ^ first
	}
	return max(from+bits.LeadingZeros64(differ)/8, depth)
}

// DigitAgainst describes the longest digit against a pivot that fits above a row number.
func (t *Text) DigitAgainst(pivot string, at Cursor, rowBits int) Digit {
	const lengthBits, maxBytes = 3, 6
	pivotBytes := len(pivot) - at.Depth
	room := 63 - rowBits - lengthBits - bits.Len(uint(2*pivotBytes))
	return Digit{Cursor: at, Bytes: int32(min(room/8, maxBytes)), PivotBytes: int32(pivotBytes), Descending: t.Descending}
}

// Digits puts the digit of each row above its number in words, which are at least one.
func (t *Text) Digits(e *Engine, words []int64, pivot string, d *Digit, rowBits int) {
	depth, bytes := d.Depth, int(d.Bytes)
	for i := 0; race.Enabled && i < len(words); i++ {
		text := raw.Bytes(t.At(int(words[i])))
		race.Read(text[:min(len(text), len(pivot)+bytes)])
	}
	if t.Arrays {
		t.arrayDigits(words, depth, bytes, rowBits)
	} else {
		// A call cannot be preempted, so it takes fewer rows the longer the pivot is.
		// A row that misses the cache takes as long as 256 bytes that do not.
		perCall := 1 << 12 >> (bits.Len32(uint32(d.PivotBytes/256)) & 7)
		rest := words
		for ; len(rest) > perCall; rest = rest[perCall:] {
			e.Rows.TextDigits.Call(rest[:perCall], t.Memory, raw.Bytes(pivot), t.Stride, depth, bytes, rowBits)
			kernel.Checkpoint()
		}
		e.Rows.TextDigits.Call(rest, t.Memory, raw.Bytes(pivot), t.Stride, depth, bytes, rowBits)
	}
	if t.Descending {
		scan.Encode(e.Words, words, keys.Codec[int64]{Flip: math.MaxInt64 &^ (int64(1)<<rowBits - 1)})
	}
}

// arrayDigits is the TextDigits kernel for arrays, which all have the same length.
func (t *Text) arrayDigits(words []int64, depth, bytes, rowBits int) {
	memory, stride := t.Memory, t.Stride
	if stride < 8 {
		for i, row := range words {
			words[i] = kernel.TextDigit(t.At(int(row)), "", depth, bytes)<<(rowBits&63) | row
		}
		return
	}
	// The load moves back if it would pass the end of the array.
	// One rotation then brings the bytes from depth on into place, and the mask drops any that it brings round.
	from := min(depth, stride-8)
	left := min(stride-depth, bytes+1)
	taken := min(left, bytes)
	rotation := 8*(depth-from+bytes) + 3 + rowBits
	mask := (int64(1)<<(8*taken) - 1) << (8*(bytes-taken) + 3 + rowBits)
	length := int64(left) << rowBits
	for i, row := range words {
		words[i] = int64(bits.RotateLeft64(arrayWord(memory, stride, row, from), rotation))&mask | length | row
	}
}

// SharedWithPivot returns the length of the prefix, past the depth, that rows with a value of a text digit share with the pivot.
// Rows whose digits lie between two values share at least as much as one of those does.
func (d *Digit) SharedWithPivot(value int64) int {
	if d.Descending {
		value = ^value
	}
	lead := int(value>>((8*d.Bytes+3)&63)) & (1<<(bits.Len32(uint32(2*d.PivotBytes))&31) - 1)
	return min(lead, 2*int(d.PivotBytes)-lead)
}

// Next returns how far the rows agree that have a value of the digit.
func (d *Digit) Next(value int64) Cursor {
	if d.Bytes == 0 {
		return d.Cursor
	}
	left := int32(value&7) ^ 7*int32(kernel.Bit(d.Descending))
	if left <= d.Bytes { // The text ended within the digit, so the rows tie in this key.
		return Cursor{Key: d.Key + 1}
	}
	return Cursor{Key: d.Key, Depth: d.Depth + d.SharedWithPivot(value) + int(d.Bytes)}
}
