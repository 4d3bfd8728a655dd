package kernel

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
)

// columns tries every length. Each call takes those that leave one remainder when divided by lengths.
func (b *bench[K]) columns() {
	lengths := b.lengths()
	for n := b.k.MaxNetwork + b.n; n <= b.k.MaxColumns; n += lengths {
		if testing.Short() && n > 2*b.k.MaxNetwork && b.IntN(n/32) > 0 {
			continue
		}
		in := b.keys(n)
		flip := []K{0, -1, keys.Min[K](), keys.Max[K]()}[b.IntN(4)]
		b.used = 0
		got := guarded(b, in)
		room := guarded(b, make([]byte, ColumnRoom))
		b.k.Columns(got, room, flip)
		columns(in, flip)
		if !slices.Equal(got, in) {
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
