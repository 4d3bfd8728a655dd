// Package raw holds the library's unsafe views of memory.
//
// Here and in package keys, small generic functions do not call one another:
// even inlined, such a call leaves a load and a nil check in the caller's loop.
//
// Under -asan and -d=checkptr=2, converting a pointer to unsafe.Pointer moves its target
// to the heap. A header there could hold a hidden pointer to a stack that has since moved,
// so every function that converts is marked go:nocheckptr.
package raw

import "unsafe"

// Size returns the size of a T in bytes.
func Size[T any]() int { return int(unsafe.Sizeof(*new(T))) }

// A header is a slice. Making one spares the overflow checks of unsafe.Slice.
type header struct {
	data     unsafe.Pointer
	len, cap uintptr
}

// View returns x's memory as a slice of as many To as fit. Pointers may be read or
// written only through a type that has them in the same places as the memory's own.
//
//go:nocheckptr
func View[To, From any](x []From) []To {
	n := uintptr(len(x))
	if from, to := unsafe.Sizeof(x[0]), unsafe.Sizeof(*new(To)); from != to {
		n = n * from / to
	}
	return *(*[]To)(unsafe.Pointer(&header{unsafe.Pointer(unsafe.SliceData(x)), n, n}))
}

// At returns &x[i] without checking i, for loops whose indices are in range by
// construction.
//
//go:nocheckptr
func At[T any](x []T, i int) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(x)), i*int(unsafe.Sizeof(x[0]))))
}

// HidePointer returns p, untraceably for escape analysis. Kernels are called
// through function values, which would otherwise move every caller's array to the
// heap. The result must not be stored on the heap or reach another goroutine.
//
//go:nosplit
//go:nocheckptr
func HidePointer[T any](p *T) *T { return (*T)(pointer(uintptr(unsafe.Pointer(p)))) }

// pointer must convert the address, as the runtime's own noescape does. Were its bits only
// read as a pointer, the compiler could keep it as a number, which a moving stack leaves
// behind. The type parameter spares the warning that go vet gives any such conversion.
//
//go:nosplit
//go:nocheckptr
func pointer[U uintptr](address U) unsafe.Pointer { return unsafe.Pointer(address) }

// Hide is HidePointer for a slice.
//
//go:nocheckptr
func Hide[T any](x []T) []T {
	n := uintptr(len(x))
	return *(*[]T)(unsafe.Pointer(&header{unsafe.Pointer(HidePointer(unsafe.SliceData(x))), n, n}))
}

// Address returns where p points, as a number.
//
//go:nocheckptr
func Address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

// Overlap reports whether a and b share memory.
func Overlap[A, B any](a []A, b []B) bool {
	startA, startB := Address(unsafe.SliceData(a)), Address(unsafe.SliceData(b))
	return len(a) > 0 && len(b) > 0 &&
		startA < startB+uintptr(len(b)*Size[B]()) && startB < startA+uintptr(len(a)*Size[A]())
}

// never is false, which the compiler cannot know.
var never bool

//lint:ignore U1000 Only escape analysis reads it.
var sink any

// Escape makes escape analysis put what p points to on the heap.
func Escape[T any](p *T) {
	if never {
		sink = p
	}
}

// MarkWritten shows escape analysis a write to x.
// Without one, the compiler lets []byte(s) share the memory of s.
func MarkWritten[T any](x []T) {
	if never {
		clear(x)
	}
}

// EscapeContents makes escape analysis put on the heap whatever the elements of x point to, but not x
// itself. Elements that are reached through a hidden pointer may then be stored anywhere.
func EscapeContents[T any](x []T) {
	if never {
		sink = x[0]
	}
}
