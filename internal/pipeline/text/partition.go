package text

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/identical"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/raw"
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
	// minQueued elements are worth passing to another worker.
	minQueued = 256
)

// A part is a range of the slice whose elements agree in their first depth bytes.
type part struct{ start, end, depth, budget int }

func (p part) len() int { return p.end - p.start }

// sortPart sorts p, as far as the goal asks.
//
// It calls itself only for parts of at most half the elements, so it never goes deeper than a length has bits.
// In a parallel sort, it passes those parts to handOver instead, which is otherwise nil.
func (s *Sorter[E]) sortPart(p part, scratch *Scratch, handOver func(part)) {
	for p.len() > 1 {
		wanted := s.Goal.Within(p.start, p.end)
		if wanted.Len() <= 0 {
			return
		}
		if p.len() <= len(scratch.Words) && (p.len() <= minSelected || wanted.Len() > p.len()/2) {
			s.refine(p, scratch)
			return
		}
		elements := identical.Elements{Memory: raw.Memory(s.X[p.start:p.end]), Size: raw.Size[E](), Len: p.len()}
		if elements.AllSame() {
			return
		}

		b := chooseBuckets(s.Engine, s.text(p.start, p.end), p, scratch)
		distribute(&b, s.X[p.start:p.end], raw.View[uint8](scratch.Words[blockRows:]))
		p = part{}
		for i := range b.len {
			switch next := b.part(i); {
			case next.len() > b.whole.len()/2:
				p = next
			case handOver != nil && next.len() >= minQueued:
				handOver(next)
			default:
				s.sortPart(next, scratch, handOver)
			}
		}
	}
}

// chooseBuckets returns empty buckets for a part, whose rows are those of text.
func chooseBuckets(e *refine.Engine, text refine.Text, p part, scratch *Scratch) (b buckets) {
	b.whole, b.text = p, text
	b.engine, b.block = e, scratch.Words[:blockRows]
	b.len = min(2<<bits.Len(uint(p.len()/partRows/2|2)), maxBuckets)

	picks := scratch.Words[blockRows : 2*blockRows]
	picker := sample.NewPicker(blockRows, p.len())
	for i := range picks {
		picks[i] = int64(picker.Index())
		picker = picker.Next()
	}
	b.pivot = text.Pivot(picks, p.depth)
	if p.budget == 0 {
		b.pivot = b.pivot[:p.depth]
	}
	b.digit = text.DigitAgainst(b.pivot, refine.Cursor{Depth: p.depth}, blockBits)
	if p.budget == 0 {
		b.splitEvenly()
	} else {
		b.splitBySample(scratch)
	}
	b.buildTree()
	return b
}

// distribute moves the elements into their buckets, in place.
//
// It counts them first, and keeps their bucket numbers if the room holds them all.
// Otherwise it takes each one's digit a second time.
//
// It then sweeps over the indices that are not yet filled, and swaps each element there into its bucket.
// The element that comes back waits for the next sweep, so no swap waits for the one before.
func distribute[E any](b *buckets, x []E, room []uint8) {
	var next [maxBuckets]int
	// The number of element i is at room[i&kept]. If they do not all fit, every block uses the start of the room.
	kept := -kernel.Bit(len(x)+kernel.ClassifyStep <= len(room))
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

// swapIntoBuckets swaps each element from start on to the next free index of its bucket.
// The element that comes back gets its bucket number from all, which is the room of distribute.
// Out of line, the loop has the registers to itself.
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
