package counting

import (
	"slices"
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// Strain sets counts[i] to the number of elements whose key under c is common[i], for up to
// kernel.MaxStrained different keys. It moves the other elements to the front of x, and
// returns their number. len(x) fits a count.
func Strain[K keys.Key](k *kernel.Set[K], x, common []K, counts []uint32, c keys.Codec[K]) (left int) {
	var values [kernel.MaxStrained]K
	for i, key := range common {
		values[i], counts[i] = c.Decode(key), 0
	}
	for part := range slices.Chunk(x, kernel.StrainKeys) {
		left += k.Strain[len(common)](counts, x[left:][:len(part)], part, raw.Hide(values[:len(common)]))
		kernel.Checkpoint()
	}
	return left
}

// Weave is kernel.Set.Weave, for any length.
func Weave[K keys.Key](k *kernel.Set[K], x []K, left int, counted []K, counts []uint32, c keys.Codec[K]) {
	for i, key := range slices.Backward(counted) {
		if k.Lanes <= len(x) && len(x) <= tuning.Chunk {
			k.Weave(x, left, counted[:i+1], counts, c.Neg, c.Flip, c.Add)
			return
		}
		below := sort.Search(left, func(j int) bool { return c.Encode(x[j]) > key })
		end, n := len(x)-(left-below), int(counts[i])
		scan.MoveUp(x[end:], x[below:left])
		scan.Fill(k, x[end-n:end], n, c.Decode(key))
		x, left = x[:end-n], below
	}
}
