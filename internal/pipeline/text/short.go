package text

import "github.com/bsort/bsort/internal/kernel"

// MaxShort elements are quicker to sort by insertion than by their digits.
const MaxShort = 16

// SortShort sorts up to MaxShort elements by insertion, in ascending order. If they are in order, it only reads them.
func SortShort[E Element](x []E) {
	if kernel.Load8(textOf(&x[0]), 0)>>32 == kernel.Load8(textOf(&x[len(x)-1]), 0)>>32 {
		// The elements seem to share a prefix, so their first bytes would settle nothing.
		for next := 1; next < len(x); next++ {
			for i := next; i > 0 && textOf(&x[i]) < textOf(&x[i-1]); i-- {
				x[i], x[i-1] = x[i-1], x[i]
			}
		}
		return
	}
	var heads [MaxShort]uint64
	for next := range x {
		v, i := x[next], next
		head := kernel.Load8(textOf(&v), 0)
		for ; i > 0 && head <= heads[i-1] && (head < heads[i-1] || textOf(&v) < textOf(&x[i-1])); i-- {
			x[i], heads[i] = x[i-1], heads[i-1]
		}
		heads[i] = head
		if i < next {
			x[i] = v
		}
	}
}
