package heavy

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// extract runs a matcher, and returns how many elements it left at the front of x. h starts with
// room for the matcher's keys, and with no copies.
func (h *counts[K]) extract(k *kernel.Set[K], x []K, c keys.Codec[K], p plan.Plan, s *sample.Stats, a scratch.Arena) (left int, ok bool) {
	switch p.Method {
	case plan.One:
		return h.extractOne(k, x, c, K(p.Key)), true
	case plan.Two:
		return h.extractTwo(k, x, c, K(s.Keys[0]), K(s.Keys[s.Size()-1])), true
	case plan.List:
		return h.extractList(k, x, c, s), true
	case plan.Dictionary:
		return h.extractDictionary(k, x, c, s, a), true
	}
	return h.extractRange(k, x, c, K(p.Key), int(p.Values))
}

// toFront takes an x that is all one value but for its last n elements, and moves those to the front.
func toFront[K keys.Key](k *kernel.Set[K], x []K, n int) int {
	moved := min(n, len(x)-n)
	scan.Mirror(k, x[:moved], x[len(x)-moved:])
	return n
}

func (h *counts[K]) extractOne(k *kernel.Set[K], x []K, c keys.Codec[K], key K) int {
	copies := copiesToFront(k, x, c.Decode(key))
	h.keys = h.keys[:1]
	h.keys[0], h.copies[0] = key, uint32(copies)
	h.filled = true
	return toFront(k, x, len(x)-copies)
}

// copiesToFront moves the copies of value to the front of x, and returns their number.
// It goes through x in pieces, each with the kernel that would have suited the one before.
func copiesToFront[K keys.Key](k *kernel.Set[K], x []K, value K) int {
	// The sparse kernel, which visits only the other elements, is faster if there are sparseVectors vectors for each of them.
	// The first piece is short, since its kernel is chosen by a guess: that one element in usualGap differs.
	const step, sparseVectors, firstPiece, usualGap = kernel.ExtractOneStep, 3, 1024, 20
	suiting := func(found, n int) kernel.ExtractOneFunc[K] {
		if found*k.Lanes*sparseVectors < n {
			return k.ExtractOneSparse
		}
		return k.ExtractOne
	}
	read := len(x)
	write := len(x)
	extract := suiting(1, usualGap)
	for ; read >= step; kernel.Checkpoint() {
		n := min(read, len(x)-read+firstPiece, kernel.Chunk)
		if !k.Masked || n < read {
			n &= -step
		}
		found := extract.Call(x[:write], x[read-n:read], value)
		read = read - n
		write = write - found
		extract = suiting(found, n)
	}
	if read > 0 && write >= step { // what a whole step takes in besides is all value
		write -= extract.Call(x[:write], x[:step], value)
	} else {
		write -= kernel.ExtractOne(x[:write], x[:read], value)
	}
	return write
}

// extractTwo overwrites the lesser key with the greater as it counts, and stops at any third.
func (h *counts[K]) extractTwo(k *kernel.Set[K], x []K, c keys.Codec[K], lesser, greater K) int {
	done, replaced := scan.Replace(k, x, c.Decode(lesser), c.Decode(greater))
	h.keys = h.keys[:2]
	h.keys[0], h.keys[1] = lesser, greater
	h.filled = true
	h.copies[0], h.copies[1] = uint32(replaced), uint32(done-replaced)
	return toFront(k, x, len(x)-done)
}

// extractList counts the sample's keys, which are at most k.MaxList. It repeats the last to fill the
// list of a kernel.
func (h *counts[K]) extractList(k *kernel.Set[K], x []K, c keys.Codec[K], s *sample.Stats) (left int) {
	var room [kernel.MaxList]K
	long := kernel.Bit(s.Distinct > kernel.ShortList)
	n := [2]int{kernel.ShortList, k.MaxList}[long]
	h.keys = h.keys[:n]
	for i, at := 0, 0; i < n; i++ {
		h.keys[i], room[i] = K(s.Keys[at]), c.Decode(K(s.Keys[at]))
		at = min(at+s.Copies(at), s.Size()-1)
	}
	values, copies := room[:n], h.copies[:n]
	for start := 0; start < len(x); start += kernel.MaxListKeys {
		part := x[start:][:min(len(x)-start, kernel.MaxListKeys)]
		if rest := x[left:][:len(part)]; len(part) < k.Lanes && !k.Masked {
			left += kernel.ExtractList(copies, rest, part, values)
		} else {
			left += k.ExtractList[long].Call(copies, rest, part, values)
		}
		kernel.Checkpoint()
	}
	return left
}

// extractRange counts the n keys from lo, unless their elements are not neighbours too.
func (h *counts[K]) extractRange(k *kernel.Set[K], x []K, c keys.Codec[K], lo K, n int) (left int, ok bool) {
	v, ok := c.Progression(lo, 0, n)
	if !ok {
		return 0, false
	}
	h.keys = h.keys[:n]
	for i := range h.keys {
		h.keys[i] = lo + K(i)
	}
	copies := h.copies[:n]
	for start := 0; start < len(x); start += kernel.Chunk {
		part := x[start:][:min(len(x)-start, kernel.Chunk)]
		if rest := x[left:][:len(part)]; len(part) < kernel.MinVectorKeys {
			left += kernel.ExtractRange(copies, rest, part, v.Least)
		} else {
			left += k.ExtractRange.Call(copies, rest, part, v.Least)
		}
		kernel.Checkpoint()
	}
	if v.Falls {
		slices.Reverse(copies)
	}
	return left, true
}

// A dictionary holds the arguments of kernel.Set.ExtractDictionary. Of keys that want the same
// slot, the one with the most copies in the sample, its weight, gets it.
type dictionary[K keys.Key] struct {
	products [kernel.Slots]K
	weights  [kernel.Slots]uint8
	codes    [kernel.Slots]byte
	packed   [kernel.MaxVectorKeys]byte
}

func (h *counts[K]) extractDictionary(k *kernel.Set[K], x []K, c keys.Codec[K], s *sample.Stats, a scratch.Arena) (left int) {
	d := &scratch.Take[dictionary[K]](&a, 1)[0]
	odd := K(uint64(kernel.Golden)>>(64-keys.Bits[K]())) | 1 // so that equal products mean equal elements
	clear(d.products[:])
	clear(d.weights[:])
	d.products[0] = -1 // which, like zero elsewhere, belongs in another slot
	h.keys = h.keys[:s.Distinct]
	for i, at := 0, 0; i < len(h.keys); i++ {
		key, copies := s.Keys[at], s.Copies(at)
		at += copies
		product := c.Decode(K(key)) * odd
		if slot := kernel.Slot(product); int(d.weights[slot]) < copies {
			d.products[slot] = product
			d.weights[slot] = uint8(copies)
			d.codes[slot] = byte(i)
		}
		h.keys[i] = K(key)
	}
	whole, copies := k.VectorKeys(len(x)), h.copies[:len(h.keys)]
	for start := 0; start < whole; start += kernel.MaxVectorKeys {
		part := x[start:][:min(whole-start, kernel.MaxVectorKeys)]
		left += k.ExtractDictionary.Call(copies, x[left:][:len(part)], part, &d.products, &d.codes, odd, d.packed[:])
		kernel.Checkpoint()
	}
	left += kernel.ExtractDictionary(copies, x[left:], x[whole:], &d.products, &d.codes, odd, nil)
	copies[0] -= uint32(left)
	return left
}
