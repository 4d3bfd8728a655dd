package bsort

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/presorted"
	"github.com/bsort/bsort/internal/race"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// arrange is the way from the API to the loop. It puts in place the elements
// that the goal asks for.
func arrange[E cmp.Ordered](x []E, order keys.Order, g *goal) {
	if keys.IsString[E]() {
		if order == keys.Descending {
			slices.SortFunc(x, func(a, b E) int { return cmp.Compare(b, a) })
		} else {
			slices.Sort(x)
		}
		return
	}
	class, size, settled := keys.NumberClass[E](), raw.Size[E](), false
	switch float := class == keys.Float; {
	case len(x) > tuning.Tiny:
	case size == 1:
		settled = presorted.Settle[presorted.Integers](raw.View[int8](x), keys.NewCodec[int8](class, order))
	case size == 2:
		settled = presorted.Settle[presorted.Integers](raw.View[int16](x), keys.NewCodec[int16](class, order))
	case size == 4 && float:
		settled = presorted.Settle[presorted.Floats](raw.View[int32](x), keys.NewCodec[int32](class, order))
	case size == 4:
		settled = presorted.Settle[presorted.Integers](raw.View[int32](x), keys.NewCodec[int32](class, order))
	case float:
		settled = presorted.Settle[presorted.Floats](raw.View[int64](x), keys.NewCodec[int64](class, order))
	default:
		settled = presorted.Settle[presorted.Integers](raw.View[int64](x), keys.NewCodec[int64](class, order))
	}
	if !settled {
		arrangeBytes(raw.View[byte](raw.Hide(x)), size, class, order, g)
	}
}

// arrangeBytes views elements as integers of their size. It is not generic, so
// all that follows is compiled once, here, and not in each caller's package.
func arrangeBytes(b []byte, size int, class keys.Class, order keys.Order, g *goal) {
	switch size {
	case 1:
		arrangeBits(active.K8, raw.View[int8](b), keys.NewCodec[int8](class, order), g)
	case 2:
		arrangeBits(active.K16, raw.View[int16](b), keys.NewCodec[int16](class, order), g)
	case 4:
		arrangeBits(active.K32, raw.View[int32](b), keys.NewCodec[int32](class, order), g)
	default:
		arrangeBits(active.K64, raw.View[int64](b), keys.NewCodec[int64](class, order), g)
	}
}

// arrangeBits writes only once it knows that x is unsorted, as a Tiny x is.
func arrangeBits[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], g *goal) {
	switch {
	case len(x) <= tuning.Tiny:
		race.Write(x)
		sortElements(k, x, c, g)
	case len(x) <= k.MaxNetwork && k.Wide(): // the network beats any repair
		if race.Read(x); k.Ascending(x, c.Neg, c.Flip, c.Add) < len(x) {
			race.Write(x)
			leaf.SmallElements(k, x, c)
		}
	case len(x) <= tuning.Chunk && scan.SeemsEqual(x): // the layers between would cost a fifth
		race.Read(x)
		switch run := k.Ascending(x, c.Neg, c.Flip, c.Add); {
		case run == len(x):
		case len(x) <= tuning.MaxUnpolled(k.Lanes, k.MaxNetwork):
			race.Write(x)
			leaf.SmallElements(k, x, c)
		case neighbours(k, x[run-1], x[run]) && seemsFlags(k, x, run):
			if race.Write(x); !countFlags(k, x, run, c) {
				sortElements(k, x, c, g)
			}
		case g == nil && seemsSparse(k, x, run):
			race.Write(x)
			sieve(k, x, run, presorted.Poll[K]{Common: x[0]}, c)
		case !useOrder(k, x, c, g, run):
			sortElements(k, x, c, g)
		}
	case !useOrder(k, x, c, g, 0):
		sortElements(k, x, c, g)
	}
}

