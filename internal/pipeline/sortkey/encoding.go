// Package sortkey describes the keys of records, and reads and compares them.
//
// A key that is not text is a series of limbs, which are compared in turn.
// Each limb has a rank: a signed integer with the order and the ties of that limb.
//
//	kind      limbs
//	integer   one: its bits at the top of a word, with the sign bit flipped if it is unsigned
//	bool      one, as for a byte
//	float     one: its magnitude with its sign, so that both zeros tie; all NaNs tie below -Inf
//	array     one for each eight bytes, big-endian and padded with zeros
//	time      three: the whole instant if that fits, then the seconds, then the nanoseconds
//
// Text is ordered byte by byte. Its first eight bytes serve as a rank that settles most comparisons.
// Descending order complements every rank.
package sortkey

import (
	"bytes"
	"cmp"
	"math"
	"reflect"
	"strings"
	"time"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
)

// A Kind is how the values of a key are ordered.
type Kind uint8

const (
	Integer Kind = iota // or a bool
	Float
	Array
	Time
	Text       // a string or a slice of bytes
	Comparison // no value at all, only a function that compares two records
)

// An Encoding is the type of a key, and its direction.
//
// Its methods take the addresses of keys as unsafe pointers, so that they are compiled only once.
// Their casts are sound because each caller passes a value of the type that the Encoding was made for.
type Encoding struct {
	// flip is XORed into each rank.
	flip int64
	// size is that of a value in bytes.
	size       uint8
	Kind       Kind
	Descending bool
}

// encodingOf returns the encoding of a type that is among those of bsort.Key.
func encodingOf(t reflect.Type, descending bool) Encoding {
	e := Encoding{flip: -int64(kernel.Bit(descending)), size: uint8(t.Size()), Descending: descending}
	switch kind := t.Kind(); {
	case kind == reflect.String || kind == reflect.Slice:
		e.Kind = Text
	case kind == reflect.Array:
		e.Kind = Array
	case kind == reflect.Struct:
		e.Kind = Time
	case kind == reflect.Float32 || kind == reflect.Float64:
		e.Kind = Float
	case reflect.Uint <= kind && kind <= reflect.Uintptr:
		e.flip ^= math.MinInt64
	}
	return e
}

// orderedEncoding returns the encoding of an ordered type of a class and a size. It needs no reflection.
func orderedEncoding(class keys.Class, size int, descending bool) Encoding {
	e := Encoding{flip: -int64(kernel.Bit(descending)), size: uint8(size), Descending: descending}
	switch class {
	case keys.String:
		e.Kind = Text
	case keys.Float:
		e.Kind = Float
	case keys.Unsigned:
		e.flip ^= math.MinInt64
	}
	return e
}

// HasLimbs reports whether ranks say all there is to say about the key.
func (e *Encoding) HasLimbs() bool { return e.Kind != Text && e.Kind != Comparison }

// isWord reports whether the key is an integer of 64 bits, whose rank is just its XOR with flip.
func (e *Encoding) isWord() bool { return e.Kind == Integer && e.size == 8 }

// ranks stores the rank of one limb for the first len(out) keys of a column.
// It reports whether that limb is the last, so that keys which tie in it and in those before are equal.
func (e *Encoding) ranks(keys column, limb int, out []int64) (last bool) {
	flip, size := e.flip, uintptr(e.size)
	switch {
	case e.isWord():
		for i := range out {
			out[i] = *(*int64)(keys.at(i)) ^ flip
		}
	case e.Kind == Integer:
		for i := range out {
			out[i] = topBits(keys.at(i), size) ^ flip
		}
	case e.Kind == Float:
		for i := range out {
			out[i] = floatRank(topBits(keys.at(i), size), size) ^ flip
		}
	case e.Kind == Array:
		for i := range out {
			out[i] = textRank(unsafe.String((*byte)(keys.at(i)), size), 8*limb) ^ flip
		}
		return 8*(limb+1) >= int(size)
	case e.Kind == Time:
		return timeRanks(keys, limb, flip, out)
	default:
		for i := range out {
			out[i] = textRank(*(*string)(keys.at(i)), 0) ^ flip
		}
		return false
	}
	return true
}

