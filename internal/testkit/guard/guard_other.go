//go:build !unix

package guard

import "testing"

func reserve(t testing.TB, size int) []byte {
	t.Log("no guard pages on this system")
	return make([]byte, size)
}

func protect(testing.TB, []byte, bool) {}

func forbid(testing.TB, []byte) {}
