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
	var zero E
	if unsafe.Sizeof(zero) == unsafe.Sizeof("") && reflect.TypeFor[E]().Kind() == reflect.String {
		return String
	}
	// Reflection costs as much as a short sort. With every bit set, a float is
	// a NaN and a signed integer is negative.
	ones := ^uint64(0)
	switch v := *(*E)(unsafe.Pointer(&ones)); {
	case v < zero:
		return Signed
	case v > zero:
		return Unsigned
	}
	return Float
}
