// Package guard gives tests memory that faults when it is overrun. Where the
// system offers no such memory, it gives ordinary memory.
package guard

import (
	"os"
	"testing"

	"github.com/bsort/bsort/internal/platform/raw"
)

// A Region is whole pages with an inaccessible page on each side.
type Region struct {
	t     testing.TB
	Bytes []byte
}

// New returns a region of at least size bytes, which lasts until the test ends.
func New(t testing.TB, size int) Region {
	page := os.Getpagesize()
	size = (size/page + 1) * page
	all := reserve(t, size+2*page)
	r := Region{t, all[page:][:size:size]}
	protect(t, r.Bytes, true)
	return r
}

// Place copies x against the start of the region, or against its end.
func Place[T any](r Region, x []T, atEnd bool) []T {
	all, at := raw.View[T](r.Bytes), 0
	if atEnd {
		at = len(all) - len(x)
	}
	placed := all[at:][:len(x):len(x)]
	copy(placed, x)
	return placed
}

// ReadOnly calls f while the region cannot be written.
func (r Region) ReadOnly(f func()) {
	protect(r.t, r.Bytes, false)
	defer protect(r.t, r.Bytes, true)
	f()
}
