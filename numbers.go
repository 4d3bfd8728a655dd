package bsort

import (
	"cmp"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/route/basecase"
	"github.com/bsort/bsort/internal/route/counting"
	"github.com/bsort/bsort/internal/route/heavy"
	"github.com/bsort/bsort/internal/route/presorted"
	"github.com/bsort/bsort/internal/scan"
)

// sortOrdered is the way from the API to the kernels. It gives the indices of the goal their final elements.
//
// It is compiled for each element type, in the caller's package, and so does little. A tiny slice
// goes straight to its kernel: when the caches are cold, each function on the way costs as much as
// the sort.
func sortOrdered[E cmp.Ordered](x []E, order keys.Ordering, g *plan.Goal) {
	if len(x) < 2 {
		return
	}
	if keys.IsString[E]() {
		sortStrings(raw.Retype[string](x), order, g)
		return
	}
	switch class := keys.NumberClass[E](); raw.Size[E]() {
	case 1:
		sort8(raw.View[int8](x), keys.NewCodec[int8](class, order))
	case 2:
		sort16(raw.View[int16](x), keys.NewCodec[int16](class, order), g)
	case 4:
		if k, c := &active.w32.kernels, keys.NewCodec[int32](class, order); len(x) <= k.MaxTiny && !race.Enabled {
			k.Tiny.Call(raw.View[int32](x), c.Neg, c.Flip, c.Add)
		} else {
			sort32(raw.View[int32](x), c, g)
		}
	default:
		if k, c := &active.w64.kernels, keys.NewCodec[int64](class, order); len(x) <= k.MaxTiny && !race.Enabled {
			k.Tiny.Call(raw.View[int64](x), c.Neg, c.Flip, c.Add)
		} else {
			sort64(raw.View[int64](x), c, g)
		}
	}
}

// These are neither generic nor inlined, so all that follows is compiled once, in this package.

//go:noinline
func sort16(x []int16, c keys.Codec[int16], g *plan.Goal) { sortNumbers(&active.w16, x, c, g) }

//go:noinline
func sort32(x []int32, c keys.Codec[int32], g *plan.Goal) { sortNumbers(&active.w32, x, c, g) }

//go:noinline
func sort64(x []int64, c keys.Codec[int64], g *plan.Goal) { sortNumbers(&active.w64, x, c, g) }

// sortNumbers sorts at least two elements, seen as integers of their width, in the order of c.
func sortNumbers[K keys.Key](w *width[K], x []K, c keys.Codec[K], g *plan.Goal) {
	k := &w.kernels
	reportAccess(k, x, c)
	if len(x) <= k.MaxTiny {
		k.Tiny.Call(x, c.Neg, c.Flip, c.Add)
		return
	}
	// The probe is seldom wrong, so input in no order takes one predictable branch here. If it sees
	// only ties, outliers would not be worth looking for.
	if len(x) <= plan.MaxProbed {
		if rising, falling := presorted.Probe(x, c); kernel.Bit(rising)|kernel.Bit(falling) != 0 {
			if rising == falling && scan.Ascending(k, x, c) == len(x) || rising != falling && presorted.Sort(k, x, c, falling, nil, nil) {
				return
			}
		}
	}
	// Half the largest network is as fast as setting a common value apart.
	// That sorts all the other elements, so a selection does without it.
	if max(k.MaxNetwork/2, kernel.ExtractOneStep) < len(x) && len(x) <= plan.MaxProbed && g == nil {
		if value, ok := heavy.CommonValue(x); ok {
			heavy.SortAround(k, x, c, value, func(start int) {
				if rest := x[start:]; len(rest) <= w.profile.MaxUnsampled {
					sortShort(w, rest, c)
				} else {
					sortSampled(w, rest, c, nil)
				}
			})
			return
		}
	}
	switch {
	case len(x) <= k.MaxNetwork:
		basecase.Small(k, x, c)
	case w.profile.SkipsSample(len(x), g != nil):
		basecase.Sort(k, &w.profile, x, c, nil)
	default:
		sortSampled(w, x, c, g)
	}
}

// sortShort sorts up to MaxUnsampled elements that are known to be out of order.
func sortShort[K keys.Key](w *width[K], x []K, c keys.Codec[K]) {
	if k := &w.kernels; len(x) > k.MaxTiny {
		basecase.Sort(k, &w.profile, x, c, nil)
	} else if len(x) > 1 {
		k.Tiny.Call(x, c.Neg, c.Flip, c.Add)
	}
}

// sortSampled is apart from sortNumbers so that a short sort keeps a small stack.
func sortSampled[K keys.Key](w *width[K], x []K, c keys.Codec[K], g *plan.Goal) {
	var e engine[K]
	e.w, e.x = w, x
	e.goal = g
	if g == nil && basecase.SeemsPositive(x, c) { // That saves encoding and decoding, which is up to a tenth.
		e.init(c.AsSigned())
	} else {
		e.init(c)
	}
	e.floats = c.Float()
	e.run()
	if e.codec != c {
		basecase.FixOrder(&w.kernels, x, c)
	}
}

// sort8 widens a short slice for a network, and counts a longer one.
//
//go:noinline
func sort8(x []int8, c keys.Codec[int8]) {
	const maxWidened = 256
	reportAccess(&active.bytes, x, c)
	if len(x) <= active.bytes.MaxTiny {
		active.bytes.Tiny.Call(x, c.Neg, c.Flip, c.Add)
		return
	}
	if scan.Ascending(&active.bytes, x, c) == len(x) {
		return
	}
	if len(x) > min(maxWidened, active.w16.profile.MaxSmall) {
		counting.SortBytes(&active.bytes, x, c)
		return
	}
	var room [maxWidened]int16
	wide := room[:len(x)]
	for i, v := range x {
		wide[i] = int16(v ^ c.Flip)
	}
	sortShort(&active.w16, wide, keys.Codec[int16]{})
	for i, key := range wide[:len(x)] {
		x[i] = int8(key) ^ c.Flip
	}
}

// reportAccess tells the race detector what assembly will do to x.
func reportAccess[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) {
	if race.Enabled {
		race.Read(x)
		if scan.Ascending(k, x, c) < len(x) {
			race.Write(x)
		}
	}
}
