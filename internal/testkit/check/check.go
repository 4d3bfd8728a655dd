// Package check holds what tests and benchmarks need to judge a result.
package check

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/reference"
)

// Same returns an error unless got and want are equal bit for bit.
func Same[E reference.Number](got, want []E) error {
	if len(got) != len(want) {
		return fmt.Errorf("length %d, want %d", len(got), len(want))
	}
	a, b := raw.View[byte](got), raw.View[byte](want)
	if bytes.Equal(a, b) {
		return nil
	}
	i := 0
	for a[i] == b[i] {
		i++
	}
	i /= raw.Size[E]()
	return fmt.Errorf("element %d of %d is %v (bytes %x), want %v (bytes %x)",
		i, len(got), got[i], raw.View[byte](got[i:i+1]), want[i], raw.View[byte](want[i:i+1]))
}

// A Digest stands for a multiset of bit patterns, whatever their order.
type Digest uint64

// DigestOf returns the digest of the elements of x.
func DigestOf[E reference.Number](x []E) Digest {
	switch raw.Size[E]() {
	case 1:
		return digest(raw.View[uint8](x))
	case 2:
		return digest(raw.View[uint16](x))
	case 4:
		return digest(raw.View[uint32](x))
	}
	return digest(raw.View[uint64](x))
}

func digest[W reference.Word](x []W) (sum Digest) {
	for _, v := range x {
		h := (uint64(v) + 1) * 0x9e3779b97f4a7c15
		h = (h ^ h>>32) * 0xd6e8feb86659fd93
		sum += Digest(h ^ h>>32)
	}
	return sum
}

// Sorted returns an error unless x is in the order of slices.Sort and holds the
// elements that had the digest.
func Sorted[E reference.Number](x []E, before Digest) error {
	if !slices.IsSorted(x) {
		return fmt.Errorf("%d elements are out of order", len(x))
	}
	if DigestOf(x) != before {
		return fmt.Errorf("%d elements are not those of the input", len(x))
	}
	return nil
}
