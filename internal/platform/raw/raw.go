// Package raw holds the library's general unsafe views of memory.
//
// None of them hides a pointer: escape analysis follows each from its argument to its result.
//
// Here and in package keys, small generic functions do not call one another.
// Even inlined, such a call leaves a load and a nil check in the caller's loop.
//
// The go:nocheckptr directives keep -asan and -d=checkptr=2 from allocating at every conversion.
package raw

import "unsafe"

// Size returns the size of a T in bytes.
func Size[T any]() int { return int(unsafe.Sizeof(*new(T))) }

// A header has the layout of a slice. Making one spares the overflow checks of unsafe.Slice.
type header struct {
	data     unsafe.Pointer
	len, cap uintptr
}

// View returns the memory of x as a slice of as many To as fit.
//
// Neither From nor To may hold pointers, and the memory must be aligned for To.
// It is then sound because the result lies within x, and the collector has no interest in its contents.
//
//go:nocheckptr
func View[To, From any](x []From) []To {
	n := uintptr(len(x))
	if from, to := unsafe.Sizeof(x[0]), unsafe.Sizeof(*new(To)); from != to {
		n = n * from / to
	}
	return *(*[]To)(unsafe.Pointer(&header{data: unsafe.Pointer(unsafe.SliceData(x)), len: n, cap: n}))
}

// Retype returns x as a slice of To, for elements that may hold pointers.
//
// To must have the same underlying type as From, or be a slice or an array of the same bytes.
// It is then sound because every store through the result has the write barriers that the memory needs.
//
//go:nocheckptr
func Retype[To, From any](x []From) []To { return *(*[]To)(unsafe.Pointer(&x)) }

// Memory returns the bytes of x, whose elements may hold pointers.
//
// The result must never be written, because that would bypass the collector's write barrier.
// Reading is sound because the result lies within x, and keeps it alive.
//
//go:nocheckptr
func Memory[T any](x []T) []byte {
	n := uintptr(len(x)) * unsafe.Sizeof(x[0])
	return *(*[]byte)(unsafe.Pointer(&header{data: unsafe.Pointer(unsafe.SliceData(x)), len: n, cap: n}))
}

// StringAt returns the string at an offset in the result of Memory.
//
// A string or a slice of bytes must start there.
// It is then sound because both start with an address and a length.
//
//go:nocheckptr
func StringAt(memory []byte, offset int) string {
	return *(*string)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(memory)), offset))
}

// String returns b as a string, without a copy.
// It is sound for as long as the string is used only to read what b holds at that time.
func String(b []byte) string { return *(*string)(unsafe.Pointer(&b)) }

// Bytes returns the bytes of s, without a copy. It is sound if the result is never written.
//
//go:nocheckptr
func Bytes(s string) []byte {
	n := uintptr(len(s))
	return *(*[]byte)(unsafe.Pointer(&header{data: unsafe.Pointer(unsafe.StringData(s)), len: n, cap: n}))
}

// Identical reports whether a and b have the same address and length. It reads none of their bytes.
func Identical(a, b string) bool {
	return unsafe.StringData(a) == unsafe.StringData(b) && len(a) == len(b)
}

// At returns &x[i] without checking i.
// It is sound in loops whose indices are in range whatever the keys are.
//
//go:nocheckptr
func At[T any](x []T, i int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(x)), i*int(unsafe.Sizeof(x[0]))))
}

// WordAt returns the eight bytes at an offset in b, without checking it.
// It is sound if they lie within b.
//
//go:nocheckptr
func WordAt(b []byte, offset int) *[8]byte {
	return (*[8]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), offset))
}

// Address returns where p points, as a number.
// It is sound because the number never becomes a pointer again.
//
//go:nocheckptr
func Address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

// Overlap reports whether a and b share memory.
//
// It takes both addresses with no call in between, at which a stack could move.
//
//go:nocheckptr
func Overlap[A, B any](a []A, b []B) bool {
	startA := uintptr(unsafe.Pointer(unsafe.SliceData(a)))
	startB := uintptr(unsafe.Pointer(unsafe.SliceData(b)))
	endA := startA + uintptr(len(a))*unsafe.Sizeof(a[0])
	endB := startB + uintptr(len(b))*unsafe.Sizeof(b[0])
	return len(a) > 0 && len(b) > 0 && startA < endB && startB < endA
}
