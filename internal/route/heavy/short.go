package heavy

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

// CommonValue returns an element of x, and reports whether it seems worth setting apart:
// most elements are copies of it, or all the others are one value too.
// It stands in for a sample in a short slice, and takes one predictable branch if that has few ties.
func CommonValue[K keys.Key](x []K) (value K, ok bool) {
	const probes, most = 10, 7
	first, middle, last := x[0], x[len(x)/2], x[len(x)-1]
	if kernel.Bit(first == middle)|kernel.Bit(middle == last)|kernel.Bit(first == last) == 0 {
		return 0, false
	}
	value = max(min(first, middle), min(max(first, middle), last))
	step := len(x) / probes
	copies := 0
	// The elements that are not copies are all one value if they have the same bits in common as in total.
	common, total := K(-1), K(0)
	for i := range probes {
		v := *raw.At(x, i*step+step/3)
		isCopy := kernel.Bit(v == value)
		copies += isCopy
		common &= v | K(-isCopy)
		total |= v &^ K(-isCopy)
	}
	return value, kernel.Bit(copies >= most)|kernel.Bit(common == total) != 0
}

// SortAround sorts a short x in the order of c, where value is a common element.
// It moves the other elements to x[start:], and has sortRest sort those unless they are all equal.
func SortAround[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], value K, sortRest func(start int)) {
	start := copiesToFront(k, x, value)
	rest, key := x[start:], c.Encode(value)
	if len(rest) == 0 {
		return
	}
	if !scan.SeemsEqual(rest) || scan.Ascending(k, rest, c) < len(rest) {
		sortRest(start)
	}
	if c.Encode(rest[0]) > key {
		return
	}
	if c.Encode(rest[len(rest)-1]) > key {
		rest = rest[:scan.UpperBound(rest, key, c)]
	}
	below := copy(x, rest)
	scan.Fill(k, x[max(below, start):start+below], min(below, start), value)
}
