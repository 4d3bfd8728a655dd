// Package narrow sorts wide keys by way of narrower ones, of which a vector holds more: by the
// keys' distances from their lower bound where those fit, and otherwise by a prefix of each key.
package narrow

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

// Sort sorts x, whose elements are all among the values, by calling sortNarrow on an N for each.
// The Ns start from the smallest N, and take the front of x's own memory.
// len(x) > 2*kernel.MinNarrow.
func Sort[N int16 | int32, K keys.Key](k *kernel.Set[K], x []K, v keys.Progression[K], sortNarrow func([]N)) {
	size := raw.Size[N]()
	narrowed, flip := raw.View[byte](x)[:len(x)*size], int32(1)<<(8*size-1)
	if v.Falls {
		flip-- // the complement, which takes them from the greatest N down
	}
	for at := 0; at < len(x); {
		end := at + scan.Piece(len(x)-at)
		k.Narrow[size/4](narrowed[at*size:end*size], x[at:end], v.Least, v.Shift, flip)
		at = end
	}
	sortNarrow(raw.View[N](narrowed))
	for end := len(x); end > 0; {
		at := end - scan.Piece(end)
		k.Widen[size/4](x[at:end], narrowed[at*size:end*size], v.Least, v.Shift, flip)
		end = at
	}
}
