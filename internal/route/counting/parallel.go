package counting

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/team"
)

// SortParallel is Sort for any length, with memory of its own. Each worker counts a share of x,
// and then refills that share from the totals.
func SortParallel[K keys.Key](k *kernel.Set[K], x []K, v keys.Progression[K], maxVector, workers int) {
	totals, tables := make([]atomic.Int64, v.Len), make([][]uint32, workers)
	inShares := func(f func(start int, part []K, tables []uint32)) {
		team.Run(workers, func(w int) {
			if tables[w] == nil {
				tables[w] = make([]uint32, tableSize(v.Len))
			}
			start, end := team.Share(len(x), workers, w)
			for part := range slices.Chunk(x[start:end], math.MaxInt32) {
				f(start, part, tables[w])
				start += len(part)
			}
		})
	}
	inShares(func(_ int, part []K, tables []uint32) {
		for i, n := range histogram(k, part, v, maxVector, tables) {
			totals[i].Add(int64(n))
		}
	})
	inShares(func(start int, part []K, counts []uint32) {
		refill(k, part, start, v, counts, func(i int) int { return int(totals[i].Load()) })
	})
}

// refill writes the part of the result that begins at start, given the total of each value. The
// values ascend with their keys.
func refill[K keys.Key](k *kernel.Set[K], part []K, start int, v keys.Progression[K], counts []uint32, total func(i int) int) {
	at := -start // where the copies of a value begin, seen from the part
	for j := range v.Len {
		i := j
		if v.Falls {
			i = v.Len - 1 - j
		}
		next := at + total(i)
		counts[i], at = uint32(max(min(next, len(part))-max(at, 0), 0)), next
	}
	fill(k, part, v, counts[:v.Len])
}
