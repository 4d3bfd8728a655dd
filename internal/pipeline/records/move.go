package records

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/permute"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/scan"
)

// Values are prefetched a group to a call, and ahead of them are under way. Smaller groups pay more
// for the call, and larger ones overrun the processor's queue of misses. The first prefetchBytes of a
// value are fetched, and the processor follows from there.
const group, ahead, prefetchBytes = 16, 64, 128

// move sets each values[i] to what values[words[i]] was, on up to workers goroutines. It may overwrite
// up to maxOnStack words. If no value has to move, it only reads them.
//
// It gathers from a copy. A few large values are swapped instead, since their copy would have to be allocated.
func move[V any](e *refine.Engine, values []V, words []int64, workers int) {
	const maxStackBytes = 64
	if raw.Size[V]() == 0 {
		return
	}
	first, end := permute.Moved(words)
	switch n := len(values); {
	case first == end:
		return
	case n <= maxOnStack && raw.Size[V]() > maxStackBytes:
		permute.Apply(values, permute.ToSwaps(words))
		return
	case n <= fewOnStack:
		permute.GatherOnStack[[fewOnStack]V](values, words)
		return
	case n <= maxOnStack/3:
		permute.GatherOnStack[[maxOnStack / 3]V](values, words)
		return
	case n <= maxOnStack:
		permute.GatherOnStack[[maxOnStack]V](values, words)
		return
	}
	old := borrow[V](len(values))
	if workers > 1 {
		defer old.release()
		gatherInShares(e, values, old.s, words, workers)
		return
	}
	defer old.part(first, end).release()
	scan.MoveUp(old.s[first:], values[first:end])
	gather(e.Rows.Prefetch, values[first:], old.s, words[first:end])
}

func gatherInShares[V any](e *refine.Engine, values, old []V, words []int64, workers int) {
	team.Run(workers, func(w int) {
		start, end := team.Share(len(values), workers, w)
		scan.MoveUp(old[start:], values[start:end])
	})
	team.Run(workers, func(w int) {
		start, end := team.Share(len(values), workers, w)
		gather(e.Rows.Prefetch, values[start:], old, words[start:end])
	})
}

// A prefetcher is kernel.Set.Prefetch.
type prefetcher = func(x []byte, size int, indices []int64)

// fetch prefetches the first few cache lines of some values.
func fetch[V any](prefetch prefetcher, values []V, indices []int64) {
	for at := 0; at < min(raw.Size[V](), prefetchBytes); at += 64 {
		prefetch(raw.View[byte](values)[at:], raw.Size[V](), indices)
	}
}

// gather sets to[i] to from[words[i]].
func gather[V any](prefetch prefetcher, to, from []V, words []int64) {
	to = to[:len(words)]
	if len(from)*raw.Size[V]() > minPrefetchBytes {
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
