// Package sample looks at a few keys of a range to guide the sort of the rest.
package sample

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// A Sample is some keys of a range.
type Sample[K keys.Key] struct {
	Keys     []K      // in order
	ends     []uint16 // of the copies of each different key
	Ties     int      // how many equal the one before
	Repeated int      // how many different keys do
	pairs    int      // of equal keys
	varying  K        // the bits in which they differ
	Sparse   bool     // they are few enough to strain, and would leave a census idle
	survey   Survey   // without picks until it is taken
}

// Size returns how many of n keys a sample takes.
func Size(n int) int {
	if n >= tuning.LargeSampleFrom {
		return tuning.LargeSample
	}
	return tuning.Sample
}

// Pick fills picks, whose length is a power of two, from x, which is no shorter.
// Each comes from its own stretch of x, at an irregular place, lest it follow a
// period of the input.
func Pick[K keys.Key](picks, x []K) {
	stretch := len(x) >> (bits.TrailingZeros(uint(len(picks))) & 63)
	start, jitter := 0, uint16(len(x))
	for i := range picks {
		picks[i] = *raw.At(x, start+offset(jitter, stretch))
		start, jitter = start+stretch, next(jitter)
	}
}

func offset(jitter uint16, stretch int) int { return int(uint64(jitter) * uint64(stretch) >> 16) }

func next(jitter uint16) uint16 { return jitter*9 + 0x9e37 }

// Sorted is Pick for the keys that c gives, in order.
func Sorted[K keys.Key](k *kernel.Set[K], picks, x []K, c keys.Codec[K]) {
	Pick(picks, x)
	scan.Encode(k, picks, c)
	leaf.Small(k, picks, picks)
}

// Take samples n of the keys that c gives for x, using the memory of s.Keys.
func (s *Sample[K]) Take(k *kernel.Set[K], x []K, c keys.Codec[K], n int) {
	s.Keys = s.Keys[:n]
	Sorted(k, s.Keys, x, c)
	s.Describe()
	s.survey.picks = 0
	if s.Distinct() <= tuning.MaxChanceKeys && s.Span() <= tuning.MaxChanceSpan {
		s.varying |= 1
	}
	s.Sparse = s.Distinct() <= k.MaxList && Sparse(s.Keys)
}

// Init takes room for n keys from an arena.
func (s *Sample[K]) Init(a *scratch.Arena, n int) {
	s.Keys, s.ends = scratch.Take[K](a, n), scratch.Take[uint16](a, n)
}

// Describe derives the other fields from Keys, all but Sparse.
func (s *Sample[K]) Describe() {
	ends, last, run, varying := s.ends[:len(s.Keys)], s.Keys[0], 0, K(0)
	for i, v := range s.Keys {
		run += kernel.Bit(v != last)
		*raw.At(ends, run), last, varying = uint16(i+1), v, varying|(v^last)
	}
	ties := len(ends) - 1 - run
	s.ends, s.Ties, s.Repeated, s.pairs, s.varying = ends[:run+1], ties, ties, ties, varying
	if ties > 1 {
		repeated, squares, start := 0, 0, 0
		for _, end := range s.ends {
			copies := int(end) - start
			repeated, squares, start = repeated+kernel.Bit(copies > 1), squares+copies*copies, int(end)
		}
		s.Repeated, s.pairs = repeated, (squares-start)/2
	}
}

// Different yields each different key, in order, and its number of copies.
func (s *Sample[K]) Different(yield func(key K, copies int) bool) {
	start := 0
	for _, end := range s.ends {
		if !yield(s.Keys[start], int(end)-start) {
			return
		}
		start = int(end)
	}
}

// Collides reports whether two keys are equal more often than among so many values
// that are equally likely.
func (s *Sample[K]) Collides(values int) bool {
	return s.Ties > 1 && 2*s.pairs*values > len(s.Keys)*(len(s.Keys)-1)
}

// Shared returns the number of low bits that all keys share. It is 0 if they are all one, or so
// few and so close that they may share those by chance.
func (s *Sample[K]) Shared() int { return bits.TrailingZeros64(uint64(s.varying)) & 63 }

// Steps returns Span without those bits.
func (s *Sample[K]) Steps() uint64 { return s.Span() >> s.Shared() }

