// Package identical groups elements that are copies of each other, if there are only a few different ones.
//
// It looks only at an element's own memory, which for a string is its address and its length.
// So it never reads the bytes of a string, and equal strings at different addresses fall into different groups.
package identical

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/sample"
)

const (
	// MaxGroups is the most groups that Find makes. Their numbers fit a byte.
	MaxGroups = 128
	// minElements is the fewest elements that are worth a look for copies.
	minElements = 48
	// Sorting the groups is worth its cost if they have minCopies elements on average.
	minCopies = 4
	// A table of 1<<slotBits slots keeps nearly every group in the first slot that is tried.
	slotBits = 10
)

// Elements is some elements of a slice.
type Elements struct {
	// Memory is the raw.Memory of the slice, whose elements take Size bytes.
	Memory []byte
	Size   int
	// Rows lists the indices of the elements. If it is nil, they are the whole slice.
	Rows []int64
	Len  int
}

// offset returns where the i'th element starts in Memory.
func (e *Elements) offset(i int) int {
	if e.Rows != nil {
		return int(e.Rows[i]) * e.Size
	}
	return i * e.Size
}

// word returns eight bytes of memory. The callers' offsets lie within an element, of which they checked the end.
func word(memory []byte, offset int) uint64 {
	return binary.LittleEndian.Uint64(raw.WordAt(memory, offset)[:])
}

// hash returns a slot for an element with the given first and last eight bytes.
func hash(first, last uint64) uint64 {
	return (first + bits.RotateLeft64(last, 29)) * kernel.Golden >> (64 - slotBits)
}

// AllSame reports whether all the elements are copies of the first. It stops at the first that is not.
func (e *Elements) AllSame() bool {
	first := e.Memory[e.offset(0):][:e.Size]
	if e.Size < 8 {
		return false
	}
	head, tail := word(first, 0), word(first, e.Size-8)
	for i := e.Len - 1; i > 0; i-- {
		element := e.Memory[e.offset(i):][:e.Size]
		if word(element, 0) != head || word(element, e.Size-8) != tail || e.Size > 16 && !bytes.Equal(element, first) {
			return false
		}
	}
	return true
}

// SeemFew reports whether a sample of the elements has enough copies for Find to be worth trying.
func (e *Elements) SeemFew() bool {
	if e.Len < minElements || e.Size < 8 {
		return false
	}
	picks := sample.Small
	if e.Len >= 16*sample.Large {
		picks = sample.Large
	}
	var seen [1 << slotBits / 64]uint64
	copies := 0
	for picker, left := sample.NewPicker(picks, e.Len), picks; left > 0; picker, left = picker.Next(), left-1 {
		element := e.Memory[e.offset(picker.Index()):][:e.Size]
		slot := hash(word(element, 0), word(element, e.Size-8))
		copies += int(seen[slot/64] >> (slot % 64) & 1)
		seen[slot/64] |= 1 << (slot % 64)
	}
	// That is the share of copies that MaxGroups equally likely values give in a large sample.
	return copies >= picks/5
}

// Groups is the result of Find. A group's number is the order in which it was found.
type Groups struct {
	Len int
	// Row holds the index in the slice of one element of each group, and Count the size of the group.
	Row, Count [MaxGroups]int
}

// Find groups elements for which SeemFew holds, and reports whether the groups were few enough.
// Unless numbers is nil, it stores there the group of each element. g must be zero.
func (g *Groups) Find(e *Elements, numbers []uint8) bool {
	var slots [1 << slotBits]uint8 // A slot holds the number of a group plus one, or zero if it is free.
	var offsets [MaxGroups]int
	memory, size := e.Memory, e.Size
	limit := min(e.Len/minCopies, MaxGroups)
	for i := range e.Len {
		offset := e.offset(i)
		element := memory[offset:][:size]
		head, tail := word(element, 0), word(element, size-8)
		var group uint8
		for slot := hash(head, tail); ; slot = (slot + 1) % uint64(len(slots)) {
			if slots[slot] == 0 {
				if g.Len == limit {
					return false
				}
				offsets[g.Len], g.Row[g.Len] = offset, offset/size
				g.Len++
				slots[slot] = uint8(g.Len)
			}
			// The element is compared with the memory of the other, and not with a saved copy.
			// An address that was saved as a number would be stale if a stack moved.
			group = (slots[slot] - 1) % MaxGroups
			other := offsets[group]
			if word(memory, other) == head && word(memory, other+size-8) == tail && (size <= 16 || sameMiddle(memory, other, offset, size)) {
				break
			}
		}
		g.Count[group]++
		if numbers != nil {
			numbers[i] = group
		}
	}
	return true
}

// sameMiddle reports whether the elements at two offsets agree between their first and last eight bytes.
func sameMiddle(memory []byte, a, b, size int) bool {
	var differ uint64
	for at := 8; at < size-8; at += 8 {
		differ |= word(memory, a+at) ^ word(memory, b+at)
	}
	return differ == 0
}

// InOrder returns the numbers of the groups, in the order that compare gives their rows, followed by zeros.
func (g *Groups) InOrder(compare func(a, b int) int) (order [MaxGroups]uint8) {
	for group := range g.Len {
		low, high := 0, group
		for low < high {
			middle := int(uint(low+high) / 2)
			if compare(g.Row[group], g.Row[order[middle]]) < 0 {
				high = middle
			} else {
				low = middle + 1
			}
		}
		copy(order[low+1:group+1], order[low:group])
		order[low] = uint8(group)
	}
	return order
}
