package presorted

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/scan"
)

// AscendingParallel is scan.Ascending, with a share of x for each worker.
func AscendingParallel[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], workers int) int {
	descents := make([]int, workers)
	team.Run(workers, func(w int) {
		start, end := team.Share(len(x), workers, w)
		end = min(end+1, len(x)) // shares overlap by an element
		descents[w] = start + scan.Ascending(k, x[start:end], c)
		if descents[w] == end {
			descents[w] = len(x)
		}
	})
	return slices.Min(descents)
}

// ReverseParallel reverses x.
func ReverseParallel[K keys.Key](k *kernel.Set[K], x []K, workers int) {
	team.Run(workers, func(w int) {
		start, end := team.Share(len(x)/2, workers, w)
		scan.Mirror(k, x[start:end], x[len(x)-end:len(x)-start])
	})
}
