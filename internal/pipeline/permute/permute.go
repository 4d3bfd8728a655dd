// Package permute moves elements into an order that is given by their indices. Elements may hold
// pointers, so only typed Go code moves them.
package permute

import (
	"encoding/binary"
	"math"

	"github.com/bsort/bsort/internal/platform/raw"
)

// MaxSwapped is the most elements that Swaps takes.
const MaxSwapped = math.MaxInt32

// Swaps is a permutation as a series of swaps: the element at each place in turn, from First on,
// changes places with the one that its entry names.
type Swaps struct {
	First   int
	entries []entry
}

// An entry takes the memory of one index. While swaps are being worked out, from is the place of the
// element that belongs here, and to is where the element that is here belongs.
type entry struct{ from, to uint32 }

// Moved returns the range of places outside which a permutation leaves every element where it is.
func Moved(indices []int64) (first, end int) {
	end = len(indices)
	for first < end && indices[first] == int64(first) {
		first++
	}
	for first < end && indices[end-1] == int64(end-1) {
		end--
	}
	return first, end
}

// ToSwaps overwrites indices, the permutation in which the i'th element is to be the one now at
// indices[i]. It leaves out the places at either end that keep their elements.
//
// Following each cycle would make every move wait for the one before. Swaps have no such chain, and
// need no branch at the end of a cycle.
func ToSwaps(indices []int64) Swaps {
	first, end := Moved(indices)
	entries := raw.View[entry](indices)[:end]
	if binary.NativeEndian.Uint16([]byte{0, 1}) == 1 { // big-endian
		for i := first; i < end; i++ {
			entries[i].from = entries[i].to
		}
	}
	for i := first; i < end; i++ {
		entries[entries[i].from].to = uint32(i)
	}
	for i := first; i < end; i++ {
		e := entries[i]
		raw.At(entries, int(e.to)).from, raw.At(entries, int(e.from)).to = e.from, e.to
	}
	return Swaps{first, entries[first:]}
}

// Apply carries out the swaps on x.
func Apply[E any](x []E, s Swaps) {
	here := x[s.First:][:len(s.entries)]
	for i, e := range s.entries {
		there := &x[e.from]
		here[i], *there = *there, here[i]
	}
}

// Gather makes x[i] what x[indices[i]] was, by way of a copy in room. That is twice as fast as swapping.
func Gather[E any](x, room []E, indices []int64) {
	copy(room, x)
	for i, from := range indices[:len(x)] {
		x[i] = room[from]
	}
}

// GatherOnStack is Gather with an Array of E for room.
//
//go:noinline
func GatherOnStack[Array, E any](x []E, indices []int64) {
	var room [1]Array
	Gather(x, raw.View[E](raw.Hide(room[:])), indices)
}
