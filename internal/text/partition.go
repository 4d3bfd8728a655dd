package text

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/refine"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/team"
)

const (
	// Digits are taken for a block of rows at a time, whose numbers have blockBits.
	blockBits = 8
	// Without a pivot, such a digit has plainBytes.
	plainBytes = 6
	// After maxBadSteps partitions that a sample misguided, a part is split only between the extremes of
	// its digits. That bounds the work for any input.
	maxBadSteps = 8
	// A selection goes on partitioning down to minSelected elements.
	minSelected = 512
)

// A part is a range of the slice whose elements agree in their first depth bytes.
type part struct{ start, end, depth, budget int }

func (p part) len() int { return p.end - p.start }

// sortPart sorts p with the help of some words of scratch memory. It calls itself only for the
// shorter parts of a partition, so it never goes deeper than a length has bits. It gives those to
// any idle worker that the queue has.
func (s *Sorter[E]) sortPart(p part, words []int64, idle *team.Queue[part]) {
	for p.len() > 1 {
		first, last := s.Goal.Within(p.start, p.end)
		switch {
		case first > last:
			return
		case p.len() <= len(words) && (p.len() <= minSelected || last-first >= p.len()/2):
			s.refine(p, words)
			return
		}
		parts := s.partition(p, words)
		slices.SortFunc(parts[:], func(a, b part) int { return a.len() - b.len() })
		for _, shorter := range parts[:2] {
			if idle != nil && shorter.len() > len(words)/4 && idle.Hungry() {
				idle.Put(shorter)
			} else {
				s.sortPart(shorter, words, idle)
			}
		}
		p = parts[2]
	}
}

// partition splits p, and returns what is left to sort. Some of those parts may be empty.
//
// If the quartiles of a sample share little, it splits at the digit of the median. Otherwise it sets
// apart the elements that share as much, and moves past that.
func (s *Sorter[E]) partition(p part, words []int64) [3]part {
	const minShared = 4
	if p.budget == 0 {
		return s.bisect(p, words)
	}
	low, middle, high := s.quartiles(p, words)
	shared := kernel.CommonPrefix(low[p.depth:], high[p.depth:])
	if shared >= minShared || low == high {
		parts, matched := s.splitByPrefix(p, low[:p.depth+min(shared, refine.MaxPrefix)], low == high && shared < refine.MaxPrefix, words)
		return spend(parts, matched < p.len()/4)
	}
	digit := func(text string) int64 { return kernel.TextDigit(text, "", p.depth, plainBytes) }
	parts := s.splitByDigit(p, min(digit(middle), max(digit(low), digit(high))-1), words)
	return spend(parts, min(parts[0].len(), parts[1].len()) < p.len()/8)
}

// spend takes a step off the budgets of parts, if it was bad.
func spend(parts [3]part, bad bool) [3]part {
	for i := range parts {
		parts[i].budget -= kernel.Bit(bad)
	}
	return parts
}

// quartiles returns those of a sample of p.
func (s *Sorter[E]) quartiles(p part, words []int64) (low, middle, high string) {
	rows, picker, source := words[:sample.Large], sample.NewPicker(sample.Large, p.len()), s.source(p.start, p.end)
	for i := range rows {
		rows[i], picker = int64(picker.Place()), picker.Next()
	}
	r := refine.Sorter{Engine: s.Engine, Source: raw.HidePointer(&source), Words: rows, RowBits: bits.Len(uint(p.len()))}
	raw.HidePointer(&r).Sort(0, len(rows), refine.Cursor{Depth: p.depth})
	at := func(quarter int) string {
		return s.hold(p.start+int(rows[quarter*len(rows)/4]), words, quarter)
	}
	return at(1), at(2), at(3)
}

// hold returns the bytes of the i'th element in memory that no partition changes. For an array, that
// is the n'th place at the end of words.
func (s *Sorter[E]) hold(i int, words []int64, n int) string {
	text := textOf(&s.X[i])
	if unsafe.Alignof(s.X[0]) > 1 {
		return text
	}
	room := raw.View[byte](words[len(words)-8*n:])
	return unsafe.String(&room[0], copy(room, text))
}

