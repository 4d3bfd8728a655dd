package kernel

import "github.com/bsort/bsort/internal/platform/tier"

const (
	// ClassifyStep is the number of words that Classify takes through its tree at once.
	ClassifyStep = 4
	// MaxLeaves is the most leaves that a Tree has.
	MaxLeaves = 128
	// MinAppended is the fewest words that AppendDigits takes. They fill the widest vector.
	MinAppended = 8
)

// A Tree is a binary search tree of unsigned words, whose root is node 1.
// From node i, a word goes on to 2i+1 if it is greater once its low 8 bits are set, and otherwise to 2i.
type Tree = [MaxLeaves]int64

// A RowSet is the kernels of one tier for strings and records.
// They work on words, each of which holds a digit of a key above a row number.
type RowSet struct {
	// TextDigits puts the TextDigit of a row above each row number in words, which is not empty.
	// The row's string, or slice of bytes, lies at stride times its number in elements.
	// It has at least depth bytes.
	TextDigits TextDigitsFunc
	// AppendDigits moves the bits of each word that lie above rowMask, which has rowBits bits, up by width.
	// Into the gap it puts (rank-lo)>>drop & mask, where mask has width bits.
	// len(words) == len(ranks) >= MinAppended.
	AppendDigits AppendDigitsFunc
	// Classify stores the leaf, counted from 0, at which each word leaves a Tree.
	// The number of leaves is a power of two, and at least 2.
	// len(numbers) == len(words), a multiple of ClassifyStep.
	Classify ClassifyFunc
	// Prefetch brings x[size*i] towards the cache, for each i of the indices.
	// Those are at least one, and lie within x.
	Prefetch PrefetchFunc
}

// NewRowSet returns the kernels of the last of the tiers, each of which builds on those before it.
func NewRowSet(tiers []tier.Tier) *RowSet {
	s := &RowSet{TextDigits: textDigits, AppendDigits: AppendDigits, Classify: classify, Prefetch: prefetch}
	for _, t := range tiers {
		install(s, t)
	}
	return s
}
