//go:build unix

package guard

import (
	"os"
	"runtime/debug"
	"testing"
	"unsafe"
)

// faults reports whether f touches memory that it may not.
func faults(f func()) (faulted bool) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { faulted = recover() != nil }()
	f()
	return false
}

var sink byte

func TestOverrunsFault(t *testing.T) {
	r := New(t, 100)
	first, last := Place(r, []byte{1}, false), Place(r, []byte{2}, true)
	if faults(func() { sink = first[0] + last[0] }) || sink != 3 {
		t.Error("the copies cannot be read")
	}
	// Both addresses lie in the region's mapping, which the collector does not manage.
	if !faults(func() { sink = *(*byte)(unsafe.Add(unsafe.Pointer(&first[0]), -1)) }) {
		t.Error("the byte before the start can be read")
	}
	if !faults(func() { sink = *(*byte)(unsafe.Add(unsafe.Pointer(&last[0]), 1)) }) {
		t.Error("the byte after the end can be read")
	}
}

func TestProtections(t *testing.T) {
	page := os.Getpagesize()
	r := New(t, page)
	read, write := func() { sink = r.Bytes[page] }, func() { r.Bytes[page] = 1 }
	r.ReadOnly(func() {
		if faults(read) || !faults(write) {
			t.Error("the region is not read-only")
		}
	})
	if faults(write) {
		t.Error("the region stays read-only")
	}
	r.Unreadable(page)
	if !faults(read) || faults(func() { sink = r.Bytes[page-1] }) {
		t.Error("the wrong pages are unreadable")
	}
}
