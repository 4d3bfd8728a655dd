// Package identical groups elements that are copies of each other, if there are only a few different ones.
//
// It looks only at an element's own memory, which for a string is its address and its length.
// So it never reads the bytes of a string, and equal strings at different addresses fall into different groups.
package identical

import (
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

// word returns eight bytes of memory. The callers' offsets lie within an element of the slice.
func word(memory []byte, offset int) uint64 {
	return binary.NativeEndian.Uint64(raw.WordAt(memory, offset)[:])
}

// hash returns a slot for an element with the given first and last eight bytes.
func hash(head, tail uint64) uint64 {
	return (head + bits.RotateLeft64(tail, 29)) * kernel.Golden >> (64 - slotBits)
}

// slot returns the first slot to try for the element at an offset.
func (e *Elements) slot(offset int) uint64 {
	return hash(word(e.Memory, offset), word(e.Memory, offset+e.Size-8))
}

// same reports whether the elements at two offsets are identical.
//
// An element is always compared with the memory of another, and never with a saved copy of it.
// An address that was saved as a number would be stale if a stack moved.
func (e *Elements) same(a, b int) bool {
	differ := word(e.Memory, a+e.Size-8) ^ word(e.Memory, b+e.Size-8)
	for at := 0; at < e.Size-8; at += 8 {
		differ |= word(e.Memory, a+at) ^ word(e.Memory, b+at)
	}
	return differ == 0
}

// AllSame reports whether all the elements are copies of the first. It stops at the first that is not.
func (e *Elements) AllSame() bool {
	if e.Size < 8 {
		return false
	}
	first := e.offset(0)
	for i := e.Len - 1; i > 0; i-- {
		if !e.same(first, e.offset(i)) {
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
		slot := e.slot(e.offset(picker.Index()))
		copies += int(seen[slot/64] >> (slot % 64) & 1)
		seen[slot/64] |= 1 << (slot % 64)
	}
	// That is the share of copies that MaxGroups equally likely values give in a large sample.
	return copies >= picks/5
}

// Groups is the result of Find. A group's number is the order in which it was found.
type Groups struct {
	Len int
	// Count holds the size of each group.
	Count [MaxGroups]int
	// offsets holds where the first element of each group lies in the memory, whose elements take size bytes.
	offsets [MaxGroups]int
	size    int
	// slots is a hash table of groups. A slot that holds 0 is free, unless it is that of group 0.
	slots [1 << slotBits]uint8
}

// Row returns the index in the slice of one element of a group.
func (g *Groups) Row(group uint8) int { return g.offsets[group] / g.size }

// Find groups elements for which SeemFew holds, and reports whether the groups were few enough.
// Unless numbers is nil, it stores there the group of each element. g must be zero.
func (g *Groups) Find(e *Elements, numbers []uint8) bool {
	g.Len, g.size = 1, e.Size
	g.offsets[0] = e.offset(0)
	firstSlot := e.slot(g.offsets[0])
	for i := g.countKnown(e, 0, numbers); i < e.Len; i = g.countKnown(e, i+1, numbers) {
		offset := e.offset(i)
		slot := e.slot(offset)
		for !e.same(offset, g.offsets[g.slots[slot]]) {
			if g.slots[slot] == 0 && slot != firstSlot {
				if g.Len == min(e.Len/minCopies, MaxGroups) {
					return false
				}
				g.slots[slot], g.offsets[g.Len] = uint8(g.Len), offset
				g.Len++
				break
			}
			slot = (slot + 1) % uint64(len(g.slots))
		}
		g.Count[g.slots[slot]]++
		if numbers != nil {
			numbers[i] = g.slots[slot]
		}
	}
	return true
}

// countKnown counts the elements from start on, up to the first that is not in the first slot tried, and returns its index.
// Out of line, and without the rare cases, its loops have the registers to themselves.
//
//go:noinline
func (g *Groups) countKnown(e *Elements, start int, numbers []uint8) int {
	memory := e.Memory
	switch {
	case e.Size == 8 && e.Rows == nil && numbers != nil: // ranks
		numbers = numbers[:e.Len]
		for i := start; i < len(numbers); i++ {
			w := word(memory, 8*i)
			group := g.slots[hash(w, w)] % MaxGroups
			if word(memory, g.offsets[group]) != w {
				return i
			}
			g.Count[group]++
			numbers[i] = group
		}
	case e.Size == 16: // strings
		for i := start; i < e.Len; i++ {
			offset := 16 * i
			if e.Rows != nil {
				offset = 16 * int(e.Rows[i])
			}
			head, tail := word(memory, offset), word(memory, offset+8)
			group := g.slots[hash(head, tail)] % MaxGroups
			if other := g.offsets[group]; word(memory, other) != head || word(memory, other+8) != tail {
				return i
			}
			g.Count[group]++
			if numbers != nil {
				numbers[i] = group
			}
		}
	default:
		for i := start; i < e.Len; i++ {
			offset := e.offset(i)
			group := g.slots[e.slot(offset)] % MaxGroups
			if !e.same(offset, g.offsets[group]) {
				return i
			}
			g.Count[group]++
			if numbers != nil {
				numbers[i] = group
			}
		}
	}
	return e.Len
}

// InOrder returns the numbers of the groups, in the order that compare gives their rows, followed by zeros.
func (g *Groups) InOrder(compare func(a, b int) int) (order [MaxGroups]uint8) {
	var rows [MaxGroups]int
	for group := range g.Len {
		rows[group] = g.Row(uint8(group))
		low, high := 0, group
		for low < high {
			middle := int(uint(low+high) / 2)
			if compare(rows[group], rows[order[middle]]) < 0 {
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
