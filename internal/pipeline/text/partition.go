package text

import (
	"math"
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/sample"
)

const (
	// A partition aims at parts of partRows or more, which fit the second-level cache with their strings.
	partRows = 2048
	// After maxBadSteps partitions that a sample misguided, a part is split only evenly between the extremes
	// of its digits. That bounds the work for any input.
	maxBadSteps = 4
	// A selection goes on partitioning down to minSelected elements.
	minSelected = partRows
	// minQueued elements repay passing them to another worker.
	minQueued = 256
)

// A part is a range of the slice whose elements agree in their first depth bytes.
type part struct{ start, end, depth, budget int }

func (p part) len() int { return p.end - p.start }

// sortPart sorts p with the help of some words of scratch memory. It calls itself only for parts of at most
// half the elements, so it never goes deeper than a length has bits. If there is a queue, it leaves those
// parts to the workers.
func (s *Sorter[E]) sortPart(p part, words []int64, queue *team.Queue[part]) {
	for p.len() > 1 {
		wanted := s.Goal.Within(p.start, p.end)
		switch {
		case wanted.Len() <= 0:
			return
		case p.len() <= len(words) && (p.len() <= minSelected || wanted.Len() > p.len()/2):
			s.refine(p, words)
			return
		}
		var b buckets
		s.partition(raw.HidePointer(&b), p, words)
		p = part{}
		for i := range b.len {
			switch next := b.part(i); {
			case next.len() > b.whole.len()/2:
				p = next
			case queue != nil && next.len() >= minQueued:
				queue.Put(next)
			default:
				s.sortPart(next, words, queue)
			}
		}
	}
}

// partition chooses buckets for p, and moves the elements into them. There are two blocks of words or more.
func (s *Sorter[E]) partition(b *buckets, p part, words []int64) {
	b.whole, b.text, b.kernels, b.block = p, s.source(p.start, p.end), s.Engine, words[:blockRows]
	b.len = min(2<<bits.Len(uint(p.len()/partRows/2|2)), maxBuckets)
	picks, picker := words[blockRows:][:blockRows], sample.NewPicker(blockRows, p.len())
	for i := range picks {
		picks[i], picker = int64(picker.Place()), picker.Next()
	}
	if b.pivot = b.text.Pivot(picks, p.depth); p.budget == 0 {
		b.pivot = b.pivot[:p.depth]
	}
	b.digit = refine.NewTextDigit(b.pivot, refine.Cursor{Depth: p.depth}, blockBits)
	if p.budget == 0 {
		b.splitEvenly()
	} else {
		b.splitBySample(picks, s.Engine)
	}
	b.buildTree()
	distribute(b, s.X[p.start:p.end], raw.View[uint8](words[blockRows:]))
}

// splitBySample takes the splitters from the digits of some rows, which it overwrites.
func (b *buckets) splitBySample(picks []int64, e *refine.Engine) {
	for i, row := range picks {
		picks[i] = b.digits(int(row), 1)[0] >> blockBits
	}
	e.Sort(picks, 1)
	for i := range b.len/2 - 1 {
		b.splitters[i] = picks[(i+1)*len(picks)/(b.len/2)]
	}
}

// splitEvenly spreads the splitters from the least digit to the greatest.
func (b *buckets) splitEvenly() {
	lo, hi := int64(math.MaxInt64), int64(0)
	for start, n := 0, b.whole.len(); start < n; start += blockRows {
		words := b.digits(start, min(blockRows, n-start))
		lo, hi = min(lo, slices.Min(words)>>blockBits), max(hi, slices.Max(words)>>blockBits)
	}
	step := (hi-lo)/int64(b.len/2) + 1
	for i := range b.len/2 - 1 {
		b.splitters[i] = min(lo+step*int64(i+1)-1, hi)
	}
}

// distribute moves the elements into their buckets, in place. It counts them first, and keeps their
// bucket numbers if there is room. Otherwise it takes each one's digit a second time.
//
// It then sweeps over the places that are not yet filled, and swaps each element there into its bucket. What
// comes back waits for the next sweep, so no swap waits for the one before.
func distribute[E any](b *buckets, x []E, room []uint8) {
	var next [maxBuckets]int
	kept := -kernel.Bit(len(x)+kernel.ClassifyStep <= len(room)) // a mask for places in room
	for start := 0; start < len(x); start += blockRows {
		numbers := room[start&kept:][:min(blockRows, len(x)-start)]
		b.classify(numbers, start)
		for _, number := range numbers {
			b.ends[number%maxBuckets]++
		}
	}
	for i := 1; i < b.len; i++ {
		next[i] = b.ends[i-1]
		b.ends[i] += next[i]
	}
	for left := len(x); left > 0; {
		for i, end := range b.ends[:b.len] {
			for start := next[i]; start < end; start += blockRows {
				numbers := room[start&kept:][:min(blockRows, end-start)]
				if kept == 0 {
					b.classify(numbers, start)
				}
				swapIntoBuckets(x, start, numbers, room, kept, &next)
				left -= len(numbers)
			}
		}
	}
}

// swapIntoBuckets swaps each element from start on to the next place of its bucket. It takes the number of
// the one that comes back from all. Out of line, its loop has the registers to itself.
//
//go:noinline
func swapIntoBuckets[E any](x []E, start int, numbers, all []uint8, kept int, next *[maxBuckets]int) {
	here := x[start:][:len(numbers)]
	for i, number := range numbers {
		to := next[number%maxBuckets]
		next[number%maxBuckets] = to + 1
		here[i], x[to] = x[to], here[i]
		numbers[i] = *raw.At(all, to&kept)
	}
}