// useOrder sorts x if it is nearly in order already, in either direction, or
// nearly all one value. It reports whether it did. run is the length of the first run of an x
// that SeemsEqual, which then needs no probe, or 0.
func useOrder[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], g *goal, run int) bool {
	race.Read(x)
	trend, ordered, repeats := c, true, 2
	if run == 0 {
		if trend, ordered, repeats = presorted.Probe(x, c); ordered {
			if run = scan.Ascending(k, x, trend); run == len(x) && trend == c {
				return true
			}
		}
	}
	race.Write(x)
	if !ordered && tuning.ProbedBlocks*k.MaxNetwork < len(x) && len(x) <= tuning.MaxBlind(k.Lanes, k.MaxNetwork, k.Wide()) {
		repeats++ // no later sample would find what the probe missed
	}
	if run < len(x) && (repeats >= tuning.MinRepeats(k.MaxList > 0) || len(x) >= tuning.PollFrom || canMuster(k, x, c) && presorted.Near(k, x)) {
		if len(x) <= tuning.MaxUnpolled(k.Lanes, k.MaxNetwork) {
			return false
		}
		sorted, moved := false, true
		if repeats >= 2 && run > 0 && neighbours(k, x[run-1], x[run]) && seemsFlags(k, x, run) {
			sorted = countFlags(k, x, run, c)
		} else {
			sorted, moved = countPolled(k, x, run, repeats > 0, c)
		}
		if sorted {
			return true
		} else if moved {
			run = 1
		}
	}
	if !ordered || run < len(x) && !repair(k, x, run, trend) {
		return false
	}
	if trend != c && !(repeats > 0 && len(x) >= tuning.MinBlocks && g == nil && counting.Blocks(k, x, len(x), c)) {
		reverse(k, x, g)
	}
	return true
}

// reverse reverses x, or as much as the goal needs.
func reverse[K keys.Key](k *kernel.Set[K], x []K, g *goal) {
	if n := g.shortPrefix(len(x)); n > 0 {
		scan.Mirror(k, x[:n], x[len(x)-n:])
	} else {
		scan.Reverse(k, x)
	}
}

// repair sorts x, which starts with a run in order, if few of its elements are
// out of order. It reports whether it did.
func repair[K keys.Key](k *kernel.Set[K], x []K, run int, c keys.Codec[K]) bool {
	if len(x) < tuning.MinGather {
		return presorted.Insert(k, x, run, c)
	}
	scratch.With(func(a scratch.Arena) {
		if run = presorted.Gather(k, x, run, c, a); run > 0 {
			sortIn(k, x[run:], c, nil, a)
			presorted.Merge(x, run, c, a)
		}
	})
	return run > 0
}

// sortElements is sortIn with scratch memory, if x is long enough to need it.
func sortElements[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], g *goal) {
	switch {
	case keys.Bits[K]() < 32 && len(x) <= tuning.FewShort:
		sortWidened(active.K32, x, c.Flip, make([]int32, tuning.FewShort))
	case keys.Bits[K]() == 8 && len(x) <= min(active.K16.MaxNetwork, tuning.FewBytes):
		sortWidened(active.K16, x, c.Flip, make([]int16, tuning.FewBytes))
	case len(x) <= leaf.MaxSmall(k):
		leaf.SmallElements(k, x, c)
	case len(x) <= tuning.MaxBlind(k.Lanes, k.MaxNetwork, k.Wide()) && g == nil:
		if seemsNarrow(k, x) {
			tryNarrowed(k, x, c)
		} else {
			leaf.Medium(k, x, c)
		}
	default:
		scratch.With(func(a scratch.Arena) {
			if n := g.shortPrefix(len(x)); keys.Bits[K]() == 8 || n == 0 || n > len(x)/tuning.SkimShare || !skim(k, x, c, n, a) {
				sortIn(k, x, c, g, a)
			}
		})
	}
}

// sortIn sorts x in an arena.
func sortIn[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], g *goal, a scratch.Arena) {
	switch {
	case len(x) <= leaf.MaxSmall(k):
		leaf.SmallElements(k, x, c)
	case keys.Bits[K]() == 8 && counting.Fits(len(x), math.MaxUint8, a):
		countBytes(k, x, c, a)
	default:
		runEngine(k, x, c, g, a)
	}
}

// runEngine is apart from sortIn so that a short sort keeps a small stack.
func runEngine[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], g *goal, a scratch.Arena) {
	var e engine[K]
	byBits, codec := g == nil && seemsPlain(x, c), c
	if byBits {
		codec = keys.Codec[K]{}
	}
	e.init(k, x, codec, g, a)
	e.floats = c.Float()
	r := wholeSpan(len(x), codec)
	if e.run(&r); byBits {
		leaf.Unfold(k, x, c)
	}
}

// seemsPlain reports whether the elements need a codec, but a sample of them would be in the same
// order as signed integers. Sorting them so spares the passes that encode and decode, which is
// worth up to a sixth.
func seemsPlain[K keys.Key](x []K, c keys.Codec[K]) bool {
	if c.Identity() || c.Descends() {
		return false
	}
	var picks [tuning.Sample]K
	var signs K
	sample.Pick(picks[:], x)
	for _, v := range picks[:] {
		signs |= v
	}
	return signs >= 0
}
