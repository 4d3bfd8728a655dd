package leaf

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// MaxMerged returns the most keys that Merged sorts.
func MaxMerged[K keys.Key](k *kernel.Set[K]) int {
	if !k.Wide() {
		return 0
	}
	return tuning.MaxBlocks * k.MaxNetwork
}

// Merged sorts up to MaxMerged keys: each block by the largest network, and then runs of
// blocks by bitonic merges. A short last block is padded in a buffer.
func Merged[K keys.Key](k *kernel.Set[K], x []K) {
	var buffer [(kernel.MaxNetworkBytes + scratch.Align) / 8]uint64
	var blocks [tuning.MaxBlocks][]K
	n, size := 0, k.MaxNetwork
	for ; len(x) >= size; x, n = x[size:], n+1 {
		blocks[n] = x[:size]
		Small(k, blocks[n], blocks[n])
	}
	last := raw.View[K](scratch.Aligned(raw.Hide(buffer[:]), kernel.MaxNetworkBytes))[:size]
	if len(x) > 0 {
		scan.Fill(k, last, size, keys.Max[K]())
		Small(k, last[:len(x)], x)
		blocks[n], n = last, n+1
	}
	for run := 1; run < n; run *= 2 {
		for start := 0; start+run < n; start += 2 * run {
			merge(k, blocks[start:min(start+2*run, n)], run)
		}
	}
	copy(x, last)
}

// merge merges a run of blocks, whose number is a power of two, with the blocks after it,
// which are no more. Those that are missing would hold the largest key, and never move.
func merge[K keys.Key](k *kernel.Set[K], blocks [][]K, run int) {
	if run == 1 {
		k.Merge(blocks[0], blocks[1])
		return
	}
	for i, b := range blocks[run:] {
		k.Fold(blocks[run-1-i], b)
	}
	for gap := run / 2; gap > 1; gap /= 2 {
		for i := gap; i < len(blocks); i = (i + 1) | gap {
			k.Cross(blocks[i-gap], blocks[i])
		}
	}
	for i := 0; i < len(blocks); i += 2 {
		k.Settle(blocks[i], blocks[min(i+1, len(blocks)-1)])
	}
}
