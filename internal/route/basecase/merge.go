package basecase

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/scan"
)

// blockSort sorts a few blocks in the order of c, in a time that does not depend on the keys.
// The largest network sorts each block, and runs of blocks are then merged bitonically. Just two
// blocks are merged where they lie, if the tier can do that.
func blockSort[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) {
	integers := keys.Codec[K]{Flip: c.Flip}
	if k.MergeTwoBlocks != nil && len(x) <= 2*k.MaxNetwork {
		// If the tail is too short for a network, it starts inside the block. Sorting it first leaves its least keys there.
		tail := x[min(k.MaxNetwork, len(x)-k.MinNetwork):]
		k.Networks[bits.Len(uint(len(tail)-1))].Call(tail, tail, c.Flip)
		k.Networks[bits.Len(uint(k.MaxNetwork-1))].Call(x, x[:k.MaxNetwork], c.Flip)
		k.MergeTwoBlocks.Call(x, c.Flip)
	} else {
		if c.Flip == keys.Min[K]() && x[0]|x[len(x)/3]|x[len(x)/2]|x[len(x)-1] >= 0 {
			integers.Flip = 0 // unsigned integers that seem small need no encoding
		}
		scan.Encode(k, x, integers)
		mergeBlocks(k, x)
		scan.Decode(k, x, integers)
	}
	if integers != c {
		FixOrder(k, x, c)
	}
}

// blocks is a range that is cut into blocks. The last is padded in a buffer, and the others lie end to end.
type blocks[K keys.Key] struct {
	first, last []K
	n, size     int
}

func (b *blocks[K]) at(i int) []K {
	if i == b.n-1 {
		return b.last
	}
	return b.first[i*b.size:][:b.size]
}

// mergeBlocks sorts keys. The networks move the blocks up to the start of a cache line, and the last
// merge moves them back. In between, no vector straddles two lines.
func mergeBlocks[K keys.Key](k *kernel.Set[K], x []K) {
	var buffer [(kernel.MaxNetworkBytes + 2*scratch.Align) / 8]uint64
	size, margin := k.MaxNetwork, scratch.Align/raw.Size[K]()
	room := raw.View[K](scratch.Aligned(buffer[:], scratch.Align+kernel.MaxNetworkBytes))
	log := bits.TrailingZeros(uint(size))
	whole, network := (len(x)-1)&-size, k.Networks[log]
	up := int(-raw.Address(&x[0])%scratch.Align) / raw.Size[K]()
	if whole+up > len(x) {
		up = 0
	}
	b := blocks[K]{first: x[up:], last: room[margin:][:size], n: whole>>log + 1, size: size}

	if len(x) < whole+size {
		scan.Fill(k, b.last, size, keys.Max[K]())
	}
	SmallKeys(k, b.last[:len(x)-whole], x[whole:])
	for i := b.n - 2; i >= 0; i-- {
		network.Call(b.at(i), x[i*size:][:size], 0)
	}
	for run := 1; run < b.n; run *= 2 {
		for start := 0; start+run < b.n; start += 2 * run {
			b.merge(k, start, start+run, min(start+2*run, b.n), up&-kernel.Bit(2*run >= b.n))
		}
	}
	copy(x[whole:], room[margin-up:])
}

// merge merges two runs of sorted blocks: those from start up to middle, and those from middle up to end.
// The first run has a power of two of blocks, and the second has no more.
// The blocks that the second lacks would hold the largest key and never move, so their steps are skipped.
// The result is stored "down" keys below where the blocks lay.
func (b *blocks[K]) merge(k *kernel.Set[K], start, middle, end, down int) {
	if end-start == 2 {
		k.BitonicMerge.Call(b.at(start), b.at(middle), down)
		return
	}
	for i := middle; i < end; i++ {
		k.ReverseHalfCleaner.Call(b.at(2*middle-1-i), b.at(i))
	}
	for gap := (middle - start) / 2; gap > 1; gap /= 2 {
		for i := start + gap; i < end; i = (i + 1) | gap {
			k.HalfCleaner.Call(b.at(i-gap), b.at(i))
		}
	}
	for i := start; i < end; i += 2 {
		k.BitonicSort.Call(b.at(i), b.at(min(i+1, end-1)), down)
	}
}
