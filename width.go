package bsort

import (
	"math/bits"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// fitsHalf reports whether keys that take so many steps could be half as wide as K.
func fitsHalf[K keys.Key](steps uint64) bool { return steps>>(keys.Bits[K]()/2) == 0 }

// sortNarrowed sorts the keys that r describes, which differ in only half their bits,
// as keys of half the width, in the first half of their own memory.
func sortNarrowed[K keys.Key](k *kernel.Set[K], x []K, r *span[K], a scratch.Arena) {
	halves := scan.Narrow(k, x, r.lo, int(r.shared))
	if keys.Bits[K]() == 64 {
		sortHalves(active.K32, raw.View[int32](halves), r, a)
	} else {
		sortHalves(active.K16, raw.View[int16](halves), r, a)
	}
	scan.Widen(k, x, r.lo, int(r.shared))
}

// sortHalves goes without a second loop where that would only narrow again, or find a medium range.
func sortHalves[H, K keys.Key](k *kernel.Set[H], x []H, r *span[K], a scratch.Arena) {
	lo := keys.Min[H]()
	halves := span[H]{end: len(x), lo: lo, hi: lo + H(r.steps()), budget: min(r.budget, uint8(keys.Bits[H]())), tables: r.tables, tight: r.tight}
	switch again := keys.Bits[H]() == 32 && fitsHalf[H](r.steps()); {
	case len(x) <= leaf.MaxSmall(k):
		leaf.Small(k, x, x)
	case len(x) > leaf.MaxMedium(k) || !tuning.PrefersMedium(k.Lanes) || !again && outgrowsNetworks(k, len(x)):
		var e engine[H]
		e.init(k, x, keys.Codec[H]{}, nil, a)
		e.run(&halves)
	case again:
		sortNarrowed(k, x, &halves, a)
	default:
		leaf.Medium(k, x, keys.Codec[H]{})
	}
}

// seemsNarrow takes an x that is sorted without a sample. It reports whether four of its elements
// promise that all would fit half their width. Wide vectors were not timed, and so do not try.
func seemsNarrow[K keys.Key](k *kernel.Set[K], x []K) bool {
	if keys.Bits[K]() < 32 || k.Wide() || !tuning.PrefersMedium(2*k.Lanes) {
		return false
	}
	at := func(i int) K { return *raw.At(x, i) }
	a, b, y, z := at(0), at(len(x)/3), at(len(x)-len(x)/3), at(len(x)-1)
	shared := bits.TrailingZeros64(uint64((a^b)|(b^y)|(y^z))) & 63
	return keys.Span(min(a, b, y, z), max(a, b, y, z))>>shared>>(keys.Bits[K]()/2-tuning.NarrowSpareBits) == 0
}

// tryNarrowed sorts such an x, at half its width if the bounds of its bits allow. So few halves
// need no arena.
func tryNarrowed[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) {
	r := wholeSpan(len(x), c)
	if r.tighten(scan.Bounds(k, x)); !fitsHalf[K](r.steps()) {
		leaf.Medium(k, x, c)
		return
	}
	if sortNarrowed(k, x, &r, nil); c.Descends() {
		scan.Reverse(k, x)
	}
	leaf.Unfold(k, x, c)
}

// sortWidened sorts integers that are too short or too few for a network of their own,
// as wider keys in buf. Their keys are their XOR with flip.
func sortWidened[W, K keys.Key](k *kernel.Set[W], x []K, flip K, buf []W) {
	wide := raw.Hide(buf[:len(x)])
	for i, v := range x {
		wide[i] = W(v ^ flip)
	}
	leaf.Small(k, wide, wide)
	for i, key := range wide[:len(x)] {
		x[i] = K(key) ^ flip
	}
}

// countBytes does without the loop, since no other step would be faster. Exact bounds
// are worth their pass if x is short, or starts like an enumeration.
func countBytes[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], a scratch.Arena) {
	r := wholeSpan(len(x), c)
	loose := tuning.IdleCountersMatter(len(x), r.steps())
	if !loose {
		lo, hi, _ := scan.Bounds(k, x[:tuning.LargeSample])
		loose = int(keys.Span(lo, hi)) < tuning.CensusValues(k.Lanes, 1, k.Wide())
	}
	if loose {
		lo, hi, varying := scan.Bounds(k, x)
		if lo, hi, ok := c.Bounds(lo, hi); ok {
			r.tighten(lo, hi, varying)
		}
	}
	counting.Sort(k, x, c, r.lo, int(r.shared), int(r.steps()), false, a)
}
