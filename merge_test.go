package bsort

import (
	"errors"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/pattern"
)

// TestMergedAtEveryOffset has each number of blocks start at each place in a cache line, with a
// last block that leaves just enough room to move the others up, too little, or plenty.
func TestMergedAtEveryOffset(t *testing.T) {
	if active.K32.BitonicMerge == nil {
		t.Skip("this tier has no merges")
	}
	testMergedOffsets(t, active.K16)
	testMergedOffsets(t, active.K32)
	testMergedOffsets(t, active.K64)
}

func testMergedOffsets[K keys.Key](t *testing.T, k *kernel.Set[K]) {
	in, i := pattern.Make[K]("maxima", leaf.MaxMedium(k)+2*k.Lanes, 1), 0
	for whole := k.MaxNetwork; whole < leaf.MaxMedium(k); whole += k.MaxNetwork {
		for _, last := range []int{1, k.Lanes / 2, k.Lanes - 1, k.MaxNetwork - 1, k.MaxNetwork} {
			want := slices.Sorted(slices.Values(in[:whole+last]))
			for offset := range k.Lanes {
				if i++; skip(i, 4*whole) {
					continue
				}
				before, after := in[:offset], in[:k.Lanes]
				x := slices.Concat(before, in[:len(want)], after)
				if leaf.Merged(k, x[offset:][:len(want)], keys.Codec[K]{}); !slices.Equal(x, slices.Concat(before, want, after)) {
					t.Fatalf("%T, n=%d, offset %d: wrong order, or neighbours changed", x, len(want), offset)
				}
			}
		}
	}
}

// TestHalvedVectorsMergeLess has twelve blocks of 32-bit keys, as they are and by narrowing.
func TestHalvedVectorsMergeLess(t *testing.T) {
	if active.K32.Lanes != 8 {
		t.Skip("only at eight lanes does the core matter")
	}
	n := 12 * active.K32.MaxNetwork
	x, wide := pattern.Make[int32]("uniform", n, 1), make([]int64, n)
	for i, v := range x {
		wide[i] = int64(v)
	}
	for _, halves := range []bool{false, true} {
		restore := halving(halves)
		m32, err32 := bothWays(x)
		m64, err64 := bothWays(wide)
		restore()
		if err := errors.Join(err32, err64); err != nil || (m32.medium() == 0) != halves || (m64.medium() == 0) != halves {
			t.Errorf("halves %v: %v; got %v and %v", halves, err, m32.keys, m64.keys)
		}
	}
}

// TestSplicedAtEveryLength has elements of each class in two blocks.
func TestSplicedAtEveryLength(t *testing.T) {
	if active.K32.MergeTwoBlocks == nil {
		t.Skip("this tier does not splice")
	}
	testSpliced[uint16](t, active.K16.MaxNetwork)
	testSpliced[int32](t, active.K32.MaxNetwork)
	testSpliced[float32](t, active.K32.MaxNetwork)
	testSpliced[uint64](t, active.K64.MaxNetwork)
	testSpliced[float64](t, active.K64.MaxNetwork)
}

func testSpliced[E number](t *testing.T, block int) {
	for n := block + 1; n <= 2*block; n++ {
		if n > block+1 && skip(n, n) {
			continue
		}
		x := pattern.Make[E]("bits", n, uint64(n))
		if m, err := bothWays(x); err != nil || m.keys["splice"] != 2*n {
			t.Fatalf("%T, n=%d: %v; got %v", x, n, err, m.keys)
		}
	}
}
