// Package permute moves elements into an order that is given by their row numbers.
//
// Throughout, rows is a permutation in which x[i] is to become what x[rows[i]] was.
// Elements may hold pointers, so only typed Go code moves them.
// The elements at either end that keep their index are not written.
package permute

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/scan"
)

// Beyond minPrefetchBytes, elements no longer fit the second-level cache beside their copy.
var minPrefetchBytes = tier.CacheBytes() / 2

// Moved returns the range of indices outside which rows leaves every element where it is.
// It is not inlined, so that it is compiled once and not for each type of element.
//
//go:noinline
func Moved(rows []int64) (start, end int) {
	end = len(rows)
	for start < end && rows[start] == int64(start) {
		start++
	}
	for start < end && rows[end-1] == int64(end-1) {
		end--
	}
	return start, end
}

// WantsRoom reports whether elements of a size are moved faster by way of a copy than in place.
//
// In place, each element moves once and not twice, but each move has to wait for the row number of the one before.
// That pays if the elements are large, or if they are not small and the cycles of the permutation are short.
func WantsRoom(size int, shortCycles bool) bool {
	const minLarge, minNotSmall = 256, 48
	return size < minNotSmall || size < minLarge && !shortCycles
}

// Apply moves the elements of x, and leaves rows as it was.
// It gathers them from a copy if the room is as long as x, and otherwise moves them in place.
// It returns the part of the room that it wrote.
func Apply[E any](prefetch kernel.PrefetchFunc, x []E, rows []int64, room []E) (written []E) {
	start, end := Moved(rows)
	if len(room) < len(x) {
		followCycles(x, rows[:end], start)
		return nil
	}
	scan.MoveUp(room[start:], x[start:end])
	Gather(prefetch, x[start:end], room, rows[start:end])
	return room[start:end]
}

// ThroughWords is Apply for elements that hold no pointers, with the memory of words for its room.
// For elements of up to eight bytes, words may be rows itself, since each then overwrites only rows that have been used.
func ThroughWords[E any](prefetch kernel.PrefetchFunc, x []E, rows, words []int64) {
	start, end := Moved(rows)
	room := raw.View[E](words)[:end-start]
	Gather(prefetch, room, x, rows[start:end])
	// The copy is one of bytes, which shows escape analysis that no pointer comes out of words.
	scan.MoveUp(raw.View[byte](x[start:]), raw.View[byte](room))
}

// Gather sets each to[i] to from[rows[i]].
func Gather[E any](prefetch kernel.PrefetchFunc, to, from []E, rows []int64) {
	// Each call prefetches 16 elements, 64 ahead of the one being copied.
	// Fewer would pay more for the call, and more would overrun the processor's queue of cache misses.
	const group, ahead = 16, 64
	memory, size := raw.Memory(from), raw.Size[E]()
	for len(rows) > 0 {
		n := len(rows)
		if n >= ahead && len(memory) > minPrefetchBytes {
			n = group
			prefetchElements(prefetch, memory, size, rows[ahead-group:ahead])
		}
		part := to[:n]
		for i, row := range rows[:n] {
			part[i] = from[row]
		}
		to, rows = to[n:], rows[n:]
	}
}

// prefetchElements fetches the first two cache lines of some elements. The processor follows on from there.
// It is not inlined, so that it is compiled once and not for each type of element.
//
//go:noinline
func prefetchElements(prefetch kernel.PrefetchFunc, memory []byte, size int, rows []int64) {
	for at := 0; at < min(size, 128); at += 64 {
		prefetch.Call(memory[at:], size, rows)
	}
}

// followCycles moves each element from start on straight to its index.
// It marks the rows that are done by complementing them, and undoes that as it passes them.
func followCycles[E any](x []E, rows []int64, start int) {
	for first := start; first < len(rows); first++ {
		from := int(rows[first])
		if from < 0 {
			rows[first] = int64(^from)
			continue
		}
		if from == first {
			continue
		}
		saved, to := x[first], first
		for from != first {
			x[to] = x[from]
			to, from = from, int(rows[from])
			rows[to] = int64(^from)
		}
		x[to] = saved
	}
}