// Bulk is Steps for the lower three quarters of the keys.
func (s *Sample[K]) Bulk() uint64 { return keys.Span(s.Keys[0], s.Keys[len(s.Keys)*3/4]) >> s.Shared() }

// Half is Steps for the lower half of the keys.
func (s *Sample[K]) Half() uint64 { return keys.Span(s.Keys[0], s.Median()) >> s.Shared() }

// Quarter is Steps for the second quarter of the keys, without the low bits that just those share. Small
// whole floats share more than large ones, and the first quarter may hold a zero, which is far from both.
func (s *Sample[K]) Quarter() uint64 {
	quarter, varying := s.Keys[len(s.Keys)/4:len(s.Keys)/2], K(0)
	for _, key := range quarter {
		varying |= key ^ s.Median()
	}
	return keys.Span(quarter[0], s.Median()) >> (bits.TrailingZeros64(uint64(varying)) & 63)
}

// Head returns the last key for so many counters, if they begin at the sample's least. It
// may wrap around.
func (s *Sample[K]) Head(counters int) K { return s.Keys[0] + K(counters)<<s.Shared() }

// Repeats reports whether the range seems, by the birthday paradox, to hold no more than so many
// different keys. A third copy is ignored: one common key says nothing about the others.
func (s *Sample[K]) Repeats(most int) bool {
	n := s.Distinct() + s.Repeated
	return s.Repeated >= tuning.MinRepeated+len(s.Keys)/32 && n*n/(2*s.Repeated) <= most
}

// Covered returns how many of the sample's keys are not the only copy.
func (s *Sample[K]) Covered() int { return s.Ties + s.Repeated }

// Singles returns how many are.
func (s *Sample[K]) Singles() int { return len(s.Keys) - s.Covered() }

// Few reports whether the range seems to hold hardly any key but the sample's, since all of
// those repeat, and they are from two to so many.
func (s *Sample[K]) Few(most int) bool {
	return s.Repeated == s.Distinct() && 1 < s.Repeated && s.Repeated <= most && keys.Bits[K]() > 8
}

// Median returns the middle key.
func (s *Sample[K]) Median() K { return s.Keys[len(s.Keys)/2] }

// Mostly reports whether three quarters of the keys are copies of the Median.
func (s *Sample[K]) Mostly() bool {
	return s.Collides(2) && 4*int(kernel.Copies(s.Keys, s.Median())) >= 3*len(s.Keys)
}

// Commonest returns the key with the most copies, and their number.
func (s *Sample[K]) Commonest() (key K, copies int) {
	most, start := 0, 0 // the copies, above the place of the first
	for _, end := range s.ends {
		most, start = max(most, (int(end)-start)<<16|start), int(end)
	}
	return s.Keys[uint16(most)], most >> 16
}

// Distinct returns the number of different keys in the sample.
func (s *Sample[K]) Distinct() int { return len(s.Keys) - s.Ties }

// Span returns the distance from the sample's first key to its last.
func (s *Sample[K]) Span() uint64 { return keys.Span(s.Keys[0], s.Keys[len(s.Keys)-1]) }

// Balanced reports whether a split at t leaves each side a quarter of the sample.
func (s *Sample[K]) Balanced(t K) bool {
	quarter := len(s.Keys) / 4
	return s.Keys[quarter] <= t && t < s.Keys[len(s.Keys)-1-quarter]
}

// Threshold returns a t such that about as many keys are <= t as precede the
// sample's i'th. Where that key repeats, t falls on the nearer side of its
// copies, but leaves neither side empty unless the sample is all one key.
func (s *Sample[K]) Threshold(i int) K {
	v, below, through := s.Keys[i], 0, 0
	if s.Ties == 0 {
		return v - K(kernel.Bit(i > 0))
	}
	for _, key := range s.Keys {
		below, through = below+kernel.Bit(key < v), through+kernel.Bit(key <= v)
	}
	if below > 0 && (i-below <= through-i || through == len(s.Keys)) {
		return v - 1
	}
	return v
}

// Around returns the threshold that sheds the most of n keys without cutting off
// the places from first to last, which lie nearer one end than the other.
func (s *Sample[K]) Around(first, last, n int) K {
	size := len(s.Keys)
	stretch, margin := n/size, size/16
	if last < n-first {
		return s.Threshold(min(last/stretch+margin, size/2))
	}
	return s.Threshold(max(size-1-(n-first)/stretch-margin, size/2))
}
