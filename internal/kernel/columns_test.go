package kernel

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
)

// columns tries every length. Each call takes those that leave one remainder when divided by lengths.
func (b *bench[K]) columns() {
	flip := []K{0, -1, keys.Min[K](), keys.Max[K]()}[b.IntN(4)]
	// The twin is slow, so it sorts once. Each input is a shuffled part of its result.
	sorted := b.keys(b.k.MaxColumns)
	columns(sorted, flip)
	for n := b.k.MaxNetwork + b.n; n <= b.k.MaxColumns; n += b.lengths() {
		if testing.Short() && n > 2*b.k.MaxNetwork && b.IntN(n/32) > 0 {
			continue
		}
		want := sorted[b.IntN(2)*(len(sorted)-n):][:n]
		b.used = 0
		got := guarded(b, want)
		b.Shuffle(n, func(i, j int) { got[i], got[j] = got[j], got[i] })
		b.k.Columns(got, guarded(b, make([]byte, ColumnRoom)), flip)
		if !slices.Equal(got, want) {
			b.Fatalf("n=%d, flip %x: the keys are not sorted", n, flip)
		}
	}
}

// columns is the Go twin of Set.Columns. It is a plain sort, since only vectors make a network worth running.
func columns[K keys.Key](x []K, flip K) {
	Encode(x, 0, flip, 0)
	slices.Sort(x)
	Decode(x, 0, flip, 0)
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
