package counting

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// Few sorts x by comparing it with each of a few different values, which come in the
// order wanted, and reports whether it did. It gives up, with x unchanged, if x holds
// any other. K has 16 bits or more, and counts has room for each value.
func Few[K keys.Key](k *kernel.Set[K], x, values []K, counts []int) bool {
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
		whole, found := len(part)&-k.Lanes, 0
		for i, v := range values {
			n := int(k.Copies(part[:whole], v) + kernel.Copies(part[whole:], v))
			counts[i], found = counts[i]+n, found+n
		}
		if found != len(part) {
			return false
		}
		kernel.Checkpoint()
	}
	return true
}
