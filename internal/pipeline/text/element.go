package text

import "unsafe"

// An Element is sorted as its bytes are.
type Element interface {
	string | []byte | [4]byte | [6]byte | [8]byte | [12]byte | [16]byte | [20]byte | [24]byte | [28]byte | [32]byte | [48]byte | [64]byte
}

// isArray reports whether E is an array, which is the only Element that has the alignment of a byte.
func isArray[E Element]() bool { return unsafe.Alignof(*new(E)) == 1 }

// textOf returns the bytes of an element, for use before the element next changes.
// It is sound because an array is its own bytes, and a slice starts as a string does.
//
//go:nocheckptr
func textOf[E Element](p *E) string {
	if unsafe.Alignof(*p) == 1 {
		return unsafe.String((*byte)(unsafe.Pointer(p)), unsafe.Sizeof(*p))
	}
	return *(*string)(unsafe.Pointer(p))
}
