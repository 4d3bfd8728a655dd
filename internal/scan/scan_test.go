package scan

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/tier"
)

var (
	kernels = kernel.New[int32](tier.Available())
	plain   keys.Codec[int32]
	// lengths are too short for a vector, fit one call, and need several.
	lengths = []int{2, 7, 100, 2*kernel.Chunk + 3}
)

func ascending(n int) []int32 {
	x := make([]int32, n)
	for i := range x {
		x[i] = int32(2 * i)
	}
	return x
}

// seams returns the indices of n keys that lie at an end, or near where two pieces meet.
func seams(n int) []int {
	indices := []int{1, n - 1}
	for at := Piece(n); at < n; at += Piece(n - at) {
		indices = append(indices, at-2, at-1, at, at+1)
	}
	return indices
}

func TestPiecesAreNeitherLongNorTiny(t *testing.T) {
	for _, n := range []int{kernel.Chunk, kernel.Chunk + 1, 3*kernel.Chunk + 1} {
		for left := n; left > 0; left -= Piece(left) {
			if piece := Piece(left); piece > kernel.Chunk || piece < kernel.Chunk/2 {
				t.Fatalf("a piece of %d from %d", piece, n)
			}
		}
	}
}

func TestScansSeeEveryKey(t *testing.T) {
	for _, n := range lengths {
		for _, at := range seams(n) {
			x := ascending(n)
			x[at] = -1
			lo, hi, varying := Bounds(kernels, x)
			wantLo, wantHi, wantVarying := kernel.Bounds(x)
			if Ascending(kernels, x, plain) != at || Below(kernels, x, 0, plain) != at || lo != wantLo || hi != wantHi || varying != wantVarying {
				t.Errorf("n=%d: the key at %d was missed", n, at)
			}
		}
	}
}

// TestBoundsAcrossPieces has a bit that is the same throughout each piece, and differs between them.
func TestBoundsAcrossPieces(t *testing.T) {
	x := make([]int32, 2*kernel.Chunk)
	Fill(kernels, x[kernel.Chunk:], kernel.Chunk, 4)
	if lo, hi, varying := Bounds(kernels, x); lo != 0 || hi != 4 || varying != 4 {
		t.Errorf("got %d, %d and %b", lo, hi, varying)
	}
}

func TestWritesReachEveryKey(t *testing.T) {
	for _, n := range lengths {
		x, want, descending := ascending(n), ascending(n), plain.Reversed()
		slices.Reverse(want)
		Reverse(kernels, x)
		Encode(kernels, x, descending)
		encoded := slices.IsSorted(x)
		Decode(kernels, x, descending)
		if !encoded || !slices.Equal(x, want) {
			t.Errorf("n=%d: wrong after Reverse, Encode and Decode", n)
		}
		Repeat(kernels, x, []uint32{1, uint32(n - 1)}, []int32{5, 6})
		if done, replaced := Replace(kernels, x, 6, 5); done != n || replaced != n-1 || slices.Max(x) != 5 {
			t.Errorf("n=%d: replaced %d of the first %d", n, replaced, done)
		}
	}
}

func TestUpperBound(t *testing.T) {
	x := ascending(9)
	for key := int32(-1); key < x[len(x)-1]; key++ {
		if got := UpperBound(x, key, plain); got != int(key+2)/2 {
			t.Errorf("%d keys are up to %d", got, key)
		}
	}
}

// TestMovesInChunks shifts more elements than one copy may take, in both directions.
func TestMovesInChunks(t *testing.T) {
	n := 2*PerCall[int32]() + 5
	x := ascending(n)
	Shift(x, 0, n-1)
	moved := x[n-1] == 0 && slices.Equal(x[:n-1], ascending(n)[1:])
	Shift(x, n-1, 0)
	if !moved || !slices.Equal(x, ascending(n)) {
		t.Error("Shift is wrong")
	}
	Clear(x)
	if slices.Max(x) != 0 {
		t.Error("Clear is wrong")
	}
}
