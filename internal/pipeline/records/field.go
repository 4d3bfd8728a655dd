package records

import (
	"cmp"
	"math"
	"reflect"
	"strings"
	"time"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/scan"
)

// A kind is how the values of a key are ordered.
type kind uint8

const (
	integerKey kind = iota // or a bool
	floatKey
	arrayKey
	timeKey
	textKey // a string or a slice of bytes
	comparison
)

// A Field is one key of a record, and its direction.
//
// Every key but text is a series of limbs, each of which has a rank: a signed integer with the order
// and the ties of that limb. A number is one limb, and an array has one for each eight bytes. A time
// has three: the whole instant if that fits, its seconds, and its nanoseconds. Text has a rank only for its
// first eight bytes, which settles most comparisons.
type Field struct {
	access     accessor
	flip       int64 // is XORed into each rank
	size       uint8 // of a key
	limbs      uint8
	kind       kind
	descending bool
}

// An accessor is the part of a Field that depends on the types of the record and its key. A record is
// named by the address of the first, and by a row number in the bits of mask.
type accessor interface {
	// limbs stores a limb of each row's key. That is its rank without the flip, or a number's own bits.
	// If words is nil, the rows are the first len(out).
	limbs(f *Field, base unsafe.Pointer, words []int64, mask int64, limb int, out []int64)
	// texts stores each row's key in that row of a column.
	texts(base unsafe.Pointer, rows []int64, column []string)
	compare(f *Field, a, b unsafe.Pointer) int
}

// NewField returns the field for a key, whose type must be among those of bsort.Key.
func NewField[E, K any](key func(E) K, descending bool) Field {
	f := describe(reflect.TypeFor[K](), descending)
	f.access = keyFunc[E, K](key)
	return f
}

// NewComparison returns a field that only a function can order.
func NewComparison[E any](compare func(a, b E) int) Field {
	return Field{access: compareFunc[E](compare), kind: comparison}
}

func describe(t reflect.Type, descending bool) Field {
	f := Field{size: uint8(t.Size()), limbs: 1, flip: -int64(kernel.Bit(descending)), descending: descending}
	switch k := t.Kind(); {
	case k == reflect.String || k == reflect.Slice:
		f.kind = textKey
	case k == reflect.Array:
		f.kind, f.limbs = arrayKey, (f.size+7)/8
	case k == reflect.Struct:
		f.kind, f.limbs = timeKey, 3
	case k == reflect.Float32 || k == reflect.Float64:
		f.kind = floatKey
	case reflect.Uint <= k && k <= reflect.Uintptr:
		f.flip ^= math.MinInt64
	}
	return f
}

type keyFunc[E, K any] func(E) K

//go:nocheckptr
func (key keyFunc[E, K]) limbs(f *Field, base unsafe.Pointer, words []int64, mask int64, limb int, out []int64) {
	number := unsafe.Sizeof(*new(K)) <= 8 && f.isNumber()
	switch {
	case number && words == nil:
		x := unsafe.Slice((*E)(base), len(out))
		i := 0
		for ; i+8 <= len(x); i += 8 {
			key.eight((*[8]int64)(out[i:]), (*[8]E)(x[i:]))
		}
		for ; i < len(x); i++ {
			out[i] = bitsOf(key(x[i]))
		}
	case unsafe.Sizeof(*new(K)) == unsafe.Sizeof(time.Time{}) && f.kind == timeKey && limb == 0 && words == nil:
		for i := range out {
			v := key(*recordAt[E](base, int64(i)))
			t := (*time.Time)(unsafe.Pointer(&v))
			out[i] = instant(t.Unix(), t.Nanosecond())
		}
	default:
		for i := range out {
			row := int64(i)
			if words != nil {
				row = words[i] & mask
			}
			if v := key(*recordAt[E](base, row)); number {
				out[i] = bitsOf(v)
			} else {
				out[i] = f.limb(unsafe.Pointer(&v), limb)
			}
		}
	}
}

//go:nocheckptr
func recordAt[E any](base unsafe.Pointer, row int64) *E {
	return (*E)(unsafe.Add(base, uintptr(row)*unsafe.Sizeof(*new(E))))
}

// eight has no loop, whose state every call of key would make it reload.
func (key keyFunc[E, K]) eight(out *[8]int64, x *[8]E) {
	out[0] = bitsOf(key(x[0]))
	out[1] = bitsOf(key(x[1]))
	out[2] = bitsOf(key(x[2]))
	out[3] = bitsOf(key(x[3]))
	out[4] = bitsOf(key(x[4]))
	out[5] = bitsOf(key(x[5]))
	out[6] = bitsOf(key(x[6]))
	out[7] = bitsOf(key(x[7]))
}

//go:nocheckptr
func bitsOf[K any](number K) int64 { return bitsAt(unsafe.Pointer(&number), unsafe.Sizeof(number)) }

