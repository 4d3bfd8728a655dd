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
	r := Region{t: t, Bytes: all[page:][:size:size]}
	protect(t, r.Bytes, true)
	return r
}

// Place copies x against the start of the region, or against its end.
// The collector does not see the copy, so the caller must keep alive whatever x points to.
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
func (r Region) ReadOnly(f func()) { r.ReadOnlyBetween(0, len(r.Bytes), f) }

// ReadOnlyBetween calls f while the whole pages between two offsets cannot be written.
func (r Region) ReadOnlyBetween(start, end int, f func()) {
	page := os.Getpagesize()
	pages := r.Bytes[(start+page-1)/page*page : end/page*page]
	protect(r.t, pages, false)
	defer protect(r.t, pages, true)
	f()
}

// Unreadable makes the region's pages from an offset on inaccessible.
func (r Region) Unreadable(start int) {
	page := os.Getpagesize()
	forbid(r.t, r.Bytes[(start+page-1)/page*page:])
}
