package presorted

import (
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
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

// OnlyOther returns the value besides the common one, if x seems to have just two, as
// a column of flags does. It asks the first few descents.
func OnlyOther[K keys.Key](k *kernel.Set[K], x []K, common K) (other K, ok bool) {
	for i := range tuning.FlagDescents {
		run := scan.Ascending(k, x, keys.Codec[K]{})
		if run == len(x) {
			return 0, false
		}
		v := x[run-1] ^ x[run] ^ common // the one, if the other is common
		if i > 0 && v != other {
			return 0, false
		}
		other, x = v, x[run:]
	}
	return other, other != common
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
