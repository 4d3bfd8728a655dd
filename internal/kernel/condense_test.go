package kernel

import (
	"slices"

	"github.com/bsort/bsort/internal/keys"
)

const cacheSlots, cacheShift = 32, 59

// cached returns keys with many copies, and a table that holds some of them.
func (b *bench[K]) cached() (x, table []K) {
	values := append(b.keys(1+b.IntN(40)), 0)
	x, table = make([]K, b.n), make([]K, cacheSlots)
	for i := range x {
		x[i] = values[b.IntN(len(values))]
	}
	for _, key := range values[b.IntN(len(values)):] {
		table[Hash(int64(key), Golden, cacheShift)] = key
	}
	x[b.IntN(b.n)] ^= 1 << b.IntN(keys.Bits[K]())
	return guarded(b, x), guarded(b, table)
}

func (b *bench[K]) claim() {
	x, table := b.cached()
	want, stride := slices.Clone(table), 1+b.IntN(9)
	b.k.Claim(table, x, stride, Golden, cacheShift)
	b.twin.Claim(want, x, stride, Golden, cacheShift)
	equal(b, "table", table, want)
}

func (b *bench[K]) condense() {
	x, table := b.cached()
	counts := guarded(b, slices.Repeat([]uint32{1<<16 - 2}, cacheSlots))
	want, wantCounts, lag := slices.Clone(x), slices.Clone(counts), b.IntN(min(b.n, 10))
	kept := b.k.Condense(counts, x[:b.n-lag], x[lag:], table, Golden, cacheShift)
	wantKept := b.twin.Condense(wantCounts, want[:b.n-lag], want[lag:], table, Golden, cacheShift)
	equal(b, "rest", x[:kept], want[:wantKept])
	equal(b, "counts", counts, wantCounts)
}

// expand also has counts of zero, which a key that changed during a sort could find.
func (b *bench[K]) expand() {
	src, table := b.cached()
	counts := guarded(b, make([]uint32, cacheSlots))
	for i := range counts {
		counts[i] = uint32(b.IntN(1 + b.IntN(3*ExpandStep)))
	}
	dst := guarded(b, make([]K, b.IntN(8*b.n)))
	want := slices.Clone(dst)
	room, left := b.k.Expand(dst, src, table, counts, Golden, cacheShift)
	wantRoom, wantLeft := b.twin.Expand(want, src, table, counts, Golden, cacheShift)
	equal(b, "room, left", []int{room, left}, []int{wantRoom, wantLeft})
	equal(b, "keys", dst[room:], want[room:])
}
