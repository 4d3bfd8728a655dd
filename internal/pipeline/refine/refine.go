// Package refine finds the stable order of rows by keys of any length, with the numeric sort.
//
// The next bits of each row's key, a digit, go into a 64-bit word above the row's number, and the words are sorted.
// The row number breaks ties, which makes the order stable.
// Each group of rows that share a digit is then refined by its next digit.
// No element moves: that is left to the caller.
package refine

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/plan"
)

// An Engine is what the numeric half of the library lends to the sorts of strings and records.
type Engine struct {
	Words *kernel.Set[int64]
	Rows  *kernel.RowSet
	// Sort sorts words on up to workers goroutines. Passing words to it moves them to the heap.
	Sort func(words []int64, workers int)
}

// A Cursor says how far the keys of some rows are known to agree.
// They tie in every key before the index Key, and in the first Depth units of that one.
// A unit is a byte of text, and otherwise a bit.
type Cursor struct{ Key, Depth int }

// A Digit describes the digits that some words were sorted by.
type Digit struct {
	// Cursor is where a digit of text starts. For any other, it is how far rows that share the digit agree.
	Cursor
	// Bytes is the number of bytes in a digit of text, and zero for any other digit.
	// PivotBytes is the length of the pivot past the depth.
	Bytes, PivotBytes int32
	// Descending says that a digit of text is complemented.
	Descending bool
	// Absent says that the words hold no digits, but only row numbers.
	// The rows all agree up to the Cursor, or are in their final order if that is past the last key.
	Absent bool
}

// A Driver orders rows. Its callbacks take indices only, so all the memory may be on the stack.
type Driver struct {
	// Words holds ascending row numbers, and in the end holds them in order. Any of them fits RowBits.
	Words   []int64
	RowBits int
	// Keys is the number of keys that a row has.
	Keys int
	// Goal is the indices of Words that must receive their final row.
	Goal *plan.Goal
	// SortByDigit puts a digit above each row number in Words[start:end], and sorts those words.
	// The rows agree up to the cursor. The digits never reverse the order of two rows, and leave the top bit clear.
	SortByDigit func(start, end int, at Cursor) Digit
	// Insert sorts Words[start:end], which are at most MaxInserted, by comparing their rows. Those agree up to the cursor.
	Insert      func(start, end int, at Cursor)
	MaxInserted int
}

// A group is a range of words whose rows agree up to a cursor.
type group struct {
	start, end int
	at         Cursor
}

func (g group) len() int { return g.end - g.start }

// RowBits returns the bits that the numbers of n rows need.
func RowBits(n int) int { return bits.Len(uint(max(n-1, 0))) }

// Number fills words with the row numbers from 0.
func Number(words []int64) {
	for i := range words {
		words[i] = int64(i)
	}
}

// Sort orders Words[start:end], whose rows agree up to a cursor.
//
// It calls itself only for groups of at most half the words, and takes a longer one in its own loop.
// So it never goes deeper than a length has bits, however long the keys are.
func (s *Driver) Sort(start, end int, at Cursor) {
	for end-start > 1 && at.Key < s.Keys {
		if end-start <= s.MaxInserted {
			s.Insert(start, end, at)
			return
		}
		d := s.SortByDigit(start, end, at)
		if d.Absent {
			at = d.Cursor
			continue
		}
		var long group
		for g := s.nextGroup(start, end, &d); g.start < end; g = s.nextGroup(g.end, end, &d) {
			switch {
			case g.len() <= s.MaxInserted:
				s.Insert(g.start, g.end, g.at)
			case g.len() > (end-start)/2:
				long = g
			default:
				s.Sort(g.start, g.end, g.at)
			}
		}
		start = long.start
		end = long.end
		at = long.at
	}
}

// nextGroup returns the first group from start on that shares a digit, may still differ, and is wanted.
// If there is none, the group starts at end. It strips the words that it passes, and the group's, to their row numbers.
func (s *Driver) nextGroup(start, end int, d *Digit) group {
	words, mask := s.Words[:end], int64(1)<<(s.RowBits&63)-1
	if d.Key == s.Keys {
		for i := start; i < end; i++ {
			words[i] &= mask
		}
		return group{start: end}
	}
	for {
		start += stripUpToTie(words[start:], mask)
		if start == end {
			return group{start: end}
		}
		first, greatest := start, words[start]|mask
		for ; start < end && words[start] <= greatest; start++ {
			words[start] &= mask
		}
		at := d.Next(greatest >> (s.RowBits & 63))
		if wanted := s.Goal.Within(first, start); at.Key < s.Keys && wanted.Len() > 0 {
			return group{start: first, end: start, at: at}
		}
	}
}

// stripUpToTie reduces words to their row numbers, up to the first that shares its digit with the next.
// It returns how many it stripped.
func stripUpToTie(words []int64, mask int64) int {
	// Two words have different digits if their XOR is greater than the mask.
	i := 0
	for ; i+4 < len(words); i += 4 {
		w := (*[5]int64)(words[i : i+5])
		if min(w[0]^w[1], w[1]^w[2], w[2]^w[3], w[3]^w[4]) <= mask {
			break
		}
		w[0] &= mask
		w[1] &= mask
		w[2] &= mask
		w[3] &= mask
	}
	for ; i < len(words) && (i+1 == len(words) || words[i]^words[i+1] > mask); i++ {
		words[i] &= mask
	}
	return i
}
