package kernel

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// TextDigit returns the digit of s from depth on. From the top, it holds these numbers:
//
//   - Where s leaves a prefix, which may be empty: the length n that they share if s leaves it downwards
//     or not at all, and 2*len(prefix)-n if it leaves upwards.
//   - The given number of bytes after those n, at most 6, padded with zeros.
//   - In three bits, how many bytes s had left, up to one more than were taken. That tells "a" from
//     "a\x00", and a string that ends here from one that goes on.
//
// Digits never reverse the order of two strings, and every byte that is compared with the prefix is
// also passed. So no byte is read twice, however the lengths of the common prefixes are spread.
func TextDigit(s, prefix string, depth, bytes int) int64 {
	lead := 0
	if len(prefix) > 0 {
		shared, greater := CommonPrefix(s[depth:], prefix)
		lead, depth = shared+2*(len(prefix)-shared)&-Bit(greater), depth+shared
	}
	return (int64(lead)<<((8*bytes)&63)|int64(Load8(s, depth)>>((64-8*bytes)&63)))<<3 | int64(min(len(s)-depth, bytes+1))
}

func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

func wordAt(s string, i int) uint64 { return WordAt(unsafe.StringData(s), i) }

// WordAt returns the eight bytes that lie i past p, as a big-endian number.
//
//go:nocheckptr
func WordAt(p *byte, i int) uint64 {
	return binary.BigEndian.Uint64((*[8]byte)(unsafe.Add(unsafe.Pointer(p), i))[:])
}

// Load8 returns the eight bytes of s from depth on as a big-endian number, padded with zeros. It reads
// no byte outside s.
func Load8(s string, depth int) uint64 {
	var v uint64
	switch n := len(s); {
	case n >= 8:
		beyond := (depth + 8 - n) & ((n - 8 - depth) >> 63) // max(depth+8-n, 0), never as a branch
		return wordAt(s, depth-beyond) << (4 * beyond & 63) << (4 * beyond & 63)
	case n >= 4:
		v = uint64(binary.BigEndian.Uint32(bytesOf(s)))<<32 | uint64(binary.BigEndian.Uint32(bytesOf(s[n-4:])))<<((64-8*n)&63)
	case n > 0:
		v = uint64(s[0])<<56 | uint64(s[n/2])<<((56-8*(n/2))&63) | uint64(s[n-1])<<((64-8*n)&63)
	}
	return v << (8 * depth & 63)
}

// CommonPrefix returns the length of the common prefix of a and b, and whether both go on after it
// and a has the greater byte there.
func CommonPrefix(a, b string) (n int, greater bool) {
	const stride = 128 // bytes that the runtime compares faster than a loop of words does
	limit := min(len(a), len(b))
	var x, y uint64
	if limit < 8 {
		x, y = Load8(a[:limit], 0), Load8(b[:limit], 0)
	} else {
		for n+8 < limit && wordAt(a, n) == wordAt(b, n) {
			for n += 8; n%stride == 32 && n+stride < limit && a[n:n+stride] == b[n:n+stride]; {
				n += stride
			}
		}
		n = min(n, limit-8) // the last word may overlap the one before
		x, y = wordAt(a, n), wordAt(b, n)
	}
	return min(n+bits.LeadingZeros64(x^y)/8, limit), x > y
}

// textDigits is the Go twin of Set.TextDigits. T is a string for the first, and a byte for the second.
//
//go:nocheckptr
func textDigits[T string | byte](words []int64, elements, prefix []byte, stride, depth, bytes, rowBits int) {
	shared := unsafe.String(unsafe.SliceData(prefix), len(prefix))
	for i, row := range words {
		p := unsafe.Add(unsafe.Pointer(unsafe.SliceData(elements)), int(row)*stride)
		s := unsafe.String((*byte)(p), stride)
		if unsafe.Sizeof(*new(T)) > 1 {
			s = *(*string)(p)
		}
		if len(shared) == 0 && depth+8 <= len(s) { // the usual case needs no call
			words[i] = (int64(wordAt(s, depth)>>((64-8*bytes)&63))<<3|int64(bytes+1))<<(rowBits&63) | row
		} else {
			words[i] = TextDigit(s, shared, depth, bytes)<<(rowBits&63) | row
		}
	}
}
