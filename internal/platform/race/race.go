//go:build race

// Package race tells the race detector of accesses that it cannot see because
// assembly makes them.
package race

import (
	"runtime"
	"unsafe"

	"github.com/bsort/bsort/internal/platform/raw"
)

// Enabled reports whether the race detector is on.
const Enabled = true

// Read reports a read of all of x.
//
//go:nocheckptr
func Read[T any](x []T) {
	runtime.RaceReadRange(unsafe.Pointer(unsafe.SliceData(x)), len(x)*raw.Size[T]())
}

// Write reports a write to all of x.
//
//go:nocheckptr
func Write[T any](x []T) {
	runtime.RaceWriteRange(unsafe.Pointer(unsafe.SliceData(x)), len(x)*raw.Size[T]())
}
