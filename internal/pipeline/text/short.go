package text

import "github.com/bsort/bsort/internal/kernel"

// MaxShort elements are quicker to sort by insertion than by their digits.
const MaxShort = 16

// minHeads elements are worth keeping the first bytes of each beside it.
const minHeads = 7

// SortShort sorts up to MaxShort elements by insertion, in ascending order. If they are in order, it only reads them.
func SortShort[E Element](x []E) {
	for next := 1; next < len(x); next++ {
		if textOf(&x[next]) >= textOf(&x[next-1]) {
			continue
		}
		if len(x)-next >= minHeads && !startAlike(textOf(&x[0]), textOf(&x[len(x)-1])) {
			insertByHeads(x)
			return
		}
		v, to := x[next], next
		for {
			x[to] = x[to-1]
			to--
			if to == 0 || textOf(&v) >= textOf(&x[to-1]) {
				break
			}
		}
		x[to] = v
	}
}

// startAlike reports whether a and b have the same first four bytes.
func startAlike(a, b string) bool { return kernel.Load8(a, 0)>>32 == kernel.Load8(b, 0)>>32 }

// insertByHeads is an insertion sort that compares the first eight bytes of the elements, and the rest only where those tie.
func insertByHeads[E Element](x []E) {
	var heads [MaxShort]uint64
	for next := range x {
		v, to := x[next], next
		head := kernel.Load8(textOf(&v), 0)
		for to > 0 && head <= heads[to-1] && (head < heads[to-1] || textOf(&v) < textOf(&x[to-1])) {
			x[to], heads[to] = x[to-1], heads[to-1]
			to--
		}
		x[to], heads[to] = v, head
	}
}
