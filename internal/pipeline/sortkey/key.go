package sortkey

import (
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
)

// A source is the way in which a key is read from a record.
type source uint8

const (
	// fromField loads the key at an offset in the record.
	fromField source = iota
	// fromFunc calls a function that returns the key, or that compares two records.
	fromFunc
	// fromAppend calls a function that appends the key to a buffer.
	fromAppend
)

// A Key is one key of a type of record.
//
// It is not generic, so the code that sorts by it is compiled once.
// Its functions find the records in an interface value, which holds a pointer to a slice of them.
type Key struct {
	Encoding
	source source
	// offset is that of a field within the record.
	offset uintptr
	// read stores the keys of the listed rows at out, or those from start to end if the list is nil.
	read func(records any, start, end int, list []int64, out unsafe.Pointer)
	// compare compares the keys of two rows.
	compare func(records any, a, b int) int
	// append appends the key of a row to dst.
	append func(records any, row int, dst []byte) []byte
}

// IsAppended reports whether the key is one that a function appends to a buffer.
func (k *Key) IsAppended() bool { return k.source == fromAppend }

// ColumnKey returns the key of a slice whose elements, of a class and a size, are their own keys.
func ColumnKey(class keys.Class, size int, descending bool) Key {
	return Key{Encoding: orderedEncoding(class, size, descending), source: fromField}
}

// newKey returns a key with no functions yet, for values of the type that a nil pointer has.
// It is not inlined, so that it is compiled once and not for each type of record.
//
//go:noinline
func newKey(from source, nilValue any, descending bool) *Key {
	return &Key{Encoding: encodingOf(reflect.TypeOf(nilValue).Elem(), descending), source: from}
}

// Func returns the list of one key, which a function returns. K must be among the types of bsort.Key.
//
// Its unsafe pointers are sound because each points to values of the type K, which the key's encoding was made for.
func Func[E, K any](key func(E) K, descending bool) *List[E] {
	k := newKey(fromFunc, (*K)(nil), descending)
	e := &k.Encoding
	k.read = func(records any, start, end int, list []int64, out unsafe.Pointer) {
		// The Reader passes room for blockKeys values, with pointers just where K has them.
		x, keys := *records.(*[]E), unsafe.Slice((*K)(out), end-start)
		if list == nil {
			Read(keys, x[start:end], key)
		}
		for i, row := range list {
			keys[i] = key(x[row])
		}
	}
	k.compare = func(records any, a, b int) int {
		x := *records.(*[]E)
		p, q := key(x[a]), key(x[b])
		if unsafe.Sizeof(p) == 8 && e.Kind == Integer {
			return e.compareWords(unsafe.Pointer(&p), unsafe.Pointer(&q))
		}
		return e.compare(unsafe.Pointer(&p), unsafe.Pointer(&q))
	}
	compare := func(a, b E) int {
		p, q := key(a), key(b)
		switch { // The commonest keys are compared without a further call.
		case unsafe.Sizeof(p) == 8 && e.Kind == Integer:
			return e.compareWords(unsafe.Pointer(&p), unsafe.Pointer(&q))
		case unsafe.Sizeof(p) == unsafe.Sizeof("") && e.Kind == Text:
			return e.compareTexts(unsafe.Pointer(&p), unsafe.Pointer(&q))
		}
		return e.compare(unsafe.Pointer(&p), unsafe.Pointer(&q))
	}
	ranks := func(x []E) (ranks [MaxShort]int64, last bool) {
		if unsafe.Sizeof(*new(K)) == 8 && e.Kind == Integer { // This saves a call and a buffer for the commonest keys.
			Read(unsafe.Slice((*K)(unsafe.Pointer(&ranks)), MaxShort), x, key)
			for i := range x {
				ranks[i] ^= e.flip
			}
			return ranks, true
		}
		var keys [MaxShort]K
		Read(keys[:], x, key)
		last = e.ranks(columnOf(keys[:]), 0, ranks[:len(x)])
		return ranks, last
	}
	return listOf(k, typedKey[E]{compare: compare, ranks: ranks})
}

