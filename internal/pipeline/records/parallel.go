package records

import (
	"slices"

	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/team"
)

// This file has the passes over words that the goroutines of a parallel sort share.
// Each is a pair of functions, because a closure that reaches a goroutine is allocated even if it is never run.

// refineInParallel sorts all the refiner's words on several goroutines.
func (s *sorter) refineInParallel(workers int) {
	// The helpers share the texts, so those cannot be left to the first that needs them.
	var texts []string
	if s.reader.HasTexts() {
		texts = s.textsFor(len(s.refiner.Words))
	}
	refiners := make([]*refine.Driver, workers)
	for w := range refiners {
		helper := newSorter()
		helper.engine = s.engine
		helper.texts, helper.textOf = texts, texts
		helper.reader.Table = s.reader.Table
		helper.refiner.Words, helper.refiner.RowBits = s.refiner.Words, s.refiner.RowBits
		helper.refiner.Keys = s.refiner.Keys
		s.helpers = append(s.helpers, helper)
		refiners[w] = &helper.refiner
	}
	s.refiner.SortParallel(refiners)
	s.helpers = nil
}

// workersFor returns how many goroutines n words can occupy.
func (s *sorter) workersFor(n int) int { return team.Workers(len(s.helpers), n) }

// inShares cuts n indices into a share for each worker, and calls f on all shares at once.
func inShares(n, workers int, f func(worker, start, end int)) {
	team.Run(workers, func(w int) {
		start, end := team.Share(n, workers, w)
		f(w, start, end)
	})
}

// readRanks returns the rank of the cursor's limb for each word, and their bounds.
// It also reports whether that limb is the last of its key.
func (s *sorter) readRanks(words []int64, at refine.Cursor) (ranks []int64, bounds refine.Bounds, last bool) {
	if ranks := s.reader.DenseRanks(at.Key); len(ranks) == len(words) {
		return ranks, refine.BoundsOf(s.engine, ranks), true
	}
	ranks = resize(&s.ranks, len(words))
	if s.workersFor(len(words)) > 1 {
		bounds, last = s.fillRanksInShares(words, at, ranks)
	} else {
		bounds, last = s.fillRanks(words, at, ranks)
	}
	return ranks, bounds, last
}

func (s *sorter) fillRanks(words []int64, at refine.Cursor, ranks []int64) (refine.Bounds, bool) {
	last := s.reader.Ranks(at.Key, at.Depth/limbBits, words, 1<<s.refiner.RowBits-1, ranks)
	return refine.BoundsOf(s.engine, ranks), last
}

func (s *sorter) fillRanksInShares(words []int64, at refine.Cursor, ranks []int64) (refine.Bounds, bool) {
	workers := s.workersFor(len(words))
	bounds, last := make([]refine.Bounds, workers), make([]bool, workers)
	inShares(len(words), workers, func(w, start, end int) {
		bounds[w], last[w] = s.helpers[w].fillRanks(words[start:end], at, ranks[start:end])
	})
	all := bounds[0]
	for _, b := range bounds[1:] {
		all = all.Join(b)
	}
	return all, !slices.Contains(last, false)
}

// appendDigits adds the digit of each rank to its word.
func (s *sorter) appendDigits(p refine.Packing, words, ranks []int64) {
	if s.workersFor(len(words)) > 1 {
		s.appendDigitsInShares(p, words, ranks)
	} else {
		p.Append(s.engine, words, ranks, s.refiner.RowBits)
	}
}

func (s *sorter) appendDigitsInShares(p refine.Packing, words, ranks []int64) {
	inShares(len(words), s.workersFor(len(words)), func(_, start, end int) {
		p.Append(s.engine, words[start:end], ranks[start:end], s.refiner.RowBits)
	})
}

// readTexts stores a text key of some rows, each at the index of its row.
func (s *sorter) readTexts(key int, rows []int64, texts []string) {
	if s.workersFor(len(rows)) > 1 {
		s.readTextsInShares(key, rows, texts)
	} else {
		s.reader.Texts(key, rows, texts)
	}
}

func (s *sorter) readTextsInShares(key int, rows []int64, texts []string) {
	inShares(len(rows), s.workersFor(len(rows)), func(w, start, end int) {
		s.helpers[w].reader.Texts(key, rows[start:end], texts)
	})
}

// textDigits puts the digit of each row's text above its number in words.
func (s *sorter) textDigits(text refine.Text, words []int64, pivot string, d refine.Digit) {
	if s.workersFor(len(words)) > 1 {
		s.textDigitsInShares(text, words, pivot, d)
	} else {
		text.Digits(s.engine, words, pivot, &d, s.refiner.RowBits)
	}
}

//go:noinline
func (s *sorter) textDigitsInShares(text refine.Text, words []int64, pivot string, d refine.Digit) {
	inShares(len(words), s.workersFor(len(words)), func(_, start, end int) {
		text.Digits(s.engine, words[start:end], pivot, &d, s.refiner.RowBits)
	})
}
