package records

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/pipeline/identical"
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
		runs.MergeSort(words, resize(&s.ranks, len(words)), func(a, b int) int { return s.reader.Compare(a, b, at.Key) })
		return refine.Digit{Cursor: refine.Cursor{Key: s.refiner.Keys}, Absent: true}
	case sortkey.Text:
		return s.sortByText(words, at)
	}
	return s.sortByLimbs(words, at)
}

// sortByText reads a text key when the rows first reach it, and sorts them by its next digit.
func (s *sorter) sortByText(words []int64, at refine.Cursor) refine.Digit {
	text := refine.Text{Memory: s.reader.Memory, Stride: s.reader.Stride, Descending: s.reader.Keys[at.Key].Descending}
	if !s.reader.HasDenseTexts(at.Key) {
		texts := s.textsFor(len(s.refiner.Words))
		if at.Depth == 0 {
			s.readTexts(at.Key, words, texts)
		}
		text.Memory, text.Stride = raw.Memory(texts), raw.Size[string]()
	}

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
	s.sortWords(words)
	return d
}

// sortByLimbs fuses limbs into one digit, for as long as they fit and some rows still tie.
// That is up to twice as fast as refining by one key after another.
func (s *sorter) sortByLimbs(words []int64, at refine.Cursor) refine.Digit {
	const minRoom = 8 // the bits that are worth reading another key for every row
	room, used := 63-s.refiner.RowBits, 0
	for {
		ranks, bounds, last := s.readRanks(words, at)
		next := refine.Cursor{Key: at.Key, Depth: (at.Depth/limbBits + 1) * limbBits}
		if last {
			next = refine.Cursor{Key: at.Key + 1}
		}
		if used == 0 {
			if bounds.Lo == bounds.Hi {
				return refine.Digit{Cursor: next, Absent: true}
			}
			if elements := (identical.Elements{Memory: raw.Memory(ranks), Size: 8, Len: len(ranks)}); elements.SeemFew() {
				compare := func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) }
				if d, ok := s.sortByGroups(words, &elements, compare, next); ok {
					return d
				}
			}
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
	s.sortWords(words)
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
