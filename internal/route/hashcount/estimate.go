package hashcount

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/sample"
)

// estimateDistinct estimates the number of different keys in x, from how many a sample shows once
// and twice. It takes the greater of Chao's estimate, which is about right for equally likely keys,
// and that of Charikar and others, which allows for a long tail.
//
// The sample costs a few percent of a sort. Where hashing is only just worth its cost, the sample has about fifty equal pairs.
// Two keys that hash alike count as one, which is rare with 16 cells for each.
func estimateDistinct[K keys.Key](x []K, a scratch.Arena) int {
	const maxPicks, cellsPerPick = 2048, 16
	n := min(int(math.Sqrt(6*float64(len(x)))), maxPicks, len(x), len(a)/(2*cellsPerPick))
	log := bits.Len(uint(cellsPerPick*n - 1))
	// met holds four counters of 16 bits: of the keys that were seen for the first, second, third, or a later time.
	// A cell holds the shift of the counter that its key increments next.
	cells := scratch.Take[uint8](&a, 1<<log)
	met := uint64(0)
	p := sample.NewPicker(n, len(x))
	clear(cells)
	for range n {
		cell := raw.At(cells, kernel.Hash(int64(*raw.At(x, p.Index())), kernel.Golden, 64-log))
		met += 1 << (*cell & 63)
		*cell = uint8(min(int(*cell)+16, 48))
		p = p.Next()
	}
	first := int(uint16(met))
	second := int(uint16(met >> 16))
	third := int(uint16(met >> 32))
	once, twice := first-second, second-third
	even, tailed := once*(once-1)/(2*twice+2), float64(once)*(math.Sqrt(float64(len(x)/n))-1)
	return first + max(even, int(tailed))
}
