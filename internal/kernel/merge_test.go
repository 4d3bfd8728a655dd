package kernel

import (
	"slices"

	"github.com/bsort/bsort/internal/keys"
)

// merge gives each step keys in no order, on which it must still do just what its twin
// does, and then gives Merge the sorted blocks that it is for.
func (b *bench[K]) merge() {
	n := b.k.MaxNetwork
	if !b.k.Wide() || b.n > 20 {
		return
	}
	for i, step := range []func(a, b []K){b.k.Cross, b.k.Fold, b.k.Settle, b.k.Merge} {
		x := b.keys(2 * n)
		low, high := guarded(b, x[:n]), guarded(b, x[n:])
		step(low, high)
		blockStep(x[:n], x[n:], b.k.Lanes, i%2 == 1, i >= 2)
		equal(b, "blocks", slices.Concat(low, high), x)
	}

	x := b.keys(2 * n)
	low, high := guarded(b, sorted(x[:n])), guarded(b, sorted(x[n:]))
	b.k.Merge(low, high)
	equal(b, "merged", slices.Concat(low, high), sorted(x))

	slices.Reverse(low[:b.IntN(n)])
	b.k.Settle(low, low)
	equal(b, "one block", low, sorted(x)[:n])
}

// blockStep is the Go twin of Set.Cross, Fold, Settle and Merge, which only vectors make
// worth running.
func blockStep[K keys.Key](a, b []K, lanes int, reversed, sorts bool) {
	order := func(p, q *K) { *p, *q = min(*p, *q), max(*p, *q) }
	if reversed {
		for vector := range slices.Chunk(b, lanes) {
			slices.Reverse(vector)
		}
	}
	for i := range a {
		order(&a[i], &b[i^Bit(reversed)*(len(b)-lanes)])
	}
	for gap := len(a) / 2; sorts && gap > 0; gap /= 2 {
		for i := gap; i < len(a); i = (i + 1) | gap {
			order(&a[i-gap], &a[i])
			order(&b[i-gap], &b[i])
		}
	}
}
