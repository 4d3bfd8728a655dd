// Package refine finds the stable order of rows by keys of any length, with the numeric engine.
//
// It packs the next bits of each row's key, a digit, into a 64-bit word above the row's number, and
// sorts the words. The row number breaks ties, which makes the order stable. Each run of rows that
// share a digit is then refined by its next digit. No element moves: that is left to the caller.
package refine

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/team"
)

// An Engine is the numeric sort that rows are ordered with.
type Engine struct {
	// Sort sorts words on up to workers goroutines.
	Sort    func(words []int64, workers int)
	Kernels *kernel.Set[int64]
	Rows    *kernel.RowSet
}

// A Cursor says how far the keys of some rows are known to agree: in every key before the Key'th,
// and in Depth units of that one. What a unit is depends on the Source.
type Cursor struct{ Key, Depth int }

// A Digit describes the digits that a Source has packed.
type Digit struct {
	// Cursor is for the Source's own use, as are Bytes and Shared.
	Cursor
	Bytes, Shared int32
	// Last says that rows which share a digit tie in all their keys.
	Last bool
	// ByComparison says that the Source has no digits here, and has packed nothing.
	ByComparison bool
}

// A Source is the keys of rows.
type Source interface {
	// Pack puts a digit above the row number in each of the words from start to end, whose keys agree
	// up to a cursor. The digits never reverse the order of two rows, and leave the top bit clear.
	Pack(s *Sorter, start, end int, at Cursor) Digit
	// Next returns the cursor of the rows that have a value of a digit, and whether they may still differ.
	Next(d *Digit, value int64) (Cursor, bool)
	// Compare compares two rows whose keys agree up to a cursor.
	Compare(a, b int, at Cursor) int
}

// A Sorter orders the rows of a Source.
type Sorter struct {
	*Engine
	Source Source
	// Words holds ascending row numbers, and in the end holds them in order. RowBits hold any of them.
	Words   []int64
	RowBits int
	// Goal is the places of Words that must receive their final row.
	Goal *plan.Goal
	// Workers is the most goroutines to use. With more than one, the Source must allow calls for
	// different words at once, and nothing that the Sorter points to may be on the stack.
	Workers int
}

// maxInserted rows are quicker to sort by insertion than by another digit.
const maxInserted = 4

// Rows fills words with the row numbers from 0, and returns the bits that they need.
func Rows(words []int64) (rowBits int) {
	for i := range words {
		words[i] = int64(i)
	}
	return bits.Len(uint(max(len(words)-1, 0)))
}

// Sort orders the words from start to end, whose keys agree up to a cursor.
//
// It calls itself only for runs of at most half the words, and takes a longer one in its own loop. So
// it never goes deeper than a length has bits, however long the keys are.
func (s *Sorter) Sort(start, end int, at Cursor) {
	for end-start > 1 {
		if end-start <= maxInserted {
			s.insert(s.Words[start:end], at)
			return
		}
		d, workers := s.Source.Pack(s, start, end, at), s.WorkersFor(end-start)
		if d.ByComparison {
			s.sortByComparison(s.Words[start:end], at)
			return
		}
		if s.Engine.Sort(s.Words[start:end], workers); workers > 1 {
			start, end, at = s.refineInShares(start, end, d, workers)
		} else {
			start, end, at = s.refine(start, end, raw.HidePointer(&d), (end-start)/2)
		}
	}
}

// sortByComparison must not be inlined, or its closure may carry a hidden pointer to the heap.
//
//go:noinline
func (s *Sorter) sortByComparison(rows []int64, at Cursor) {
	slices.SortFunc(rows, func(a, b int64) int { return cmp.Or(s.Source.Compare(int(a), int(b), at), cmp.Compare(a, b)) })
}

// WorkersFor returns how many goroutines n words can occupy.
func (s *Sorter) WorkersFor(n int) int { return max(min(s.Workers, n/team.Grain), 1) }

func (s *Sorter) insert(rows []int64, at Cursor) {
	for i := 1; i < len(rows); i++ {
		for j := i; j > 0 && s.Source.Compare(int(rows[j-1]), int(rows[j]), at) > 0; j-- {
			rows[j-1], rows[j] = rows[j], rows[j-1]
		}
	}
}

// refine strips sorted words to their row numbers, and sorts each run of them that share a digit. It
// leaves one run that is longer than limit to its caller, and returns that.
func (s *Sorter) refine(start, end int, d *Digit, limit int) (longStart, longEnd int, longAt Cursor) {
	words, mask := s.Words[:end], int64(1)<<(s.RowBits&63)-1
	for {
		if start += strip(words[start:], mask, d.Last); start == end {
			return longStart, longEnd, longAt
		}
		first, greatest := start, words[start]|mask
		for ; start < end && words[start] <= greatest; start++ {
			words[start] &= mask
		}
		at, differ := s.Source.Next(d, greatest>>(s.RowBits&63))
		switch wanted := s.Goal.Within(first, start); {
		case !differ || wanted.Len() <= 0:
		case start-first > limit && longEnd == 0:
			longStart, longEnd, longAt = first, start, at
		default:
			s.Sort(first, start, at)
		}
	}
}

// refineInShares is refine on several goroutines, whose shares end where runs do. The runs that are
// long enough to occupy several of them wait until all are free.
func (s *Sorter) refineInShares(start, end int, d Digit, workers int) (longStart, longEnd int, longAt Cursor) {
	type run struct {
		start, end int
		at         Cursor
	}
	ends, long, mask := make([]int, workers+1), make([]run, workers), int64(1)<<s.RowBits-1
	ends[0] = start
	for w := range workers {
		_, share := team.Share(end-start, workers, w)
		n, _ := slices.BinarySearch(s.Words[start:end], s.Words[start+share-1]|mask)
		ends[w+1] = start + max(share, n+kernel.Bit(start+n < end && s.Words[start+n] == s.Words[start+share-1]|mask))
	}
	serial := *s
	serial.Workers = 1
	team.Run(workers, func(w int) {
		long[w].start, long[w].end, long[w].at = serial.refine(ends[w], ends[w+1], &d, 2*team.Grain)
	})
	for _, r := range long {
		if r.end-r.start > (end-start)/2 {
			longStart, longEnd, longAt = r.start, r.end, r.at
		} else {
			s.Sort(r.start, r.end, r.at)
		}
	}
	return longStart, longEnd, longAt
}

// strip reduces words to their row numbers, up to the first that shares its digit with the next
// unless all is set. It returns how many it stripped.
func strip(words []int64, mask int64, all bool) int {
	differ := mask | -int64(kernel.Bit(all)) // neighbours differ in their digits if their XOR is greater
	i := 0
	for ; i+4 < len(words); i += 4 {
		w := (*[5]int64)(words[i : i+5])
		a, b, c, d := w[0], w[1], w[2], w[3]
		if min(a^b, b^c, c^d, d^w[4]) <= differ {
			break
		}
		w[0], w[1], w[2], w[3] = a&mask, b&mask, c&mask, d&mask
	}
	for ; i < len(words) && (i+1 == len(words) || words[i]^words[i+1] > differ); i++ {
		words[i] &= mask
	}
	return i
}