// Read stores the key of each element of x, from first to last.
func Read[E, K any](keys []K, x []E, key func(E) K) {
	// The processor fetches ahead of a load that moves in steps, but not if those are as long as eight large records.
	const minLargeBytes = 128
	i := 0
	for ; unsafe.Sizeof(x[0]) < minLargeBytes && i+8 <= len(x); i += 8 {
		readEight((*[8]K)(keys[i:]), (*[8]E)(x[i:]), key)
	}
	for ; i < len(x); i++ {
		keys[i] = key(x[i])
	}
}

// readEight has no loop, whose state would have to be reloaded after every call.
// So the processor knows the address of each record early, and can fetch it ahead.
func readEight[E, K any](keys *[8]K, x *[8]E, key func(E) K) {
	// The compiler copies an argument twice, in pieces of 16 bytes.
	// If those overlap, the second copy has to wait for the first. From the stack, it copies only once.
	if size := unsafe.Sizeof(x[0]); size > 16 && size%16 != 0 {
		local := *x
		keys[0] = key(local[0])
		keys[1] = key(local[1])
		keys[2] = key(local[2])
		keys[3] = key(local[3])
		keys[4] = key(local[4])
		keys[5] = key(local[5])
		keys[6] = key(local[6])
		keys[7] = key(local[7])
		return
	}
	keys[0] = key(x[0])
	keys[1] = key(x[1])
	keys[2] = key(x[2])
	keys[3] = key(x[3])
	keys[4] = key(x[4])
	keys[5] = key(x[5])
	keys[6] = key(x[6])
	keys[7] = key(x[7])
}

// Field returns the list of one key, which is the field whose address a function returns.
// K must be among the types of bsort.Key.
//
// It panics, in the name of the exported constructor, unless that address lies within a record that is zero.
func Field[E, K any](constructor string, field func(*E) *K, descending bool) *List[E] {
	offsetIn := func(record *E) uintptr {
		address := field(record)
		// No call, at which a stack could move, lies between these two conversions.
		return uintptr(unsafe.Pointer(address)) - uintptr(unsafe.Pointer(record))
	}
	offset := checkedOffset(constructor, unsafe.Sizeof(*new(E)), unsafe.Sizeof(*new(K)), func() uintptr { return offsetIn(new(E)) })
	k := newKey(fromField, (*K)(nil), descending)
	k.offset = offset
	list := listOf(k, typedKey[E]{offsetIn: offsetIn})
	list.HasFields = true
	return list
}

// checkedOffset returns the result of find if a key at that offset lies wholly inside a record, and otherwise panics.
func checkedOffset(constructor string, recordSize, keySize uintptr, find func() uintptr) uintptr {
	offset, panicked := try(find)
	switch {
	case panicked != nil:
		panic(FieldMisuse(constructor, fmt.Sprintf("panicked on a zero value (%v)", panicked)))
	case keySize > recordSize || offset > recordSize-keySize:
		panic(FieldMisuse(constructor, "returned an address that is not inside the record"))
	}
	return offset
}

func try(f func() uintptr) (result uintptr, panicked any) {
	defer func() { panicked = recover() }()
	return f(), nil
}

// FieldMisuse returns the message for a panic about the function that was passed to AscField or DescField.
func FieldMisuse(caller, problem string) string {
	return "bsort." + caller + ": field " + problem + "; for a key that is not one fixed field, use Asc or Desc"
}

// Compared returns the list of one key that only a function can order.
func Compared[E any](compare func(a, b E) int) *List[E] {
	k := &Key{Encoding: Encoding{Kind: Comparison}, source: fromFunc}
	k.compare = func(records any, a, b int) int {
		x := *records.(*[]E)
		return compare(x[a], x[b])
	}
	return listOf(k, typedKey[E]{compare: compare})
}

// Appended returns the list of one key, which is the bytes that a function appends.
func Appended[E any](key func(dst []byte, e E) []byte, descending bool) *List[E] {
	k := newKey(fromAppend, (*string)(nil), descending)
	k.append = func(records any, row int, dst []byte) []byte { return key(dst, (*records.(*[]E))[row]) }
	sign := 1 - 2*kernel.Bit(descending)
	compare := func(a, b E) int {
		buffer := borrowKeyBuffer()
		p := buffer.keep(key(buffer.spare(), a))
		q := buffer.keep(key(buffer.spare(), b))
		order := sign * strings.Compare(p, q)
		buffer.release()
		return order
	}
	return listOf(k, typedKey[E]{compare: compare})
}
