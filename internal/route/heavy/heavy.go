// Package heavy sorts a range in which a few values, the heavy hitters, are very common. One pass
// counts those and packs the other elements at the front. These are sorted, and the counted values
// are then merged back in. A matcher, which is a plan.Method, decides which values are counted.
package heavy

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// counts holds the different keys that a matcher counts, in order, and their copies.
type counts[K keys.Key] struct {
	keys   []K
	copies []uint32
	// filled says that the matcher has left the last of the keys at every index that holds no uncounted element.
	filled bool
}

// Sort sorts x in the order of c, by the matcher of a plan for the sample s. The length of x fits 32 bits.
// It packs the n elements that are not counted at the front of x, and has sortRest sort those.
// It reports whether the matcher could be used, and does not change x if not.
// Only a dictionary needs the arena, and is done with it before sortRest is called.
func Sort[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], p plan.Plan, s *sample.Stats, a scratch.Arena, sortRest func(n int)) bool {
	// Each case clears no more room than its matcher needs.
	switch p.Method {
	case plan.One, plan.Two, plan.List:
		var values [kernel.MaxList]K
		var copies [kernel.MaxList]uint32
		h := counts[K]{keys: values[:], copies: copies[:]}
		return h.sort(k, x, c, p, s, a, sortRest)
	case plan.DenseRange:
		var values [kernel.MaxRange]K
		var copies [kernel.MaxRange]uint32
		h := counts[K]{keys: values[:], copies: copies[:]}
		return h.sort(k, x, c, p, s, a, sortRest)
	}
	if len(a) < raw.Size[dictionary[K]]()+scratch.Align {
		return false
	}
	var values [sample.Large]K
	var copies [sample.Large]uint32
	h := counts[K]{keys: values[:], copies: copies[:]}
	return h.sort(k, x, c, p, s, a, sortRest)
}

func (h *counts[K]) sort(k *kernel.Set[K], x []K, c keys.Codec[K], p plan.Plan, s *sample.Stats, a scratch.Arena, sortRest func(n int)) bool {
	left, ok := h.extract(k, x, c, p, s, a)
	if !ok {
		return false
	}
	if left > 1 {
		sortRest(left)
	}
	h.merge(k, x, c, left)
	return true
}

// merge writes the counted keys back among x[:left], which is in the order of c. It works down
// from the end, and overwrites h.
func (h *counts[K]) merge(k *kernel.Set[K], x []K, c keys.Codec[K], left int) {
	if !h.filled {
		h.dropAbsent()
	}
	for i := len(h.keys) - 1; i >= 0; i-- {
		if k.MergeCounts != nil && left > 0 && !h.filled && k.Lanes <= len(x) && len(x) <= kernel.Chunk {
			k.MergeCounts.Call(x, left, h.keys[:i+1], h.copies, c.Neg, c.Flip, c.Add)
			return
		}
		stale := left // x[stale:] is as the matcher left it
		if left > 0 && c.Encode(x[left-1]) > h.keys[i] {
			above := x[scan.UpperBound(x[:left], h.keys[i], c):left]
			scan.MoveUp(x[len(x)-len(above):], above)
			x, left = x[:len(x)-len(above)], left-len(above)
		}
		// All keys down to the next element that was left are written in one call.
		end, n := i+1, int(h.copies[i])
		for ; i > 0 && !h.filled && (left == 0 || c.Encode(x[left-1]) <= h.keys[i-1]); i-- {
			n, h.keys[i] = n+int(h.copies[i-1]), c.Decode(h.keys[i])
		}
		h.keys[i] = c.Decode(h.keys[i])
		from, to := len(x)-n, len(x)
		if h.filled {
			to, h.filled = max(from, min(stale, to)), false
		}
		scan.Repeat(k, x[from:to], h.copies[i:end], h.keys[i:end])
		x = x[:from]
	}
}

// dropAbsent removes the keys that have no copies.
func (h *counts[K]) dropAbsent() {
	found := 0
	for i, key := range h.keys {
		n := h.copies[i]
		h.keys[found], h.copies[found] = key, n
		found += kernel.Bit(n > 0)
	}
	h.keys = h.keys[:found]
}
