package text

import (
	"math"
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
)

const (
	// Digits are taken for a block of rows at a time, whose numbers have blockBits. A sample is one block.
	blockBits  = 8
	blockRows  = 1 << blockBits
	maxBuckets = kernel.MaxLeaves
)

// buckets are those of a partition by one digit, as in a sample sort.
// Bucket 2i holds the digits between splitters i-1 and i, and bucket 2i+1 those that equal splitter i.
// The last splitter is the greatest possible digit.
type buckets struct {
	// whole is the part that is partitioned, and text is its rows from 0.
	whole  part
	text   refine.Text
	engine *refine.Engine
	// block holds the words of the rows whose digits were taken last.
	block []int64
	// An array may move while it is the pivot, since none of its bytes are then read.
	pivot string
	digit refine.Digit

	len       int // a power of two
	splitters [maxBuckets / 2]int64
	tree      kernel.Tree
	// ends holds the end of each bucket within the part.
	ends [maxBuckets]int
}

// digits returns the words of n rows from start on, up to a block of them.
func (b *buckets) digits(start, n int) []int64 {
	text, words := b.text, b.block[:n]
	text.Memory = text.Memory[start*text.Stride:]
	refine.Number(words)
	text.Digits(b.engine, words, b.pivot, &b.digit, blockBits)
	return words
}

// splitBySample takes the splitters from the digits of the sampled rows, which are the second block of words.
func (b *buckets) splitBySample(scratch *Scratch) {
	picks := scratch.Words[blockRows : 2*blockRows]
	for i, row := range picks {
		picks[i] = b.digits(int(row), 1)[0] >> blockBits
	}
	scratch.Sort(blockRows, 2*blockRows)
	for i := range b.len/2 - 1 {
		b.splitters[i] = picks[(i+1)*len(picks)/(b.len/2)]
	}
}

// splitEvenly spreads the splitters from the least digit to the greatest.
func (b *buckets) splitEvenly() {
	lo, hi := int64(math.MaxInt64), int64(0)
	for start, n := 0, b.whole.len(); start < n; start += blockRows {
		words := b.digits(start, min(blockRows, n-start))
		lo = min(lo, slices.Min(words)>>blockBits)
		hi = max(hi, slices.Max(words)>>blockBits)
	}
	step := (hi-lo)/int64(b.len/2) + 1
	for i := range b.len/2 - 1 {
		b.splitters[i] = min(lo+step*int64(i+1)-1, hi)
	}
}

// buildTree arranges the splitters for classify.
// The upper levels of the tree find the least splitter that is not below a digit.
// The last level tells whether the digit equals that splitter.
func (b *buckets) buildTree() {
	n := b.len / 2
	b.splitters[n-1] = math.MaxInt64 >> blockBits
	for i, splitter := range b.splitters[:n] {
		b.tree[n+i] = splitter << blockBits
		if i > 0 {
			ancestor := (n + i) >> (bits.TrailingZeros(uint(i)) + 1) // the node that parts leaf i-1 from leaf i
			b.tree[ancestor] = b.splitters[i-1]<<blockBits | (blockRows - 1)
		}
	}
}

// classify stores the bucket of each row from start on.
// It may overwrite numbers beyond its length, up to a multiple of kernel.ClassifyStep.
func (b *buckets) classify(numbers []uint8, start int) {
	n := (len(numbers) + kernel.ClassifyStep - 1) & -kernel.ClassifyStep
	b.engine.Rows.Classify.Call(numbers[:n], b.digits(start, len(numbers))[:n], &b.tree, b.len)
}

// part returns what is left to sort in bucket i.
func (b *buckets) part(i int) part {
	p, splitter := b.whole, b.splitters[i/2]
	p.end = p.start + b.ends[i]
	if i > 0 {
		p.start += b.ends[i-1]
	}
	if i%2 == 1 { // The rows share a digit.
		at := b.digit.Next(splitter)
		if at.Key > 0 { // They end within it, and so are equal.
			return part{}
		}
		p.depth = at.Depth
		return p
	}
	if p.len() > b.whole.len()/2 {
		p.budget = max(p.budget-1, 0)
	}
	if 0 < i && i < b.len-2 {
		p.depth += min(b.digit.SharedWithPivot(b.splitters[i/2-1]), b.digit.SharedWithPivot(splitter))
	}
	return p
}
