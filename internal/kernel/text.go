package kernel

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/bsort/bsort/internal/platform/raw"
)

// TextDigit returns the digit of s from depth on. s agrees with the pivot in its first depth bytes, unless the pivot is shorter.
// Let m be the number of bytes that the pivot has past depth, and n the number of those that s shares.
// From the top, the digit holds these three numbers:
//
//   - If m > 0, how s compares with the pivot. That is 2m-n if s has the greater byte where they first differ, and otherwise n.
//   - The given number of bytes after those n, at most 6, padded with zeros.
//   - In three bits, how many bytes s had left, up to one more than were taken.
//     That tells "a" from "a\x00", and a string that ends here from one that goes on.
//
// Digits never reverse the order of two strings.
// The next digit starts after every byte that matched the pivot, so no byte is compared twice.
func TextDigit(s, pivot string, depth, bytes int) int64 {
	at, lead := depth, 0
	if len(pivot) > depth {
		at += CommonPrefix(s[depth:], pivot[depth:])
		lead = at - depth
		if at < min(len(s), len(pivot)) && s[at] > pivot[at] {
			lead = 2*(len(pivot)-depth) - lead
		}
	}
	return joinDigit(lead, Load8(s, at), len(s)-at, bytes)
}

func joinDigit(lead int, next uint64, left, bytes int) int64 {
	return (int64(lead)<<((8*bytes)&63)|int64(next>>((64-8*bytes)&63)))<<3 | int64(least(left, bytes+1))
}

// least is min without a branch. The compiler would use a branch for min wherever the result goes into an address.
func least(a, b int) int { return b + (a-b)&((a-b)>>63) }

// wordAt returns the eight bytes of s from i on, as a big-endian number.
// It is sound because its callers have checked that s is long enough.
//
//go:nocheckptr
func wordAt(s string, i int) uint64 {
	return binary.BigEndian.Uint64((*[8]byte)(unsafe.Add(unsafe.Pointer(unsafe.StringData(s)), i))[:])
}

// Load8 returns the eight bytes of s from depth on as a big-endian number, padded with zeros. It reads
// no byte outside s.
func Load8(s string, depth int) uint64 {
	var v uint64
	switch n := len(s); {
	case n >= 8:
		from := least(depth, n-8)
		return dropBytes(wordAt(s, from), depth-from)
	case n >= 4:
		v = uint64(binary.BigEndian.Uint32(raw.Bytes(s)))<<32 | uint64(binary.BigEndian.Uint32(raw.Bytes(s[n-4:])))<<((64-8*n)&63)
	case n > 0:
		v = uint64(s[0])<<56 | uint64(s[n/2])<<((56-8*(n/2))&63) | uint64(s[n-1])<<((64-8*n)&63)
	}
	return v << (8 * depth & 63)
}

// dropBytes shifts up to all eight bytes out of the top of v.
func dropBytes(v uint64, n int) uint64 { return v << (4 * n & 63) << (4 * n & 63) }

// CommonPrefix returns the length of the common prefix of a and b.
func CommonPrefix(a, b string) (n int) {
	limit := min(len(a), len(b))
	if limit < 8 {
		return min(bits.LeadingZeros64(Load8(a, 0)^Load8(b, 0))/8, limit)
	}
	for n+8 < limit && wordAt(a, n) == wordAt(b, n) {
		n += 8
	}
	n = min(n, limit-8) // the last word may overlap the one before
	return n + bits.LeadingZeros64(wordAt(a, n)^wordAt(b, n))/8
}

// textDigits is the Go twin of RowSet.TextDigits.
func textDigits(words []int64, elements, pivot []byte, stride, depth, bytes, rowBits int) {
	if len(pivot) <= depth {
		plainDigits(words, elements, stride, depth, bytes, rowBits)
		return
	}
	const blockRows = 64
	for start := 0; start < len(words); start += blockRows {
		block := words[start:min(start+blockRows, len(words))]
		touch(block, elements, stride, depth)
		pivotedDigits(block, elements, raw.String(pivot), stride, depth, bytes, rowBits)
	}
}

// touch reads the next byte of each row, in a loop so short that their cache misses overlap.
//
//go:noinline
func touch(rows []int64, elements []byte, stride, depth int) (sum byte) {
	for _, row := range rows {
		if s := raw.StringAt(elements, int(row)*stride); depth < len(s) {
			sum += s[depth] + s[least(depth+31, len(s)-1)]
		}
	}
	return sum
}

func plainDigits(words []int64, elements []byte, stride, depth, bytes, rowBits int) {
	for i, row := range words {
		s := raw.StringAt(elements, int(row)*stride)
		if from := least(depth, len(s)-8); from >= 0 { // the usual case needs no call
			words[i] = joinDigit(0, dropBytes(wordAt(s, from), depth-from), len(s)-depth, bytes)<<(rowBits&63) | row
		} else {
			words[i] = joinDigit(0, Load8(s, depth), len(s)-depth, bytes)<<(rowBits&63) | row
		}
	}
}

// pivotedDigits is textDigits where the pivot has bytes past depth.
// It compares two words at a time. Near the end of the shorter text, those words are moved back so that they end with it.
// So it seldom takes a branch on a row's bytes.
func pivotedDigits(words []int64, elements []byte, pivot string, stride, depth, bytes, rowBits int) {
	for i, row := range words {
		s := raw.StringAt(elements, int(row)*stride)
		last := least(len(s), len(pivot)) - 8
		if last < 0 {
			words[i] = TextDigit(s, pivot, depth, bytes)<<(rowBits&63) | row
			continue
		}
		at := depth
		if unsafe.StringData(s) == unsafe.StringData(pivot) { // Its bytes need not be compared.
			at = last
		}
		for at+8 < last && (wordAt(s, at)^wordAt(pivot, at))|(wordAt(s, at+8)^wordAt(pivot, at+8)) == 0 {
			at += 16
		}
		first, second := least(at, last), least(at+8, last)
		at = first + (second-first)&-Bit(wordAt(s, first) == wordAt(pivot, first))
		a, b := wordAt(s, at), wordAt(pivot, at)
		at = max(at+bits.LeadingZeros64(a^b)/8, depth) // the bytes before depth could have been overwritten
		lead, from := at-depth+2*(len(pivot)-at)&-Bit(a > b), least(at, len(s)-8)
		words[i] = joinDigit(lead, dropBytes(wordAt(s, from), at-from), len(s)-at, bytes)<<(rowBits&63) | row
	}
}

// classify is the Go twin of RowSet.Classify. Four searches go in step, so that they do not wait for each other.
func classify(numbers []uint8, words []int64, tree *Tree, leaves int) {
	child := func(node int, word int64) int { return 2*node + Bit(uint64(tree[node&(MaxLeaves-1)]) < uint64(word)) }
	for ; len(words) >= ClassifyStep; numbers, words = numbers[ClassifyStep:], words[ClassifyStep:] {
		a, b, c, d := 1, 1, 1, 1
		for w, x, y, z := words[0]|0xff, words[1]|0xff, words[2]|0xff, words[3]|0xff; a < leaves; {
			a = child(a, w)
			b = child(b, x)
			c = child(c, y)
			d = child(d, z)
		}
		numbers[3], numbers[2], numbers[1], numbers[0] = uint8(d-leaves), uint8(c-leaves), uint8(b-leaves), uint8(a-leaves)
	}
}
