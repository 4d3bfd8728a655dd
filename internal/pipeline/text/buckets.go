package text

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
)

const (
	// Digits are taken for a block of rows at a time, whose numbers have blockBits. A sample is one block.
	blockBits  = 8
	blockRows  = 1 << blockBits
	maxBuckets = kernel.MaxLeaves
)

// buckets are those of a partition by one digit, as in a sample sort. Bucket 2i holds the digits between
// splitters i-1 and i, and bucket 2i+1 those that equal splitter i. The last splitter is the greatest digit.
type buckets struct {
	whole   part
	text    refine.Text // the rows of whole, from 0
	kernels *refine.Engine
	block   []int64
	// An array may move while it is the pivot, since none of its bytes are then read.
	pivot string
	digit refine.Digit

	len       int // a power of two
	splitters [maxBuckets / 2]int64
	tree      kernel.Tree
	ends      [maxBuckets]int
}

// digits returns the words of n rows from start on, up to a block of them.
func (b *buckets) digits(start, n int) []int64 {
	text, words := b.text, b.block[:n]
	text.Elements = text.Elements[start*text.Stride:]
	refine.Rows(words)
	text.Digits(b.kernels, words, b.pivot, &b.digit, blockBits)
	return words
}

// buildTree arranges the splitters for classify. The last level of the tree tells whether a digit equals
// the least splitter that is not below it.
func (b *buckets) buildTree() {
	n := b.len / 2
	b.splitters[n-1] = math.MaxInt64 >> blockBits
	for i, splitter := range b.splitters[:n] {
		if b.tree[n+i] = splitter << blockBits; i > 0 {
			b.tree[(n+i)>>(bits.TrailingZeros(uint(i))+1)] = b.splitters[i-1]<<blockBits | (blockRows - 1)
		}
	}
}

// classify stores the buckets of the rows from start on. It may overwrite the numbers up to a whole step.
func (b *buckets) classify(numbers []uint8, start int) {
	n := (len(numbers) + kernel.ClassifyStep - 1) & -kernel.ClassifyStep
	b.kernels.Rows.Classify(numbers[:n], b.digits(start, len(numbers))[:n], &b.tree, b.len)
}

// part returns what is left to sort in a bucket.
func (b *buckets) part(i int) part {
	p, splitter := b.whole, b.splitters[i/2]
	if p.end = p.start + b.ends[i]; i > 0 {
		p.start += b.ends[i-1]
	}
	if i%2 == 1 {
		at, differ := b.text.Next(&b.digit, splitter)
		if p.depth = at.Depth; !differ {
			return part{}
		}
		return p
	}
	if p.len() > b.whole.len()/2 {
		p.budget = max(p.budget-1, 0)
	}
	if 0 < i && i < b.len-2 {
		p.depth += min(b.text.Shared(&b.digit, b.splitters[i/2-1]), b.text.Shared(&b.digit, splitter))
	}
	return p
}