// eachBlock calls f with the words of each block of p, which hold its digits against a prefix, and its rows.
func (s *Sorter[E]) eachBlock(p part, prefix string, words []int64, f func(start int, words []int64)) {
	for start := p.start; start < p.end; start += 1 << blockBits {
		block := words[:min(1<<blockBits, p.end-start)]
		source := s.source(start, start+len(block))
		refine.Rows(block)
		source.Digits(s.Engine.Kernels, block, prefix, p.depth, refine.DigitBytes(max(len(prefix)-p.depth, 0), blockBits), blockBits)
		f(start, block)
	}
}

// splitByDigit parts the elements whose digits are at most t from the others. Like the paper's own
// partition it makes one pass, and it takes no branch on an element.
func (s *Sorter[E]) splitByDigit(p part, t int64, words []int64) [3]part {
	low, limit, flip := p.start, (t+1)<<blockBits, kernel.Bit(s.Descending)
	if unsafe.Alignof(s.X[0]) == 1 && p.depth+8 <= raw.Size[E]() {
		// These digits all say that the array goes on, and their bytes are the first of a word.
		spare := 64 - 8*plainBytes
		low += moveLowArrays(s.X[p.start:p.end], p.depth, uint64((t+1)>>3)<<spare-1, flip)
	} else {
		s.eachBlock(p, "", words, func(start int, block []int64) { low = moveLow(s.X, low, start, block, limit, flip) })
	}
	return [3]part{{p.start, low, p.depth, p.budget}, {low, p.end, p.depth, p.budget}}
}

// moveLow swaps to x[low:] the elements from start whose words are less than limit, or are not if
// flip is 1, and returns where those end. Out of line, its loop has the registers to itself.
//
//go:noinline
func moveLow[E any](x []E, low, start int, words []int64, limit int64, flip int) int {
	block := x[start:][:len(words)]
	for i, word := range words {
		to := raw.At(x, low)
		block[i], *to = *to, block[i]
		low += kernel.Bit(word < limit) ^ flip
	}
	return low
}

// moveLowArrays is moveLow for all of x, by the eight bytes at a depth, with a limit that they may equal.
//
//go:noinline
func moveLowArrays[E Element](x []E, depth int, limit uint64, flip int) (low int) {
	for i := range x {
		word, to := kernel.WordAt(unsafe.StringData(textOf(&x[i])), depth), raw.At(x, low)
		x[i], *to = *to, x[i]
		low += kernel.Bit(word <= limit) ^ flip
	}
	return low
}

// splitByPrefix parts the elements that go on with a prefix from those before and after them, and
// returns how many they are. With whole set, they must also end there, and so need no more sorting.
func (s *Sorter[E]) splitByPrefix(p part, prefix string, whole bool, words []int64) (parts [3]part, matched int) {
	// The words of the elements that match lie from least up to limit.
	shared := len(prefix) - p.depth
	leadShift := 8*refine.DigitBytes(shared, blockBits) + 3 + blockBits
	least, limit := int64(shared)<<leadShift, int64(shared+1)<<leadShift
	if whole {
		limit = least + 1<<blockBits
	}
	// Elements before low come before the matches, and those from high up to the current one after them.
	x, low, high := s.X, p.start, p.start
	s.eachBlock(p, prefix, words, func(start int, block []int64) {
		for i, word := range block {
			if matches := least <= word && word < limit; matches || word < least != s.Descending {
				x[start+i], x[high] = x[high], x[start+i]
				if !matches {
					x[high], x[low], low = x[low], x[high], low+1
				}
				high++
			}
		}
	})
	parts = [3]part{{p.start, low, p.depth, p.budget}, {high, p.end, p.depth, p.budget}}
	if !whole {
		parts[2] = part{low, high, len(prefix), p.budget}
	}
	return parts, high - low
}

// bisect splits p halfway between its least and its greatest digit, or moves past a digit that all share.
func (s *Sorter[E]) bisect(p part, words []int64) (parts [3]part) {
	lo, hi := int64(math.MaxInt64), int64(0)
	s.eachBlock(p, "", words, func(_ int, block []int64) {
		lo, hi = min(lo, slices.Min(block)>>blockBits), max(hi, slices.Max(block)>>blockBits)
	})
	if lo < hi {
		return s.splitByDigit(p, lo+(hi-lo)/2, words)
	}
	if lo&7 > plainBytes {
		parts[0] = part{p.start, p.end, p.depth + plainBytes, 0}
	}
	return parts
}
