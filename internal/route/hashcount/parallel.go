package hashcount

import (
	"maps"
	"slices"
	"sync"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/scan"
)

// SortParallel sorts x with a table for each worker, and reports whether it could.
// Each worker counts a share of x, and then refills that share from the totals.
// In between, sortDistinct must sort one copy of each element.
func SortParallel[K keys.Key](k *kernel.Set[K], x []K, keysPerEntry, workers int, sortDistinct func([]K)) bool {
	var mu sync.Mutex
	totals, counted := map[K]int{}, 0
	team.Run(workers, func(w int) {
		start, end := team.Share(len(x), workers, w)
		scratch.With(func(a scratch.Arena) {
			if t, rest, ok := Count(k, x[start:end], keysPerEntry, a); ok {
				copies := t.copies(&rest)
				mu.Lock()
				defer mu.Unlock()
				for i, v := range t.Distinct {
					totals[v] += int(copies[i])
				}
				counted++
			}
		})
	})
	if counted < workers {
		return false
	}
	values := slices.AppendSeq(make([]K, 0, len(totals)), maps.Keys(totals))
	sortDistinct(values)
	team.Run(workers, func(w int) {
		start, end := team.Share(len(x), workers, w)
		var own []K
		var copies []uint32
		at := 0 // where the copies of a value begin
		for _, v := range values {
			if n := min(at+totals[v], end) - max(at, start); n > 0 {
				own, copies = append(own, v), append(copies, uint32(n))
			}
			at += totals[v]
		}
		scan.Repeat(k, x[start:end], copies, own)
	})
	return true
}
