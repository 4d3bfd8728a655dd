package narrow

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/route/basecase"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// A prefix maps a 64-bit key to some 20 bits that never reverse the order of two keys. With the
// key's index below it, that makes a 32-bit tag.
type prefix[K keys.Key] struct {
	origin  K
	drop    int
	windows [4]int32
	up      int
}

// fit chooses the prefix for n keys from lo to hi, and reports whether it tells apart the keys of
// their sample.
//
// The prefixes cover two windows around the sample, one on each side of the key zero.
// All keys between the windows share the prefix of zero. For floats, that gap is nearly all possible keys.
func (t *prefix[K]) fit(s *[sample.Small]K, n int, lo, hi, zero K) bool {
	drop := max(bits.Len64(keys.Span(lo, hi))-31, 0) & 63
	at := func(key K) int { return int(keys.Span(lo, key) >> drop) }
	middle := at(max(lo, min(zero, hi)))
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
	margin := 2 * (b - a + d - c) // which leaves uniform keys fifty prefixes each or more
	if below > 0 {
		a, b = max(a-margin, 0), min(b+margin, middle)
	}
	if through < len(s) {
		c, d = max(c-margin, middle), min(d+margin, at(hi))
	}
	t.origin = lo
	t.drop = drop
	t.windows = [4]int32{int32(a), int32(b), int32(c), int32(d)}
	t.up = 32 - bits.Len(uint(b-a+d-c)|1)

	// Two keys of the sample are crowded if there is about one prefix for each key between them.
	// Several such pairs mean clusters.
	step := uint64(1) << max(bits.Len(uint(n-1))-t.up, 0) << drop
	near, crowded := step*uint64(n)/sample.Small, 0
	for i := range len(s) - 1 {
		crowded += kernel.Bit(keys.Span(s[i], s[i+1])-1 < near) // copies wrap around
	}
	return margin > 0 && crowded <= 1
}

// SortByPrefix sorts the 64-bit elements of a range in the order of c. It sorts a tag for each with
// the kernels and the profile for 32 bits, and gathers the elements in that order. It reports whether
// the sample and the arena allowed that. zero is the key of 0.
//
// A network then sorts any elements that share a prefix.
// If they are too many for that, they stay as they are, and their range is passed to unsorted.
func SortByPrefix[K keys.Key](k *kernel.Set[K], k32 *kernel.Set[int32], p32 *plan.Profile, x []K, c keys.Codec[K], r *plan.Range, s *sample.Stats, zero K, a scratch.Arena, unsorted func(start, end int)) bool {
	var t prefix[K]
	if thin := sample.Thin[K](s); len(a) < 12*len(x)+2*scratch.Align || !t.fit(&thin, len(x), K(r.Lo), K(r.Hi), zero) {
		return false
	}
	tags, saved := scratch.Take[int32](&a, len(x)), scratch.Take[K](&a, len(x))
	indexMask, bias := int32(1)<<bits.Len(uint(len(x)-1))-1, 1<<(31-t.up)-t.windows[0]-t.windows[2]
	k.Prefixes.Call(tags, saved, x, c.Neg, c.Flip, t.origin-c.Add, t.drop, &t.windows, bias, t.up, indexMask)
	basecase.Sort(k32, p32, tags, keys.Codec[int32]{}, a)
	k.Gather.Call(x, saved, tags, indexMask)

	for done := 0; done < len(x); {
		descent := done + scan.Ascending(k, x[done:], c)
		if descent == len(x) {
			break
		}
		room := 32
		if k.Masked && done > 0 && descent-done < room { // Descents are frequent here, and a large network is cheap.
			room = k.MaxNetwork
		}
		start, end := around(tags, indexMask, done, descent, room)
		done = end
		if end-start <= k.MaxNetwork {
			basecase.Small(k, x[start:end], c)
		} else {
			unsorted(start, end)
		}
	}
	return true
}

// around returns the range of the tags that have the prefix of tags[i-1] or tags[i]. It starts no earlier than first.
// It adds further prefixes while the range has at most room tags, since descents tend to come together.
func around(tags []int32, indexMask int32, first, i, room int) (start, end int) {
	inside := func(i int) bool { return i < len(tags) && tags[i-1]|indexMask == tags[i]|indexMask }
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
