package compilertest

import (
	"strings"
	"testing"
	"unsafe"

	"github.com/bsort/bsort"
)

func self(b byte) byte { return b }

var byValue = bsort.Asc(self)

func backwards(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = n - 1 - i
	}
	return order
}

// viewAs returns the bytes of b as elements of another type.
// It is sound because the element types here hold no pointers.
//
//go:nocheckptr
func viewAs[E any](b []byte) []E {
	return unsafe.Slice((*E)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/int(unsafe.Sizeof(*new(E))))
}

// writers convert a string to bytes, and pass those to a function that writes.
// Each makes a direct call, because the compiler must be able to follow the slice.
var writers = map[string]func(s string){
	"Sort":                     func(s string) { bsort.Sort([]byte(s)) },
	"Sort on int16":            func(s string) { bsort.Sort(viewAs[int16]([]byte(s))) },
	"Sort on uint32":           func(s string) { bsort.Sort(viewAs[uint32]([]byte(s))) },
	"Sort on int64":            func(s string) { bsort.Sort(viewAs[int64]([]byte(s))) },
	"SortDescending":           func(s string) { bsort.SortDescending([]byte(s)) },
	"SortTotalOrder":           func(s string) { bsort.SortTotalOrder(viewAs[float32]([]byte(s))) },
	"SortTotalOrderDescending": func(s string) { bsort.SortTotalOrderDescending(viewAs[float64]([]byte(s))) },
	"SortParallel":             func(s string) { bsort.SortParallel([]byte(s), 2) },
	"Select":                   func(s string) { bsort.Select([]byte(s), 3) },
	"PartialSort":              func(s string) { bsort.PartialSort([]byte(s), 3) },
	"PartialSortDescending":    func(s string) { bsort.PartialSortDescending([]byte(s), 3) },
	"SortBytes":                func(s string) { bsort.SortBytes(viewAs[[4]byte]([]byte(s))) },
	"Permute":                  func(s string) { bsort.Permute([]byte(s), backwards(len(s))) },
	"SortPairs, the keys":      func(s string) { bsort.SortPairs([]byte(s), make([]int, len(s))) },
	"SortPairs, the values":    func(s string) { bsort.SortPairs(backwards(len(s)), []byte(s)) },
	"SortPairsDescending":      func(s string) { bsort.SortPairsDescending([]byte(s), []byte(s)) },
	"SortByKey":                func(s string) { bsort.SortByKey([]byte(s), self) },
	"SortByKeyDescending":      func(s string) { bsort.SortByKeyDescending([]byte(s), self) },
	"Order.Sort":               func(s string) { byValue.Sort([]byte(s)) },
	"Order.Sort by a field":    func(s string) { bsort.AscField(func(b *byte) *byte { return b }).Sort([]byte(s)) },
	"Order.PartialSort":        func(s string) { byValue.PartialSort([]byte(s), 3) },
	"Order.SortParallel":       func(s string) { byValue.SortParallel([]byte(s), 2) },
}

// TestStringsStayUnchanged relies on an optimization: []byte(s) shares the memory of s if the compiler sees no write.
func TestStringsStayUnchanged(t *testing.T) {
	const text = "listen, silent, enlist, inlets, "
	for name, write := range writers {
		for _, copies := range []int{1, 5, 400} {
			s := strings.Clone(strings.Repeat(text, copies))
			write(s)
			if s != strings.Repeat(text, copies) {
				t.Errorf("%s overwrote a string of %d bytes", name, len(s))
			}
		}
	}
}
