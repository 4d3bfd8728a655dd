package records

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

const (
	maxSplitters = 127 // keeps a bucket's number within a byte
	cells        = 4096
)

// buckets deals numbers out by sampled splitters. Bucket 2i holds those between
// splitters i-1 and i; bucket 2i+1 those that tie with splitter i, which need no
// sorting.
//
// In place of a search, the sample's range is cut into equal cells, each allowed
// one splitter. Very uneven numbers so get fewer buckets, which only costs time.
type buckets[K keys.Key] struct {
	ranking[K]
	lo, hi    int64
	shift     int                     // from a distance above lo to a cell
	before    [cells]uint8            // the number of splitters in earlier cells
	splitters [maxSplitters + 1]int64 // padded with the largest rank
	// next is where each bucket's next element goes; once all are dealt, its end.
	next [2*maxSplitters + 2]int
}

// init plans a number of buckets near parts, from a sample that is not empty. b must be zero.
func (b *buckets[K]) init(r *ranking[K], ranks rankSample, parts int) {
	size := len(ranks)
	b.ranking, b.lo, b.hi = *r, ranks[size/128], ranks[size-1-size/128]
	b.shift = bits.Len64(uint64(b.hi-b.lo) / cells)
	b.choose(ranks, size/parts)
}

// choose takes a splitter from about every step of the sorted ranks: the middle
// one of those in its cell, which is the commonest if any is in the majority.
func (b *buckets[K]) choose(ranks []int64, step int) {
	n, passed := 0, 0
	for c := range b.before {
		b.before[c] = uint8(n)
		end := 0
		for end < len(ranks) && cell(ranks[end], b.lo, b.hi, b.shift) == c {
			end++
		}
		if passed += end; end > 0 && passed >= step && n < maxSplitters {
			b.splitters[n], n, passed = ranks[end/2], n+1, 0
		}
		ranks = ranks[end:]
	}
	for ; n < len(b.splitters); n++ {
		b.splitters[n] = math.MaxInt64
	}
}

func cell(rank, lo, hi int64, shift int) int {
	offset := uint64(rank - lo)
	if offset > uint64(hi-lo) { // rare
		offset = uint64(hi-lo) & -uint64(kernel.Bit(rank > hi))
	}
	return int(offset >> (shift & 63) % cells)
}

// count adds bucket numbers to the counts that open turns into places.
func (b *buckets[K]) count(numbers []uint8) {
	for _, number := range numbers {
		b.next[number]++
	}
}

// open returns the length of the longest bucket that needs sorting.
func (b *buckets[K]) open() (longest int) {
	total := 0
	for number, n := range b.next {
		if b.next[number], total = total, total+n; !tied(number) {
			longest = max(longest, n)
		}
	}
	return longest
}

// tied reports whether all numbers in a bucket tie.
func tied(number int) bool { return number%2 == 1 }

// inBlocks passes f the bucket numbers of x, a block at a time, with the index
// of the block. Going through x twice like this saves a byte an element.
func (b *buckets[K]) inBlocks(x []K, f func(at int, numbers []uint8)) {
	var room [1024]uint8
	numbers := raw.Hide(room[:])
	for at := 0; at < len(x); at += len(numbers) {
		block := numbers[:min(len(numbers), len(x)-at)]
		b.number(block, x[at:])
		f(at, block)
	}
}

// number stores the bucket numbers of as many elements as fit.
//
//go:noinline
func (b *buckets[K]) number(numbers []uint8, x []K) {
	float, flip, lo, hi, shift := b.codec.Float(), b.codec.Flip, b.lo, b.hi, b.shift
	for i, v := range x[:len(numbers)] {
		r := rank(v, float, flip)
		p := b.before[cell(r, lo, hi, shift)] % (maxSplitters + 1)
		numbers[i] = 2*p + uint8(kernel.Bit(r >= b.splitters[p])+kernel.Bit(r > b.splitters[p]))
	}
}

// indices fills words with the indices of x in stable order.
func (b *buckets[K]) indices(words []int64, x []K) {
	numbers := borrow[uint8](len(x))
	defer numbers.release()
	b.number(numbers.s, x)
	b.count(numbers.s)
	b.open()
	for i, number := range numbers.s {
		words[b.next[number]] = int64(i)
		b.next[number]++
	}
	start := 0
	for number, end := range b.next {
		if !tied(number) && end-start > 1 {
			b.reorder(words[start:end], x)
		}
		start = end
	}
}