// topBits returns the bits of the number at p, at the top of a word.
func topBits(p unsafe.Pointer, size uintptr) int64 {
	switch size {
	case 8:
		return *(*int64)(p)
	case 4:
		return int64(*(*uint32)(p)) << 32
	case 2:
		return int64(*(*uint16)(p)) << 48
	}
	return int64(*(*uint8)(p)) << 56
}

// floatRank returns the rank of a float whose bits are at the top of v.
func floatRank(v int64, size uintptr) int64 {
	infinity, step := int64(0x7ff)<<52, int64(1)
	if size == 4 {
		infinity, step = 0xff<<55, 1<<32
	}
	magnitude, sign := v&math.MaxInt64, v>>63
	if magnitude > infinity {
		magnitude, sign = infinity+step, -1
	}
	return (magnitude ^ sign) - sign
}

// textRank returns the rank of the eight bytes of s from an offset on.
func textRank(s string, offset int) int64 { return int64(kernel.Load8(s, offset)) ^ math.MinInt64 }

const (
	// yearOne is the Unix second from which a time counts its own seconds. Unlike Unix seconds, those never wrap around.
	yearOne = -62_135_596_800
	// nanoBits hold the nanoseconds of a second.
	nanoBits = 30
)

// timeRanks is Encoding.ranks for times.
// The first limb holds the whole instant of a time from 1698 to 2241.
// Any other time has the least or the greatest rank there, and needs the other two limbs.
func timeRanks(times column, limb int, flip int64, out []int64) (last bool) {
	last = limb != 1
	for i := range out {
		t := (*time.Time)(times.at(i))
		unix, nanos := t.Unix(), int64(t.Nanosecond())
		var rank int64
		switch {
		case limb == 0 && unix == unix<<nanoBits>>nanoBits && unix != -1<<(63-nanoBits):
			rank = unix<<nanoBits | nanos
		case limb == 0 && unix-yearOne < -yearOne:
			rank, last = math.MinInt64, false
		case limb == 0:
			rank, last = math.MaxInt64, false
		case limb == 1:
			rank = unix - yearOne
		default:
			rank = nanos
		}
		out[i] = rank ^ flip
	}
	return last
}

// compare compares the keys at a and b.
func (e *Encoding) compare(a, b unsafe.Pointer) int {
	size := uintptr(e.size)
	if e.Kind == Integer {
		return compareRanks(topBits(a, size)^e.flip, topBits(b, size)^e.flip)
	}
	if e.Descending {
		a, b = b, a
	}
	switch e.Kind {
	case Text:
		return strings.Compare(*(*string)(a), *(*string)(b))
	case Time:
		s, t := (*time.Time)(a), (*time.Time)(b)
		if s.Unix() != t.Unix() {
			return compareRanks(s.Unix()-yearOne, t.Unix()-yearOne)
		}
		return cmp.Compare(s.Nanosecond(), t.Nanosecond())
	case Float:
		return compareRanks(floatRank(topBits(a, size), size), floatRank(topBits(b, size), size))
	}
	return bytes.Compare(unsafe.Slice((*byte)(a), size), unsafe.Slice((*byte)(b), size))
}

// compareWords is compare for a key for which isWord holds.
func (e *Encoding) compareWords(a, b unsafe.Pointer) int {
	return compareRanks(*(*int64)(a)^e.flip, *(*int64)(b)^e.flip)
}

// compareTexts is compare for text. For text, flip is -1 if the order descends, and otherwise 0.
func (e *Encoding) compareTexts(a, b unsafe.Pointer) int {
	return strings.Compare(*(*string)(a), *(*string)(b)) * int(e.flip|1)
}

// compareRanks is cmp.Compare without a branch.
func compareRanks(a, b int64) int { return kernel.Bit(a > b) - kernel.Bit(a < b) }
