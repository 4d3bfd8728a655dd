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
	// Exact bounds repay their scan if x is short, or if it starts like an enumeration.
	maxVector := k.Lanes &^ 1
	if lo, hi, _ := scan.Bounds(k, x[:min(len(x), sample.Large)]); len(x) < 16*v.Len || int(keys.Span(lo, hi)) < maxVector {
		lo, hi, _ = scan.Bounds(k, x)
		if lo, hi, ok := c.Bounds(lo, hi); ok {
			v, _ = c.Progression(lo, 0, int(keys.Span(lo, hi))+1)
		}
	}
	if uint64(len(x)) <= math.MaxUint32 {
		Sort(k, x, v, maxVector, nil)
		return
	}
	scratch.With(func(a scratch.Arena) {
		totals, tables := scratch.Take[int](&a, v.Len), raw.View[uint32](a)
		clear(totals)
		for start := 0; start < len(x); start += math.MaxInt32 {
			part := x[start:][:min(len(x)-start, math.MaxInt32)]
			for i, n := range histogram(k, part, v, maxVector, tables) {
				totals[i] += int(n)
			}
		}
		for start := 0; start < len(x); start += math.MaxInt32 {
			refill(k, x[start:][:min(len(x)-start, math.MaxInt32)], start, v, tables, func(i int) int { return totals[i] })
		}
	})
}
