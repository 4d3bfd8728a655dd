package records

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/runs"
	"github.com/bsort/bsort/internal/pipeline/sortkey"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/sample"
)

// limbBits is what a cursor's Depth counts for each limb that is done. It counts 1 for each bit of the next.
const limbBits = 64

// sortByDigit is the refiner's SortByDigit. It reads a key only for the rows that have reached it.
func (s *sorter) sortByDigit(start, end int, at refine.Cursor) refine.Digit {
	words := s.refiner.Words[start:end]
	switch s.reader.Keys[at.Key].Kind {
	case sortkey.Comparison:
		runs.MergeSort(words, resize(&s.ranks, len(words)), s.comparison(at.Key))
		return s.finished()
	case sortkey.Text:
		return s.sortByText(words, at)
	}
	return s.sortByLimbs(start, end, at)
}

// comparison returns the comparison of rows by the keys from an index on.
func (s *sorter) comparison(key int) runs.Comparison {
	if compare := s.reader.OnlyComparison(key); compare != nil {
		return runs.Comparison{Records: s.reader.Records, Compare: compare}
	}
	s.comparedKey = key
	return runs.Comparison{Records: s, Compare: func(records any, a, b int) int {
		s := records.(*sorter)
		return s.reader.Compare(a, b, s.comparedKey)
	}}
}

// maxInserted rows are quicker to sort by insertion than by another digit.
const maxInserted = 4

// insert is the refiner's Insert. It does not read a text key again that the rows are in the middle of.
func (s *sorter) insert(start, end int, at refine.Cursor) {
	s.insertRows(s.refiner.Words[start:end], at, at.Depth > 0 && s.reader.Keys[at.Key].Kind == sortkey.Text)
}

// insertRows sorts rows by insertion. hasTexts says that the key at the cursor is text that is in s.textOf.
func (s *sorter) insertRows(rows []int64, at refine.Cursor, hasTexts bool) {
	for i := 1; i < len(rows); i++ {
		for j := i; j > 0; j-- {
			a, b := int(rows[j-1]), int(rows[j])
			if hasTexts && s.compareByText(a, b, at) <= 0 || !hasTexts && s.reader.Compare(a, b, at.Key) <= 0 {
				break
			}
			rows[j-1], rows[j] = rows[j], rows[j-1]
		}
	}
}

// compareByText compares two rows whose text at the cursor is in s.textOf.
func (s *sorter) compareByText(a, b int, at refine.Cursor) int {
	k := &s.reader.Keys[at.Key]
	if order := strings.Compare(s.textOf[a][at.Depth:], s.textOf[b][at.Depth:]); order != 0 {
		return order * (1 - 2*kernel.Bit(k.Descending))
	}
	return s.reader.Compare(a, b, at.Key+1)
}

// finished returns the result of sortByDigit for rows that are in their final order.
func (s *sorter) finished() refine.Digit {
	return refine.Digit{Cursor: refine.Cursor{Key: s.refiner.Keys}, Absent: true}
}

// loadTexts makes s.textOf hold a text key for some rows.
func (s *sorter) loadTexts(key int, rows []int64) {
	if s.columnIsTexts {
		return
	}
	s.textOf = s.textsFor(len(s.refiner.Words))
	s.readTexts(key, rows, s.textOf)
}

// sortByText reads a text key when the rows first reach it, and sorts them by its next digit.
func (s *sorter) sortByText(words []int64, at refine.Cursor) refine.Digit {
	if at.Depth == 0 {
		s.loadTexts(at.Key, words)
	}
	text := refine.Text{Memory: raw.Memory(s.textOf), Stride: raw.Size[string](), Descending: s.reader.Keys[at.Key].Descending}
	d, pivot := text.NextDigit(words, at, s.refiner.RowBits)
	if d.Absent {
		return d
	}
	if elements := text.Elements(words); at.Depth == 0 && elements.SeemFew() {
		compare := func(a, b int) int { return text.Compare(a, b, 0) }
		if d, ok := s.sortByGroups(words, &elements, compare, refine.Cursor{Key: at.Key + 1}); ok {
			return d
		}
	}
	s.textDigits(text, words, pivot, d)
	s.engine.Sort(words, s.workersFor(len(words)))
	return d
}

// sortByLimbs fuses limbs into one digit, for as long as they fit and some rows still tie.
// That is up to twice as fast as refining by one key after another.
func (s *sorter) sortByLimbs(start, end int, at refine.Cursor) refine.Digit {
	words := s.refiner.Words[start:end]
	const minRoom = 8 // the bits that are worth reading another key for every row
	room, used := 63-s.refiner.RowBits, 0
	for {
		ranks, bounds, last := s.readRanks(words, at)
		next := refine.Cursor{Key: at.Key, Depth: (at.Depth/limbBits + 1) * limbBits}
		if last {
			next = refine.Cursor{Key: at.Key + 1}
		}
		if used == 0 && bounds.Lo == bounds.Hi {
			return refine.Digit{Cursor: next, Absent: true}
		}
		if used == 0 && s.sortRepeatedRanks(start, end, ranks, at, next) {
			return s.finished()
		}

		packing := refine.NewPacking(bounds, room-used)
		s.appendDigits(packing, words, ranks)
		used += packing.Bits
		// Only a key that contradicts itself can have more bits that differ than a limb has.
		if !packing.Whole && at.Depth%limbBits+packing.Bits < limbBits {
			at.Depth += packing.Bits
			break
		}
		at = next
		if at.Key == s.refiner.Keys || room-used < minRoom || !s.reader.Keys[at.Key].HasLimbs() || !s.findsTie(words, used) {
			break
		}
	}
	s.engine.Sort(words, s.workersFor(len(words)))
	return refine.Digit{Cursor: at}
}

// findsTie reports whether some words are seen to share their digits, which have a number of bits.
// The sample is large enough to show a tie if most rows have one.
func (s *sorter) findsTie(words []int64, digitBits int) bool {
	n := len(words)
	if digitBits < bits.Len(uint(n-1)) {
		return true
	}
	picks := resize(&s.ranks, min(n, 3<<(bits.Len(uint(n))/2)))
	picker := sample.NewPicker(len(picks), n)
	for i := range picks {
		picks[i] = words[picker.Index()] >> (s.refiner.RowBits & 63)
		picker = picker.Next()
	}
	s.engine.Sort(picks, 1)
	return len(slices.Compact(picks)) < len(picks)
}
