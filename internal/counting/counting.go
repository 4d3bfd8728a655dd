// Package counting sorts keys that take few values, by counting each value
// and writing the slice anew.
package counting

import (
	"math"
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// stagger counters come between tables. A load waits for a store whose address has the
// same low 12 bits, so tables that lie a power of two apart would wait for each other.
const stagger = scratch.Align / 4

// Fits reports whether an arena can count n keys that lie up to so many steps
// above their lower bound.
func Fits(n int, steps uint64, a scratch.Arena) bool {
	return uint64(n) <= math.MaxUint32 && bits.Len64(steps) < bits.Len(uint(len(a)/4))
}

// Spreads reports whether so many counters hold several tables for such keys, and n that would
// wait for each other in one repay them.
func Spreads(n, steps, counters int) bool {
	return steps <= n/tuning.RunKeys && kernel.Tables*(1<<bits.Len(uint(steps))+stagger) <= counters
}

// Sort sorts integers whose keys under c are among lo, lo + 1<<shift, and so on for
// so many steps. Fits must hold. collides says that a few of them are very common.
func Sort[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], lo K, shift, steps int, collides bool, a scratch.Arena) {
	least, falls := leastElement(c, lo, shift, steps)
	counts := tally(k, x, least, shift, steps, collides, raw.View[uint32](a))
	if CanSkip(k, uint64(steps), a) && mostlyIdle(counts, len(x)) {
		fillOccupied(k, x, least, 1<<shift, len(counts), a)
	} else {
		fill(k, x, least, 1<<shift, counts)
	}
	if falls {
		scan.Reverse(k, x)
	}
}

// leastElement returns where the integers start whose keys take so many steps from lo, and
// whether that is at the last key. They take the same steps, with wrap-around.
func leastElement[K keys.Key](c keys.Codec[K], lo K, shift, steps int) (least K, falls bool) {
	if falls = c.Descends(); falls {
		lo += K(steps) << shift
	}
	return c.Decode(lo), falls
}

// tally returns the count of each value, in the memory of tables.
func tally[K keys.Key](k *kernel.Set[K], x []K, lo K, shift, steps int, collides bool, tables []uint32) []uint32 {
	if steps < tuning.CensusValues(k.Lanes, raw.Size[K](), k.Wide()) && len(x) >= kernel.VectorStep {
		return census(k, x, lo, shift, tables[:steps+1], raw.View[byte](tables[kernel.Slots:]))
	}
	size, stride := 1<<bits.Len(uint(steps)), 0
	if tuning.SplitsCounts(len(x), uint64(steps)) || Spreads(len(x), steps, len(tables)) && (collides || InRuns(x, tuning.MinRunPicks)) {
		stride = size + stagger
	}
	tables = tables[:(kernel.Tables-1)*stride+size]
	clear(tables[:len(tables)-size+steps+1])
	for part := range slices.Chunk(x, tuning.Chunk) {
		k.TableHistogram(tables, part, lo, shift, size-1, stride)
		kernel.Checkpoint()
	}
	counts := tables[:steps+1]
	if stride > 0 {
		second, third, fourth := tables[stride:][:len(counts)], tables[2*stride:][:len(counts)], tables[3*stride:][:len(counts)]
		for i := range counts {
			counts[i] += second[i] + third[i] + fourth[i]
		}
	}
	return counts
}

// census is tally for so few values that comparing all keys with each is faster.
func census[K keys.Key](k *kernel.Set[K], x []K, lo K, shift int, counts []uint32, packed []byte) []uint32 {
	clear(counts)
	whole := k.VectorKeys(len(x))
	for part := range slices.Chunk(x[:whole], kernel.MaxVectorKeys) {
		k.VectorHistogram(counts, part, lo, shift, packed[:kernel.MaxVectorKeys])
		kernel.Checkpoint()
	}
	kernel.VectorHistogram(counts, x[whole:], lo, shift, nil)
	return counts
}

func fill[K keys.Key](k *kernel.Set[K], x []K, first, step K, counts []uint32) {
	for i := 0; len(x) > 0 && i < len(counts); {
		n := min(len(x), tuning.Chunk)
		i += k.Fill(x[:n], counts[i:], first+K(i)*step, step)
		x = x[n:]
		kernel.Checkpoint()
	}
}

// repeat is kernel.Set.Repeat, for any length.
func repeat[K keys.Key](k *kernel.Set[K], x []K, counts []uint32, values []K) {
	for i := 0; len(x) > 0 && i < len(counts); kernel.Checkpoint() {
		n := min(len(x), tuning.Chunk)
		i += k.Repeat(x[:n], counts[i:], values[i:])
		x = x[n:]
	}
}
