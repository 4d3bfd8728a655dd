// Package counting sorts keys that lie close together, by counting each possible value and writing
// the range anew.
package counting

import (
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
)

const (
	// Up to maxCopiedCounters counters are kept in several tables, so that equal keys close together
	// do not wait for each other's increments. More would leave the first-level cache.
	maxCopiedCounters = 1024
	// stagger counters come between those tables. A load waits for a store whose address has the
	// same low 12 bits, so tables that lie a power of two apart would wait for each other.
	stagger = scratch.Align / 4
)

// Sort sorts x, whose elements are all among the values v, and whose length fits 32 bits.
// It counts up to maxVector values by comparing vectors, and more in a table.
// It reports whether the arena had room.
func Sort[K keys.Key](k *kernel.Set[K], x []K, v keys.Progression[K], maxVector int, a scratch.Arena) bool {
	tables := raw.View[uint32](a)
	if len(tables) < tableSize(v.Len) {
		return false
	}
	fill(k, x, v, histogram(k, x, v, maxVector, tables))
	return true
}

// tableSize returns the number of counters that histogram needs for the given number of values.
func tableSize(values int) int {
	return max(1<<bits.Len(uint(values-1)), kernel.Tables*(maxCopiedCounters+stagger))
}

// histogram returns the count of each value from the least up, in the memory of tables.
func histogram[K keys.Key](k *kernel.Set[K], x []K, v keys.Progression[K], maxVector int, tables []uint32) []uint32 {
	counts := tables[:v.Len]
	if v.Len <= maxVector {
		clear(counts)
		whole, packed := k.VectorKeys(len(x)), raw.View[byte](tables[kernel.Slots:])[:kernel.MaxVectorKeys]
		for start := 0; start < whole; start += kernel.MaxVectorKeys {
			part := x[start:][:min(whole-start, kernel.MaxVectorKeys)]
			k.VectorHistogram.Call(counts, part, v.Least, v.Shift, packed)
			kernel.Checkpoint()
		}
		kernel.VectorHistogram(counts, x[whole:], v.Least, v.Shift, nil)
		return counts
	}
	size, stride := 1<<bits.Len(uint(v.Len-1)), 0
	if size <= maxCopiedCounters && 16*size <= len(x) {
		stride = size + stagger
	}
	tables = tables[:(kernel.Tables-1)*stride+size]
	clear(tables[:len(tables)-size+v.Len])
	for start := 0; start < len(x); start += kernel.Chunk {
		part := x[start:][:min(len(x)-start, kernel.Chunk)]
		k.TableHistogram.Call(tables, part, v.Least, v.Shift, size-1, stride)
		kernel.Checkpoint()
	}
	if stride > 0 {
		second := tables[stride:][:len(counts)]
		third := tables[2*stride:][:len(counts)]
		fourth := tables[3*stride:][:len(counts)]
		for i := range counts {
			counts[i] += second[i] + third[i] + fourth[i]
		}
	}
	return counts
}

// fill writes each value as often as histogram counted it, in the order of their keys.
func fill[K keys.Key](k *kernel.Set[K], x []K, v keys.Progression[K], counts []uint32) {
	if v.Falls {
		slices.Reverse(counts)
	}
	first, step := v.InKeyOrder()
	for i := 0; len(x) > 0 && i < len(counts); kernel.Checkpoint() {
		n := min(len(x), kernel.Chunk)
		i += k.Fill.Call(x[:n], counts[i:], first+K(i)*step, step)
		x = x[n:]
	}
}