//go:nocheckptr
func (key keyFunc[E, K]) texts(base unsafe.Pointer, rows []int64, column []string) {
	for _, row := range rows {
		v := key(*recordAt[E](base, row))
		column[row] = *(*string)(unsafe.Pointer(&v))
	}
}

//go:nocheckptr
func (key keyFunc[E, K]) compare(f *Field, a, b unsafe.Pointer) int {
	x, y := key(*(*E)(a)), key(*(*E)(b))
	if size := unsafe.Sizeof(x); size <= 8 && f.kind == integerKey {
		return cmp.Compare(bitsAt(unsafe.Pointer(&x), size)^f.flip, bitsAt(unsafe.Pointer(&y), size)^f.flip)
	}
	return f.compareKeys(unsafe.Pointer(&x), unsafe.Pointer(&y))
}

type compareFunc[E any] func(a, b E) int

func (compareFunc[E]) limbs(_ *Field, _ unsafe.Pointer, _ []int64, _ int64, _ int, out []int64) {
	clear(out)
}

func (compareFunc[E]) texts(unsafe.Pointer, []int64, []string) {}

//go:nocheckptr
func (compare compareFunc[E]) compare(_ *Field, a, b unsafe.Pointer) int {
	return compare(*(*E)(a), *(*E)(b))
}

// bitsAt returns the bits of the number of a size at p, at the top of a word.
//
//go:nocheckptr
func bitsAt(p unsafe.Pointer, size uintptr) int64 {
	switch size {
	case 1:
		return int64(*(*uint8)(p)) << 56
	case 2:
		return int64(*(*uint16)(p)) << 48
	case 4:
		return int64(*(*uint32)(p)) << 32
	}
	return *(*int64)(p)
}

// floatRank returns the rank of a float whose bits are at the top of v.
func (f *Field) floatRank(v int64) int64 {
	if f.size == 4 {
		return rank(int32(v>>32), true, 0)
	}
	return rank(v, true, 0)
}

// limb returns the rank, without the flip, of a limb of the key at p. That is not an integer.
//
//go:nocheckptr
func (f *Field) limb(p unsafe.Pointer, limb int) int64 {
	switch f.kind {
	case floatKey:
		return f.floatRank(bitsAt(p, uintptr(f.size)))
	case arrayKey:
		return int64(kernel.Load8(unsafe.String((*byte)(p), f.size), 8*limb)) ^ math.MinInt64
	case textKey:
		return int64(kernel.Load8(*(*string)(p), 0)) ^ math.MinInt64
	}
	t := (*time.Time)(p)
	return [...]int64{instant(t.Unix(), t.Nanosecond()), t.Unix() - yearOne, int64(t.Nanosecond())}[limb]
}

// yearOne is the Unix second from which a time counts its own. Unlike Unix seconds, those never wrap around.
const yearOne = -62_135_596_800

// instant returns the rank of a time from 1698 to 2241, and the least or the greatest rank for any other.
func instant(unix int64, nanos int) int64 {
	const nanoBits = 30
	switch {
	case unix == unix<<nanoBits>>nanoBits:
		return unix<<nanoBits | int64(nanos)
	case unix-yearOne < -yearOne:
		return math.MinInt64
	}
	return math.MaxInt64
}

// endsAt reports whether keys tie if they do so in a number of limbs, of which the last lies within bounds.
func (f *Field) endsAt(limbs int, last refine.Bounds) bool {
	return limbs == int(f.limbs) || f.kind == timeKey && limbs == 1 && last.Lo > math.MinInt64 && last.Hi < math.MaxInt64
}

// compareKeys compares the keys at a and b, which are not integers.
//
//go:nocheckptr
func (f *Field) compareKeys(a, b unsafe.Pointer) (order int) {
	if f.descending {
		a, b = b, a
	}
	if f.kind == textKey {
		return strings.Compare(*(*string)(a), *(*string)(b))
	}
	for limb := 0; order == 0 && limb < int(f.limbs); limb++ {
		order = cmp.Compare(f.limb(a, limb), f.limb(b, limb))
	}
	return order
}

// ranks stores the rank of a limb of each row's key. If words is nil, the rows are the first len(out).
func (f *Field) ranks(k *kernel.Set[int64], base unsafe.Pointer, words []int64, mask int64, limb int, out []int64) {
	if f.access.limbs(f, base, words, mask, limb, out); f.kind == floatKey {
		for i, v := range out {
			out[i] = f.floatRank(v)
		}
	}
	if f.flip != 0 {
		scan.Encode(k, out, keys.Codec[int64]{Flip: f.flip})
	}
}

// isNumber reports whether a field's first rank is all there is to its key.
func (f *Field) isNumber() bool { return f.kind <= floatKey }

// Compare compares the records at a and b by each field in turn.
func Compare(fields []Field, a, b unsafe.Pointer) (order int) {
	for i := 0; order == 0 && i < len(fields); i++ {
		order = fields[i].access.compare(&fields[i], a, b)
	}
	return order
}
