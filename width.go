package bsort

import (
	"math"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// sortNarrowed sorts 64-bit keys that differ in only 32 bits as 32-bit keys, in
// the first half of their own memory.
func sortNarrowed[K keys.Key](k *kernel.Set[K], x []K, r *span[K], a scratch.Arena) {
	sortAsInt32(k, x, raw.View[int32](x)[:len(x)], r, a)
}

// sortAsInt32 sorts the keys of x, which r describes, by way of buf.
func sortAsInt32[K keys.Key](k *kernel.Set[K], x []K, buf []int32, r *span[K], a scratch.Arena) {
	scan.ToInt32(k, buf, x, r.lo, int(r.shared))
	if len(x) <= leaf.MaxSmall(active.K32) {
		leaf.Small(active.K32, buf, buf)
	} else {
		var e engine[int32]
		e.init(active.K32, buf, keys.Codec[int32]{}, nil, a)
		e.run(&span[int32]{
			end: len(x), lo: math.MinInt32, hi: int32(r.steps()) ^ math.MinInt32,
			budget: min(r.budget, 32), tight: r.tight,
		})
	}
	scan.FromInt32(k, x, buf, r.lo, int(r.shared))
}

// sortSmallShort sorts a few integers of 8 or 16 bits, whose keys are their XOR
// with flip, as 32-bit keys.
func sortSmallShort[K keys.Key](x []K, flip K) {
	var buf [tuning.ShortOnStack]int32
	wide := raw.Hide(buf[:len(x)])
	for i, v := range x {
		wide[i] = int32(v ^ flip)
	}
	leaf.Small(active.K32, wide, wide)
	for i, key := range wide[:len(x)] {
		x[i] = K(key) ^ flip
	}
}

// sortShort sorts keys of 8 or 16 bits. They have no splits or leaves of their
// own: they are counted, or, if too few for that, widened to 32 bits.
func sortShort[K keys.Key](k *kernel.Set[K], x []K, a scratch.Arena) {
	r := wholeSpan(len(x), keys.Codec[K]{})
	if r.steps() > uint64(len(x)/16) {
		r.tighten(scan.Bounds(k, x))
	}
	sortShortSpan(k, x, &r, a)
}

func sortShortSpan[K keys.Key](k *kernel.Set[K], all []K, r *span[K], a scratch.Arena) {
	x, steps := all[r.start:r.end], int(r.steps())
	widens := len(x) <= len(a)/3/4
	switch {
	case steps == 0 || len(x) < 2:
	case counting.Fits(len(x), r.steps(), a) && (steps/tuning.ValuesPerShortKey < len(x) || !widens):
		counting.Sort(k, x, r.lo, int(r.shared), steps, a)
	case widens:
		buf := scratch.Take[int32](&a, len(x))
		sortAsInt32(k, x, buf, r, a)
	default:
		// Only a small arena, or more keys than a count can hold, leads here.
		t, rest := r.bitThreshold(), a
		var left span[K]
		r.cut(&left, t, partition(k, nil, x, t, keys.Codec[K]{}, &scratch.Take[kernel.PartitionState](&rest, 1)[0]))
		sortShortSpan(k, all, &left, a)
		sortShortSpan(k, all, r, a)
	}
}
