package bsort

import (
	"cmp"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/presorted"
	"github.com/bsort/bsort/internal/race"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// arrange is the way from the API to the loop. It puts in place the elements
// that the goal asks for, viewing them as integers of their width.
func arrange[E cmp.Ordered](x []E, order keys.Order, g goal) {
	if len(x) < 2 {
		return
	}
	x = raw.Hide(x)
	switch class := keys.ClassOf[E](); {
	case class == keys.String:
		slices.Sort(x)
		if order == keys.Descending {
			slices.Reverse(x)
		}
	case raw.Size[E]() == 1:
		arrangeBits(active.k8, raw.View[int8](x), keys.NewCodec[int8](class, order), &g)
	case raw.Size[E]() == 2:
		arrangeBits(active.k16, raw.View[int16](x), keys.NewCodec[int16](class, order), &g)
	case raw.Size[E]() == 4:
		arrangeBits(active.k32, raw.View[int32](x), keys.NewCodec[int32](class, order), &g)
	default:
		arrangeBits(active.k64, raw.View[int64](x), keys.NewCodec[int64](class, order), &g)
	}
}

func arrangeBits[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], g *goal) {
	if !usePresorted(k, x, c) {
		arrangeUnordered(k, x, c, g)
	}
}

// usePresorted sorts x if it is nearly in order, in either direction, and
// reports whether it did.
func usePresorted[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) bool {
	race.Read(x)
	trend := presorted.Trend(x, c)
	run := scan.Ascending(k, x, trend)
	if run == len(x) && trend == c {
		return true
	}
	race.Write(x)
	switch {
	case run == len(x):
	case len(x)-run <= tuning.InsertTail && len(x) <= 64:
		presorted.Insert(x, run, trend)
	case !presorted.Promising(k, x, run, trend) || !repair(k, x, run, trend):
		return false
	}
	if trend != c {
		scan.Reverse(k, x)
	}
	return true
}

// repair sorts x if few of its elements are out of order, and reports whether
// it did.
func repair[K keys.Key](k *kernel.Set[K], x []K, run int, c keys.Codec[K]) bool {
	scratch.With(func(a scratch.Arena) {
		if run = presorted.Gather(k, x, run, c, a); run > 0 {
			sortIn(k, x[run:], c, &goal{to: len(x) - run}, a)
			presorted.Merge(x, run, c, a)
		}
	})
	return run > 0
}

func arrangeUnordered[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], g *goal) {
	if isSmall(k, len(x)) {
		sortIn(k, x, c, g, nil)
	} else {
		scratch.With(func(a scratch.Arena) { sortIn(k, x, c, g, a) })
	}
}

// isSmall reports whether n keys are sorted without scratch memory.
func isSmall[K keys.Key](k *kernel.Set[K], n int) bool {
	if keys.Bits[K]() < 32 {
		return n <= min(leaf.MaxSmall(active.k32), tuning.ShortOnStack)
	}
	return n <= leaf.MaxSmall(k)
}

// sortIn encodes x, sorts the keys and decodes them.
func sortIn[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], g *goal, a scratch.Arena) {
	scan.Encode(k, x, c)
	switch {
	case keys.Bits[K]() < 32:
		sortShort(k, x, a)
	case isSmall(k, len(x)):
		leaf.Small(k, x, x)
	default:
		var e engine[K]
		e.init(k, x, c, g, a)
		e.run(wholeSpan[K](len(x)))
		return // the loop decodes as it goes
	}
	scan.Decode(k, x, c)
}
