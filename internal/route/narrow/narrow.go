// Package narrow sorts wide keys by way of narrower ones, of which a vector holds more: by the
// keys' distances from their lower bound where those fit, and otherwise by a prefix of each key.
package narrow

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

// ToNarrow replaces x, whose elements are all among the values, by an N for each that has the same order.
// The Ns start from the smallest N, and take the front of x's own memory.
// len(x) > 2*kernel.MinNarrow.
func ToNarrow[N int16 | int32, K keys.Key](k *kernel.Set[K], x []K, v keys.Progression[K]) []N {
	size := raw.Size[N]()
	narrowed := raw.View[byte](x)[:len(x)*size]
	for at := 0; at < len(x); {
		end := at + scan.Piece(len(x)-at)
		k.Narrow[size/4].Call(narrowed[at*size:end*size], x[at:end], v.Least, v.Shift, flipFor(size, v.Falls))
		at = end
	}
	return raw.View[N](narrowed)
}

// FromNarrow undoes ToNarrow, in whatever order the Ns now are.
func FromNarrow[N int16 | int32, K keys.Key](k *kernel.Set[K], x []K, v keys.Progression[K]) {
	size := raw.Size[N]()
	narrowed := raw.View[byte](x)
	for end := len(x); end > 0; {
		at := end - scan.Piece(end)
		k.Widen[size/4].Call(x[at:end], narrowed[at*size:end*size], v.Least, v.Shift, flipFor(size, v.Falls))
		end = at
	}
}

// flipFor returns the bits that turn a distance from the least value into a signed integer of a size.
// If the keys fall as the values rise, they also complement it.
func flipFor(size int, falls bool) int32 { return int32(1)<<(8*size-1) - int32(kernel.Bit(falls)) }
