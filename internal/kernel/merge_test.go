package kernel

import (
	"slices"

	"github.com/bsort/bsort/internal/keys"
)

// merge gives each step keys in no order, on which it must still do just what its twin
// does, and then gives BitonicMerge the sorted blocks that it is for.
func (b *bench[K]) merge() {
	n := b.k.MaxNetwork
	if b.k.BitonicMerge == nil || b.n > 20 {
		return
	}
	down := b.IntN(64 * 8 / keys.Bits[K]())
	bitonicSort, merge := func(x, y []K) { b.k.BitonicSort(x, y, down) }, func(x, y []K) { b.k.BitonicMerge(x, y, down) }
	// run gives a step two blocks with room below them, and returns what lies so far into that.
	run := func(step func(a, b []K), x, y []K, lower int) []K {
		low, high := guarded(b, append(make([]K, down), x...)), guarded(b, append(make([]K, down), y...))
		step(low[down:], high[down:])
		return slices.Concat(low[down-lower:][:n], high[down-lower:][:n])
	}
	for i, step := range []func(a, b []K){b.k.HalfCleaner, b.k.ReverseHalfCleaner, bitonicSort, merge} {
		x := b.keys(2 * n)
		got := run(step, x[:n], x[n:], i/2*down)
		blockStep(x[:n], x[n:], b.k.Lanes, i%2 == 1, i >= 2)
		equal(b, "blocks", got, x)
	}

	x := b.keys(2 * n)
	equal(b, "merged", run(merge, sorted(x[:n]), sorted(x[n:]), down), sorted(x))

	block := sorted(x[:n])
	slices.Reverse(block[:b.IntN(n)])
	equal(b, "one block", run(func(x, _ []K) { bitonicSort(x, x) }, block, block, down)[:n], sorted(block))
}

// mergeTwoBlocks has a tail of each length.
func (b *bench[K]) mergeTwoBlocks() {
	block, c := b.k.MaxNetwork, keys.Codec[K]{Flip: b.anyCodec().Flip}
	x := b.keys(block + 1 + (b.n-1)%block)
	slices.Sort(x[:block])
	slices.Sort(x[block:])
	Decode(x, c.Neg, c.Flip, c.Add)
	got := guarded(b, x)
	b.k.MergeTwoBlocks(got, c.Flip)
	equal(b, "merged", got, mergeTwoBlocks(x[:block], x[block:], c))
}

// mergeTwoBlocks is the Go twin of Set.MergeTwoBlocks.
func mergeTwoBlocks[K keys.Key](a, b []K, c keys.Codec[K]) (merged []K) {
	for len(a) > 0 && len(b) > 0 {
		if c.Encode(b[0]) < c.Encode(a[0]) {
			a, b = b, a
		}
		merged, a = append(merged, a[0]), a[1:]
	}
	return slices.Concat(merged, a, b)
}

// blockStep is the Go twin of Set.HalfCleaner, ReverseHalfCleaner, BitonicSort and BitonicMerge, which only vectors make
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
