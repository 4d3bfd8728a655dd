package reference

import (
	"reflect"

	"github.com/bsort/bsort/internal/platform/raw"
)

// A Number is any integer or float.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 |
		~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr |
		~float32 | ~float64
}

// Sort sorts a slice of Go numbers with the algorithm for their kind.
func Sort[E Number](x []E, asc bool) {
	switch raw.Size[E]() {
	case 1:
		sortAs[uint8](x, asc)
	case 2:
		sortAs[uint16](x, asc)
	case 4:
		sortAs[uint32](x, asc)
	default:
		sortAs[uint64](x, asc)
	}
}

func sortAs[W Word, E Number](x []E, asc bool) {
	a, t := raw.View[W](x), reflect.TypeFor[E]()
	switch {
	case t.Kind() == reflect.Float32:
		Float(a, 32, 23, asc)
	case t.Kind() == reflect.Float64:
		Float(a, 64, 52, asc)
	case reflect.Zero(t).CanInt():
		Signed(a, t.Bits(), asc)
	default:
		Unsigned(a, t.Bits(), asc)
	}
}
