package counting

import (
	"math"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// SortBytes sorts any number of 8-bit elements in the order of c.
func SortBytes(k *kernel.Set[int8], x []int8, c keys.Codec[int8]) {
	v, _ := c.Progression(math.MinInt8, 0, 1<<8)
	// Exact bounds are worth their scan if x is short, or if it starts like an enumeration.
	maxVector := k.Lanes &^ 1
	if lo, hi, _ := scan.Bounds(k, x[:min(len(x), sample.Large)]); len(x) < 16*v.Len || int(keys.Span(lo, hi)) < maxVector {
		lo, hi, _ = scan.Bounds(k, x)
		if lo, hi, ok := c.Bounds(lo, hi); ok {
			v, _ = c.Progression(lo, 0, int(keys.Span(lo, hi))+1)
		}
	}
	slot, ok := scratch.Claim()
	if !ok {
		countBytesOnStack(k, x, v, maxVector)
		return
	}
	defer slot.Release()
	countBytes(k, x, v, maxVector, slot.Arena())
}

//go:noinline
func countBytesOnStack(k *kernel.Set[int8], x []int8, v keys.Progression[int8], maxVector int) {
	var room scratch.Room
	countBytes(k, x, v, maxVector, room.Arena())
}

// countBytes is Sort for any length. It counts a slice that is too long for 32-bit counters in parts.
func countBytes(k *kernel.Set[int8], x []int8, v keys.Progression[int8], maxVector int, a scratch.Arena) {
	if uint64(len(x)) <= math.MaxUint32 {
		Sort(k, x, v, maxVector, a)
		return
	}
	totals := scratch.Take[int](&a, v.Len)
	tables := raw.View[uint32](a)
	clear(totals)
	for start := 0; start < len(x); start += math.MaxInt32 {
		part := x[start:][:min(len(x)-start, math.MaxInt32)]
		for i, n := range histogram(k, part, v, maxVector, tables) {
			totals[i] += int(n)
		}
	}
	for start := 0; start < len(x); start += math.MaxInt32 {
		part := x[start:][:min(len(x)-start, math.MaxInt32)]
		refill(k, part, start, v, tables, func(i int) int { return totals[i] })
	}
}
