// Package partition splits a range at a pivot, and finds the first few keys of a long one.
package partition

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/scan"
)

// Split moves the elements whose keys under c are <= t to the front of x, and returns their
// number. If encode is set, it leaves keys in place of the elements. len(x) > k.MaxNetwork.
func Split[K keys.Key](k *kernel.Set[K], x []K, t K, c keys.Codec[K], encode bool, state *kernel.PartitionState) (low int) {
	for state[0], state[1] = 0, 0; ; kernel.Checkpoint() {
		switch class := kernel.Bit(c.Float()); {
		case c.Identity():
			low = k.Partition.Call(x, t, kernel.Chunk, state)
		case encode:
			low = k.PartitionEncoding[class].Call(x, t, kernel.Chunk, state, c.Neg, c.Flip, c.Add)
		default:
			low = k.PartitionElements[class].Call(x, t, kernel.Chunk, state, c.Neg, c.Flip, c.Add)
		}
		if low >= 0 {
			return low
		}
	}
}

// FilterTopK gives the first n indices of a much longer x their final elements, and reports whether it did.
// A partition would rewrite all of x. This only reads, until an element comes before the n'th best so far.
// Such elements are collected at the front, and from time to time sortFront reduces them to the best n.
// sortFront must sort x[:length] in the order of c, at least so far that x[from:to] is final.
//
// In random order, each round covers about as much of x as all before it. Where rounds come much
// faster, as in a falling series, it gives up and leaves a permutation of x.
func FilterTopK[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], n int, sortFront func(length, from, to int)) bool {
	const minRound, spareRounds = 16, 3
	room := n + max(n, minRound)
	for at, rounds := room, 0; rounds <= bits.Len(uint(at/n))+spareRounds; rounds++ {
		sortFront(room, n-1, n)
		t := c.Encode(x[n-1])
		for kept := n; kept < room; kept, at = kept+1, at+1 {
			at += scan.Below(k, x[at:], t, c)
			if at == len(x) {
				sortFront(kept, 0, n)
				return true
			}
			x[kept], x[at] = x[at], x[kept]
		}
	}
	return false
}
