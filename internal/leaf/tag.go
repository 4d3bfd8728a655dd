package leaf

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// A Tagging is a tag leaf. It sorts 64-bit keys by way of a 32-bit tag for each, which holds
// a long digit of the key above its place.
type Tagging[K keys.Key] struct {
	origin  K
	drop    int
	windows [4]int32
	up      int
}

// Fit chooses the digits for n keys from lo to hi, and reports whether those tell apart the
// keys of a sorted sample.
//
// They cover a window around the sample on each side of zero, whose key is given. The gap
// between, which for floats is nearly all the keys, shares the digit of zero.
func (t *Tagging[K]) Fit(sample []K, n int, lo, hi, zero K) bool {
	drop := max(bits.Len64(keys.Span(lo, hi))-31, 0) & 63
	at := func(key K) int { return int(keys.Span(lo, key) >> drop) }
	s, middle := sample, at(max(lo, min(zero, hi)))
	below, through := 0, 0
	for _, key := range s { // a float's other zero is one key away
		below, through = below+kernel.Bit(at(key) < middle-1), through+kernel.Bit(at(key) <= middle+1)
	}
	var a, b, c, d int
	if below > 0 {
		a, b = at(s[0]), at(s[below-1])
	}
	if through < len(s) {
		c, d = at(s[through]), at(s[len(s)-1])
	}
	margin := (b - a + d - c) * tuning.TagMargins
	if below > 0 {
		a, b = max(a-margin, 0), min(b+margin, middle)
	}
	if through < len(s) {
		c, d = max(c-margin, middle), min(d+margin, at(hi))
	}
	t.origin, t.drop, t.windows = lo, drop, [4]int32{int32(a), int32(b), int32(c), int32(d)}
	t.up = 32 - bits.Len(uint(b-a+d-c)|1)

	digit := uint64(1) << max(bits.Len(uint(n-1))-t.up, 0) << drop
	near, crowded := digit*uint64(n)/tuning.TagCrowdedShare, 0
	for i, step := 0, len(s)/tuning.Sample; i+step < len(s); i += step {
		crowded += kernel.Bit(keys.Span(s[i], s[i+step])-1 < near) // copies wrap around
	}
	return margin > 0 && crowded <= tuning.MaxTagCrowding
}

// Sort carries out a tagging that fits, for elements in the order of c, with their kernels and
// those of the tags. x is longer than MaxSmall, and within Capacity and the MaxMedium of the tags.
//
// Elements that share a digit are then put in order by Small. If they are too many for that, they
// are left in their place and passed to unsorted.
func (t *Tagging[K]) Sort(k *kernel.Set[K], halves *kernel.Set[int32], x []K, c keys.Codec[K], a scratch.Arena, unsorted func(start, end int)) {
	tags, saved := scratch.Take[int32](&a, len(x)), scratch.Take[K](&a, len(x))
	places, bias := int32(1)<<bits.Len(uint(len(x)-1))-1, 1<<(31-t.up)-t.windows[0]-t.windows[2]
	k.Prefixes(tags, saved, x, c.Neg, c.Flip, t.origin-c.Add, t.drop, raw.HidePointer(&t.windows), bias, t.up, places)
	if len(tags) <= halves.MaxNetwork {
		Small(halves, tags, tags)
	} else {
		Medium(halves, tags, keys.Codec[int32]{})
	}
	k.Gather(x, saved, tags, places)

	for done := 0; done < len(x); {
		descent := done + scan.Ascending(k, x[done:], c)
		if descent == len(x) {
			return
		}
		room := tuning.Retouched
		if k.Wide() && done > 0 && descent-done < room { // they come thick, and large networks are cheap
			room = MaxSmall(k)
		}
		start, end := around(tags, places, done, descent, room)
		if done = end; end-start <= MaxSmall(k) {
			SmallElements(k, x[start:end], c)
		} else {
			unsorted(start, end)
		}
	}
}

// around returns the places of the tags that have the digit of the i'th and the one before, from
// first on. It adds as many further digits as there is room for, since descents tend to come together.
func around(tags []int32, places int32, first, i, room int) (start, end int) {
	inside := func(i int) bool { return i < len(tags) && tags[i-1]|places == tags[i]|places }
	for start = i - 1; start > first && inside(start); {
		start--
	}
	for end = min(start+room, len(tags)); end > i && inside(end); {
		end--
	}
	for end = max(end, i+1); inside(end); {
		end++
	}
	return start, end
}
