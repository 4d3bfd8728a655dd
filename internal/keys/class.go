package keys

import (
	"cmp"
	"reflect"
	"unsafe"
)

// A Class is what a type's bits mean.
type Class uint8

const (
	Signed Class = iota
	Unsigned
	Float
	String
)

// ClassOf returns the class of E's underlying type.
func ClassOf[E cmp.Ordered]() Class {
	if IsString[E]() {
		return String
	}
	return NumberClass[E]()
}

// IsString reports whether E's underlying type is string.
func IsString[E cmp.Ordered]() bool {
	// Only where a string is as small as a number does it take reflection.
	if unsafe.Sizeof("") > 8 {
		return unsafe.Sizeof(*new(E)) > 8
	}
	return reflect.TypeFor[E]().Kind() == reflect.String
}

// NumberClass is ClassOf for a type that is not a string, and cheap enough for
// the shortest sort: with every bit set, a float is a NaN and a signed integer
// is negative.
//
// The cast is sound because a number has at most eight bytes, and any bits are a valid number.
//
//go:nocheckptr
func NumberClass[E cmp.Ordered]() Class {
	var zero E
	ones := ^uint64(0)
	switch v := *(*E)(unsafe.Pointer(&ones)); {
	case v < zero:
		return Signed
	case v > zero:
		return Unsigned
	}
	return Float
}
