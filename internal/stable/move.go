package stable

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tuning"
)

// gather and scatter are kept out of line, where their loops have the registers
// to themselves.
//
//go:noinline
func gather[V any](to, from []V, words []int64) {
	for at := 0; at < len(words); at += tuning.GatherBlock {
		block := words[at:min(at+tuning.GatherBlock, len(words))]
		if raw.Size[V]() > 8 {
			touch(raw.View[byte](from), raw.Size[V](), block)
		}
		to := to[at:][:len(block)]
		for i, index := range block {
			to[i] = from[index]
		}
	}
}

// touch reads a byte of each value that words names. So short a loop has many
// more cache misses under way than one that also moves the values.
//
//go:noinline
func touch(b []byte, size int, words []int64) (sum byte) {
	for _, index := range words {
		sum += b[int(index)*size]
	}
	return sum
}

// gatherKeys puts x in the order of the indices in words, which it overwrites.
func gatherKeys[K keys.Key](x []K, words []int64) {
	for i, index := range words {
		words[i] = int64(x[index])
	}
	for i, v := range words {
		x[i] = K(v)
	}
}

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

// maxCopy is the most bytes for one call of copy, which cannot be preempted.
const maxCopy = 1 << 20

func clone[T any](x []T) []T {
	if len(x)*raw.Size[T]() <= maxCopy {
		return slices.Clone(x) // spares clearing the new memory
	}
	return copyInto(make([]T, len(x)), x)
}

// copyInto copies x to the front of dst and returns the copy.
func copyInto[T any](dst, x []T) []T {
	step := max(maxCopy/max(raw.Size[T](), 1), 1)
	for at := 0; at < len(x); {
		at += copy(dst[at:], x[at:][:min(step, len(x)-at)])
		kernel.Checkpoint()
	}
	return dst[:len(x)]
}
