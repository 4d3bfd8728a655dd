package bsort

import (
	"reflect"
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/text"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
)

// Bytes is a key that is ordered as [bytes.Compare] orders it.
type Bytes interface {
	~[]byte | ~[4]byte | ~[6]byte | ~[8]byte | ~[12]byte | ~[16]byte | ~[20]byte |
		~[24]byte | ~[28]byte | ~[32]byte | ~[48]byte | ~[64]byte
}

// SortBytes sorts byte slices or byte arrays, such as UUIDs, IP addresses and hashes, in the order of
// [bytes.Compare]. It is not stable: equal slices, such as a nil and an empty one, may end in any order.
//
// Its costs are those of [Sort] on strings. It does not allocate, and if x is already in order, it is
// only read.
func SortBytes[S ~[]E, E Bytes](x S) {
	switch {
	case len(x) < 2:
	case reflect.TypeFor[E]().Kind() == reflect.Slice:
		sortByteSlices(raw.Retype[[]byte](x))
	default:
		sortArrays(raw.View[byte](x), raw.Size[E]())
	}
}

// The next three functions are neither generic nor inlined, so all that follows is compiled once, in this package.

//go:noinline
func sortStrings(x []string, order keys.Ordering, g *plan.Goal) { sortText(x, order, g) }

//go:noinline
func sortByteSlices(x [][]byte) { sortText(x, keys.Ascending, nil) }

// sortArrays takes the memory of arrays of a size.
//
//go:noinline
func sortArrays(b []byte, size int) {
	switch size {
	case 4:
		sortText(raw.View[[4]byte](b), keys.Ascending, nil)
	case 6:
		sortText(raw.View[[6]byte](b), keys.Ascending, nil)
	case 8:
		sortText(raw.View[[8]byte](b), keys.Ascending, nil)
	case 12:
		sortText(raw.View[[12]byte](b), keys.Ascending, nil)
	case 16:
		sortText(raw.View[[16]byte](b), keys.Ascending, nil)
	case 20:
		sortText(raw.View[[20]byte](b), keys.Ascending, nil)
	case 24:
		sortText(raw.View[[24]byte](b), keys.Ascending, nil)
	case 28:
		sortText(raw.View[[28]byte](b), keys.Ascending, nil)
	case 32:
		sortText(raw.View[[32]byte](b), keys.Ascending, nil)
	case 48:
		sortText(raw.View[[48]byte](b), keys.Ascending, nil)
	default:
		sortText(raw.View[[64]byte](b), keys.Ascending, nil)
	}
}

// sortText sorts at least two elements, as far as a goal asks.
func sortText[E text.Element](x []E, order keys.Ordering, g *plan.Goal) {
	if order == keys.Ascending && len(x) <= text.MaxShort {
		text.SortShort(x)
		return
	}
	s := text.Sorter[E]{Engine: &wordEngine, X: x, Descending: order == keys.Descending, Goal: plan.Goal{End: len(x)}}
	if g != nil {
		s.Goal = *g
	}
	firstEnd := s.RunEnd(0)
	if firstEnd == len(x) {
		return
	}
	if len(x) <= text.MaxShort {
		text.SortShort(x)
		slices.Reverse(x)
		return
	}
	slot, ok := scratch.Claim()
	if !ok {
		sortTextInRoom(&s, firstEnd)
		return
	}
	defer slot.Release()
	sortTextIn(slot.Arena(), &s, firstEnd)
}

//go:noinline
func sortTextInRoom[E text.Element](s *text.Sorter[E], firstEnd int) {
	var room scratch.Room
	sortTextIn(room.Arena(), s, firstEnd)
}

func sortTextIn[E text.Element](a scratch.Arena, s *text.Sorter[E], firstEnd int) {
	words := raw.View[int64](a)
	s.Sort(firstEnd, &text.Scratch{Words: words, Sort: func(start, end int) { sortWords(words[start:end]) }})
}

// wordEngine is what strings and records are sorted with.
var wordEngine = refine.Engine{Words: &active.w64.kernels, Rows: &active.rows, Sort: sortWordsParallel}

func sortWords(words []int64) {
	if len(words) > 1 {
		sortNumbers(&active.w64, words, keys.Codec[int64]{}, nil)
	}
}

func sortWordsParallel(words []int64, workers int) {
	if workers > 1 {
		sortParallel(&active.w64, words, keys.Codec[int64]{}, workers)
	} else {
		sortWords(words)
	}
}
