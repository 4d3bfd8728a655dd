//go:build unix

package guard

import (
	"testing"

	"golang.org/x/sys/unix"
)

func reserve(t testing.TB, size int) []byte {
	b, err := unix.Mmap(-1, 0, size, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := unix.Munmap(b); err != nil {
			t.Error(err)
		}
	})
	return b
}

func protect(t testing.TB, b []byte, writable bool) {
	access := unix.PROT_READ
	if writable {
		access |= unix.PROT_WRITE
	}
	if err := unix.Mprotect(b, access); err != nil {
		t.Fatal(err)
	}
}

func forbid(t testing.TB, b []byte) {
	if err := unix.Mprotect(b, unix.PROT_NONE); err != nil {
		t.Fatal(err)
	}
}
