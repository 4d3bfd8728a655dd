package sample

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/tuning"
)

// Neighbours returns the least of so many neighbouring integers as a muster takes, and whether
// those seem to make up most of x. Room to spare goes to both sides, but not below zero
// unless the sample does, since counts and codes seldom do.
func Neighbours[K keys.Key](k *kernel.Set[K], x []K) (least K, values int, ok bool) {
	var room [tuning.LargeSample]K
	picks := room[:Size(len(x))]
	Pick(picks, x)
	least = picks[0]
	for _, v := range picks {
		least = min(least, v)
	}
	span, far, head, most := uint64(0), 0, 0, uint64(k.MaxRange)
	for _, v := range picks {
		d := keys.Span(least, v)
		span, far, head = max(span, d), far+kernel.Bit(d >= most), head+kernel.Bit(d < kernel.RangeStep)
	}
	if span < kernel.Slots && len(x) > tuning.MaxBlind(k.Lanes, k.MaxNetwork, k.Wide()) && tuning.Flat(head, far, len(picks)) {
		return 0, 0, false
	}
	span = min(span, most)
	window := min((span+span/2+kernel.RangeStep)&^(kernel.RangeStep-1), most)
	return least - K(min((window-span)/2, keys.Span(0, least))), int(window), far <= tuning.MaxUnmustered(len(x), len(picks), k.Wide())
}

// Creeps reports whether several elements of x, from which s was taken, lie so close to the one
// before that they would be close in order too, even where the keys are densest.
func (s *Sample[K]) Creeps(x []K) bool {
	quarter, densest := len(s.Keys)/4, uint64(math.MaxUint64)
	for i, key := range s.Keys[quarter:] {
		densest = min(densest, keys.Span(s.Keys[i], key))
	}
	near, creeping := densest/uint64(len(x))*(4*tuning.CreepPlaces), 0
	for i := 1; i < len(x); i += len(x)/tuning.Sample + 1 {
		creeping += kernel.Bit(keys.Span(min(x[i-1], x[i]), max(x[i-1], x[i])) <= near)
	}
	return creeping >= tuning.MinCreeping
}

// Sparse reports whether sorted keys would leave most of a census idle. It counts in steps of
// the largest power of two that divides their differences.
func Sparse[K keys.Key](x []K) bool {
	least, varying, gaps := uint64(math.MaxUint64), uint64(0), uint64(0)
	first, last := x[len(x)-1], x[0] // of the keys that repeat
	for i := 1; i < len(x); i++ {
		d := keys.Span(x[i-1], x[i])
		copied := K(-kernel.Bit(d == 0))
		least, varying, gaps = min(least, d-1), varying|d, gaps+uint64(copied+1) // copies wrap around
		first, last = min(first, x[i]&copied|first&^copied), x[i]&copied|last&^copied
	}
	shift := bits.TrailingZeros64(varying) & 63
	return (least+1)>>shift >= tuning.ApartSteps || first < last && keys.Span(first, last)>>shift >= tuning.IdleSteps*gaps
}
