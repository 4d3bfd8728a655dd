package counting

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// ExtractList sets counts[i] to the number of elements whose key under c is common[i], for up to
// kernel.MaxList different keys. It moves the other elements to the front of x, and
// returns their number. len(x) fits a count.
func ExtractList[K keys.Key](k *kernel.Set[K], x, common []K, counts []uint32, c keys.Codec[K]) (left int) {
	var values [kernel.MaxList]K
	for i, key := range common {
		values[i], counts[i] = c.Decode(key), 0
	}
	for part := range slices.Chunk(x, kernel.MaxListKeys) {
		if rest := x[left:][:len(part)]; len(part) < k.Lanes && !k.Wide() {
			left += kernel.ExtractList(counts, rest, part, values[:len(common)])
		} else {
			left += k.ExtractList[len(common)](counts, rest, part, raw.Hide(values[:len(common)]))
		}
		kernel.Checkpoint()
	}
	return left
}

// MergeCounts is kernel.Set.MergeCounts, for any length and tier. It overwrites counted and counts.
func MergeCounts[K keys.Key](k *kernel.Set[K], x []K, left int, counted []K, counts []uint32, c keys.Codec[K]) {
	for i := len(counted) - 1; i >= 0; i-- {
		if k.Wide() && k.Lanes <= len(x) && len(x) <= tuning.Chunk {
			k.MergeCounts(x, left, counted[:i+1], counts, c.Neg, c.Flip, c.Add)
			return
		}
		if left > 0 && c.Encode(x[left-1]) > counted[i] {
			above := x[scan.Rank(x[:left], counted[i], c):left]
			scan.MoveUp(x[len(x)-len(above):], above)
			x, left = x[:len(x)-len(above)], left-len(above)
		}
		// All keys down to the next element that was left are written in one call.
		end, n := i+1, int(counts[i])
		for ; i > 0 && (left == 0 || c.Encode(x[left-1]) <= counted[i-1]); i-- {
			n, counted[i] = n+int(counts[i-1]), c.Decode(counted[i])
		}
		// A whole vector is quicker to fill than a part, if the keys to come leave room.
		from := max(len(x)-max(n, k.Lanes), left)
		counted[i], counts[i] = c.Decode(counted[i]), counts[i]+uint32(len(x)-n-from)
		repeat(k, x[from:], counts[i:end], counted[i:end])
		x = x[:len(x)-n]
	}
}
