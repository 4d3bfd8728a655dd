package stable

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
)

// Values are prefetched a group at a time, and ahead of them are under way: a power of two.
const group, ahead = PrefetchGroup, PrefetchGroup * PrefetchGroups

// A prefetcher is kernel.Set.Prefetch.
type prefetcher = func(x []byte, size int, indices []int64)

// fetch prefetches the first few cache lines of some values.
func fetch[V any](prefetch prefetcher, values []V, indices []int64) {
	for at := 0; at < min(raw.Size[V](), PrefetchBytes); at += 64 {
		prefetch(raw.View[byte](values)[at:], raw.Size[V](), indices)
	}
}

// gather sets to[i] to from[words[i]].
func gather[V any](prefetch prefetcher, to, from []V, words []int64) {
	to = to[:len(words)]
	if len(from)*raw.Size[V]() > MinPrefetchBytes {
		for ; len(words) >= ahead; to, words = to[group:], words[group:] {
			fetch(prefetch, from, words[ahead-group:ahead])
			for i, index := range (*[group]int64)(words) {
				*raw.At(to, i) = from[index]
			}
		}
	}
	to = to[:len(words)]
	for i, index := range words {
		to[i] = from[index]
	}
}

// gatherKeys puts x in the order of the indices in words, which it overwrites.
func gatherKeys[K keys.Key](prefetch prefetcher, x []K, words []int64) {
	sorted := raw.View[K](words)[:len(words)] // each key takes the place of words already used
	gather(prefetch, sorted, x, words)
	scan.MoveUp(x, sorted)
}

// scatter is kept out of line, where its loop has the registers to itself.
//
//go:noinline
func scatter[K keys.Key, V any](toX, x []K, toValues, values []V, numbers []uint8, next *[256]int) {
	x, values, toValues = x[:len(numbers)], values[:len(numbers)], toValues[:len(toX)]
	for i, number := range numbers {
		place := next[number]
		next[number] = place + 1
		toX[place] = x[i]
		toValues[place] = values[i]
	}
}

// wipe is clear.
func wipe[T any](x []T) {
	for len(x) > 0 {
		n := min(len(x), scan.PerCall[T]())
		clear(x[:n])
		x = x[n:]
		kernel.Checkpoint()
	}
}
