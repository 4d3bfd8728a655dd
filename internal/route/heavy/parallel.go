package heavy

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// SortParallel is Sort with a share of x for each worker to count. Every share is counted by the
// same list of keys, so the counts add up.
func SortParallel[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], p plan.Plan, s *sample.Stats, workers int, sortRest func([]K)) bool {
	shares := make([]counts[K], workers)
	rests := make([][]K, workers)
	ok := make([]bool, workers)
	team.Run(workers, func(w int) {
		start, end := team.Share(len(x), workers, w)
		shares[w] = counts[K]{keys: make([]K, sample.Large), copies: make([]uint32, sample.Large)}
		scratch.With(func(a scratch.Arena) {
			var left int
			left, ok[w] = shares[w].extract(k, x[start:end], c, p, s, a)
			rests[w] = x[start:][:left]
		})
	})
	if !ok[0] {
		return false
	}
	total, left := &shares[0], len(rests[0])
	for w := 1; w < workers; w++ {
		for i := range total.keys {
			total.copies[i] += shares[w].copies[i]
		}
		// The elements are swapped, and not copied, so that the rest of x stays filled.
		start, _ := team.Share(len(x), workers, w)
		moved := min(len(rests[w]), start-left)
		scan.Mirror(k, x[left:][:moved], rests[w][len(rests[w])-moved:])
		left += len(rests[w])
	}
	sortRest(x[:left])
	total.merge(k, x, c, left)
	return true
}
