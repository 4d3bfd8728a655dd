package presorted

import (
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/scan"
)

// Common returns the value that most of x seems to have, if there is one. x has
// at least 16 elements.
func Common[K keys.Key](x []K) (value K, ok bool) {
	stride := len(x) / 8
	if value = x[stride]; value != x[4*stride] {
		value = x[7*stride]
	}
	same := 0
	for i := range 8 {
		same += kernel.Bit(x[i*stride+stride/2] == value)
	}
	return value, same >= 6
}

// Surround finishes a slice whose last n elements are in order and whose others
// are all value.
func Surround[K keys.Key](k *kernel.Set[K], x []K, n int, value K, c keys.Codec[K]) {
	others, key := x[len(x)-n:], c.Encode(value)
	if n == 0 || c.Encode(others[0]) > key { // as with zeros among counts
		return
	}
	below := sort.Search(n, func(i int) bool { return c.Encode(others[i]) >= key })
	scan.MoveDown(x, others[:below])
	left := x[max(below, len(x)-n) : len(x)-n+below]
	scan.Fill(k, left, len(left), value)
}
