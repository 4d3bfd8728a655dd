package basecase

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
)

// blockSort sorts up to maxBlocks blocks in the order of c, in a time that does not depend on the keys.
// The largest network sorts each block, and runs of blocks are then merged bitonically. Just two
// blocks are merged where they lie, if the tier can do that.
func blockSort[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) {
	if k.MergeTwoBlocks == nil || len(x) > 2*k.MaxNetwork {
		flip := keys.Codec[K]{Flip: c.Flip}
		if c.Flip == keys.Min[K]() && x[0]|x[len(x)/3]|x[len(x)/2]|x[len(x)-1] >= 0 {
			flip.Flip = 0 // unsigned integers that seem small need no codec
		}
		scan.Encode(k, x, flip)
		mergeBlocks(k, x)
		scan.Decode(k, x, flip)
		FixOrder(k, x, c)
		return
	}
	// A tail too short for a network borrows from the block, and leaves it the least.
	Small(k, x[min(k.MaxNetwork, len(x)-max(k.MinNetwork, k.Lanes)):], c)
	Small(k, x[:k.MaxNetwork], c)
	k.MergeTwoBlocks(x, c.Neg, c.Flip, c.Add)
}

// mergeBlocks pads the last block in a buffer. The networks move the others up to the start of a
// cache line, and the last merge moves them back. In between, no vector straddles two lines.
func mergeBlocks[K keys.Key](k *kernel.Set[K], x []K) {
	var buffer [(kernel.MaxNetworkBytes + 2*scratch.Align) / 8]uint64
	var blocks [maxBlocks][]K
	size, margin := k.MaxNetwork, scratch.Align/raw.Size[K]()
	room := raw.View[K](scratch.Aligned(raw.Hide(buffer[:]), scratch.Align+kernel.MaxNetworkBytes))
	log := bits.TrailingZeros(uint(size))
	whole, n, network := (len(x)-1)&-size, (len(x)-1)>>log+1, k.Networks[log]
	up := int(-raw.Address(&x[0])%scratch.Align) / raw.Size[K]()
	if whole+up > len(x) {
		up = 0
	}

	last := room[margin:][:size]
	if len(x) < whole+size {
		scan.Fill(k, last, size, keys.Max[K]())
	}
	SmallKeys(k, last[:len(x)-whole], x[whole:])
	blocks[n-1] = last
	for i := n - 2; i >= 0; i-- {
		blocks[i] = x[i*size+up:][:size]
		network(blocks[i], x[i*size:][:size], 0)
	}

	run := 1
	for ; 2*run < n; run *= 2 {
		for start := 0; start+run < n; start += 2 * run {
			merge(k, blocks[start:min(start+2*run, n)], run, 0)
		}
	}
	merge(k, blocks[:n], run, up)
	copy(x[whole:], room[margin-up:])
}

// merge merges a run of blocks, whose number is a power of two, with the blocks after it,
// which are no more. Those that are missing would hold the largest key, and never move.
// The result lies down keys below the blocks.
func merge[K keys.Key](k *kernel.Set[K], blocks [][]K, run, down int) {
	if run == 1 {
		k.BitonicMerge(blocks[0], blocks[1], down)
		return
	}
	for i, b := range blocks[run:] {
		k.ReverseHalfCleaner(blocks[run-1-i], b)
	}
	for gap := run / 2; gap > 1; gap /= 2 {
		for i := gap; i < len(blocks); i = (i + 1) | gap {
			k.HalfCleaner(blocks[i-gap], blocks[i])
		}
	}
	for i := 0; i < len(blocks); i += 2 {
		k.BitonicSort(blocks[i], blocks[min(i+1, len(blocks)-1)], down)
	}
}
