package bsort

import (
	"reflect"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/text"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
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
	raw.MarkWritten(x)
	if len(x) > 1 {
		sortBytes(raw.Hide(raw.View[byte](x)), raw.Size[E](), reflect.TypeFor[E]().Kind() == reflect.Slice)
	}
}

// sortBytes takes the memory of elements of a size. It is not generic, so all that follows is compiled
// once, in this package.
func sortBytes(b []byte, size int, areSlices bool) {
	switch {
	case areSlices:
		sortText(raw.View[[]byte](b), keys.Ascending, nil)
	case size == 4:
		sortText(raw.View[[4]byte](b), keys.Ascending, nil)
	case size == 6:
		sortText(raw.View[[6]byte](b), keys.Ascending, nil)
	case size == 8:
		sortText(raw.View[[8]byte](b), keys.Ascending, nil)
	case size == 12:
		sortText(raw.View[[12]byte](b), keys.Ascending, nil)
	case size == 16:
		sortText(raw.View[[16]byte](b), keys.Ascending, nil)
	case size == 20:
		sortText(raw.View[[20]byte](b), keys.Ascending, nil)
	case size == 24:
		sortText(raw.View[[24]byte](b), keys.Ascending, nil)
	case size == 28:
		sortText(raw.View[[28]byte](b), keys.Ascending, nil)
	case size == 32:
		sortText(raw.View[[32]byte](b), keys.Ascending, nil)
	case size == 48:
		sortText(raw.View[[48]byte](b), keys.Ascending, nil)
	default:
		sortText(raw.View[[64]byte](b), keys.Ascending, nil)
	}
}

//go:noinline
func sortStrings(x []string, order keys.Order, g *plan.Goal) {
	raw.MarkWritten(x)
	sortText(raw.Hide(x), order, g)
}

func sortText[E text.Element](x []E, order keys.Order, g *plan.Goal) {
	if order == keys.Ascending && text.SortShort(x) {
		return
	}
	s := text.Sorter[E]{Engine: &wordEngine, X: x, Descending: order == keys.Descending, Goal: raw.HidePointer(g)}
	s.Sort()
}

// wordEngine is what strings and records are sorted with.
var wordEngine = refine.Engine{Sort: sortWords, Kernels: &active.w64.kernels, Rows: &active.rows}

func sortWords(words []int64, workers int) {
	if workers > 1 {
		sortParallel(&active.w64, words, keys.Codec[int64]{}, workers)
	} else if len(words) > 1 {
		sortNumbers(&active.w64, words, keys.Codec[int64]{}, nil)
	}
}
