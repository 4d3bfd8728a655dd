package counting

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// Few sorts x by comparing it with each of a few different values, which come in the
// order wanted, and reports whether it did. It gives up, with x unchanged, if x holds
// any other. K has 16 bits or more.
func Few[K keys.Key](k *kernel.Set[K], x, values []K, a scratch.Arena) bool {
	counts := scratch.Take[int](&a, len(values))
	if !compare(k, x, values, counts) {
		return false
	}
	for i, v := range values {
		scan.Fill(k, x, counts[i], v)
		x = x[counts[i]:]
	}
	return true
}

// compare counts each value, and reports whether that accounts for all of x.
func compare[K keys.Key](k *kernel.Set[K], x, values []K, counts []int) bool {
	clear(counts)
	for part := range slices.Chunk(x, tuning.CompareBytes/raw.Size[K]()) {
		vectors, found := len(part)&-k.Lanes, 0
		for i, v := range values {
			n := int(k.Copies(part[:vectors], v) + kernel.Copies(part[vectors:], v))
			counts[i], found = counts[i]+n, found+n
		}
		if found != len(part) {
			return false
		}
		kernel.Checkpoint()
	}
	return true
}
