package counting

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// CanSkip reports whether a count of so many steps in an arena could pass over the counters that
// stay at zero.
func CanSkip[K keys.Key](k *kernel.Set[K], steps uint64, a scratch.Arena) bool {
	return k.Occupied != nil && steps < uint64(max(len(a)/(8+raw.Size[K]())-kernel.OccupiedStep, 0))
}

// mostlyIdle reports whether enough of the counts of n keys seem to be zero for that to pay, as in
// a long tail or between far codes.
func mostlyIdle(counts []uint32, n int) bool {
	if len(counts) < tuning.MinSkipped || !tuning.IdleCountersMatter(n, uint64(len(counts))) {
		return false
	}
	idle, step := 0, (len(counts)/tuning.Sample-1)|1 // odd, lest it meet only round numbers
	for i := 1; i <= tuning.Sample; i++ {
		idle += kernel.Bit(counts[i*step-1] == 0)
	}
	return idle >= tuning.IdlePicks
}

// fillOccupied is fill for the n counts at the front of an arena, and visits only those above zero.
func fillOccupied[K keys.Key](k *kernel.Set[K], x []K, first, step K, n int, a scratch.Arena) {
	n = (n + kernel.OccupiedStep - 1) & -kernel.OccupiedStep // x is full before any beyond the last
	counts, places, values := scratch.Take[uint32](&a, n), scratch.Take[uint32](&a, n), scratch.Take[K](&a, n)
	places = places[:k.Occupied(places, counts)]
	for i, place := range places {
		*raw.At(values, i), places[i] = first+K(place)*step, *raw.At(counts, int(place))
	}
	repeat(k, x, places, values[:len(places)])
}
