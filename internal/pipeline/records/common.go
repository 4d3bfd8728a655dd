package records

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/scan"
)

// sortAround sorts values by x, in which many numbers have the common rank. Their
// values are in order already, so they are only packed together and moved as one block.
// It overwrites x.
func sortAround[K keys.Key, V any](r *ranking[K], x []K, values []V, common int64) {
	aside := borrow[V](len(x))
	defer aside.release()
	n, below := setAside(r, x, aside.s, values, common)
	x, others, above := x[:n], aside.s[:n], below+len(values)-n
	scan.MoveUp(values[below:], values[:len(values)-n])
	if r.rises(x) {
		scan.MoveUp(values, others[:below])
		scan.MoveUp(values[above:], others[below:])
		return
	}
	words := borrow[int64](n)
	defer words.release()
	r.order(words.s, x)
	gather(r.Rows.Prefetch, values, others, words.s[:below])
	gather(r.Rows.Prefetch, values[above:], others, words.s[below:])
}

// setAside moves the values of the common rank to the front, the others to aside,
// and the numbers of those others to the front of x. It returns how many they
// are, and how many of them are below the common rank.
//
//go:noinline
func setAside[K keys.Key, V any](r *ranking[K], x []K, aside, values []V, common int64) (n, below int) {
	float, flip := r.codec.Float(), r.codec.Flip
	values, aside = values[:len(x)], aside[:len(x)]
	for i, v := range x {
		value, place := values[i], rank(v, float, flip)
		x[n], aside[n], values[i-n] = v, value, value
		n += kernel.Bit(place != common)
		below += kernel.Bit(place < common)
	}
	return n, below
}
