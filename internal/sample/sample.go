// Package sample picks a few keys of a range and describes them, to guide the sort of the rest.
package sample

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

// A Small sample fills the smallest sorting network. A Large one balances a partition better,
// and can reveal a few hundred different values.
const Small, Large = 16, 64

// Stats describes a sample. Keys of every width are held as 64-bit integers.
type Stats struct {
	// Keys holds the keys in order, and is empty until a sample is taken. Its capacity is the
	// largest sample that can be.
	Keys []int64
	// Descents and Ascents count the keys that were less, and greater, than the one picked before.
	Descents, Ascents int
	// Distinct counts the different keys, and Repeated those of them that have several copies.
	Distinct, Repeated int

	ties    uint64 // bit i says that key i equals the one before
	varying int64  // the bits in which keys differ
}

// A Picker yields indices of a slice, one from each of its equal stretches. They lie at irregular
// offsets, so that they follow no period of the input.
type Picker struct {
	start, stretch int
	jitter         uint16
}

// NewPicker returns a picker of the given number of indices among n. That number is at most n.
func NewPicker(picks, n int) Picker { return Picker{stretch: n / picks, jitter: uint16(n)} }

// Index returns the current index.
func (p Picker) Index() int { return p.start + int(uint64(p.jitter)*uint64(p.stretch)>>16) }

// Next returns the picker for the next stretch.
func (p Picker) Next() Picker {
	return Picker{start: p.start + p.stretch, stretch: p.stretch, jitter: p.jitter*9 + 0x9e37}
}

// Take describes a Small or Large sample of the keys that c gives for x. The kernels sort it.
func Take[K keys.Key](s *Stats, k *kernel.Set[int64], x []K, c keys.Codec[K], size int) {
	s.Keys = s.Keys[:size]
	picks, p := s.Keys, Picker{stretch: len(x) >> (bits.TrailingZeros(uint(size)) & 63), jitter: uint16(len(x))}
	for i := range picks {
		picks[i], p = int64(*raw.At(x, p.Index())), p.Next()
	}
	if !c.Identity() {
		for i, v := range picks {
			picks[i] = int64(c.Encode(K(v)))
		}
	}
	var descents, ascents, distinct uint64
	if size == Small && k.SortSample != nil {
		descents, ascents, distinct, s.varying = k.SortSample.Call(picks)
	} else {
		descents, ascents, distinct, s.varying = kernel.SortSample(k, picks)
	}
	s.ties = ^distinct & (1<<size - 1)
	s.Descents, s.Ascents = bits.OnesCount64(descents), bits.OnesCount64(ascents)
	s.Distinct, s.Repeated = bits.OnesCount64(distinct), bits.OnesCount64(distinct&(s.ties>>1))
}

// Clear forgets the sample, and keeps its room.
func (s *Stats) Clear() { s.Keys = s.Keys[:0] }

// Size returns the number of keys.
func (s *Stats) Size() int { return len(s.Keys) }

// Copies returns how many keys from the i'th on equal it.
func (s *Stats) Copies(i int) int { return bits.TrailingZeros64(^(s.ties >> 1 >> i)) + 1 }

// Median returns the middle key, and its number of copies. If a key makes up more than half of the
// sample, this is it.
func (s *Stats) Median() (key int64, copies int) {
	middle := len(s.Keys) / 2
	return s.Keys[middle], s.Copies(middle) + bits.LeadingZeros64(^(s.ties << ((63 - middle) & 63)))
}

// Ties returns the number of keys that equal the one before.
func (s *Stats) Ties() int { return len(s.Keys) - s.Distinct }

// Covered returns the number of keys that are not the only copy. Its share of the sample
// estimates how much of the range holds the sample's values.
func (s *Stats) Covered() int { return s.Ties() + s.Repeated }

// Collides reports whether two keys are equal more often than they would be among the given number of
// equally likely values. A single tie may be chance, and does not count.
func (s *Stats) Collides(values int) bool {
	if s.Ties() < 2 {
		return false
	}
	pairs, all := 0, len(s.Keys)*(len(s.Keys)-1)/2
	for run := s.ties; run != 0 && pairs*values <= all; run &= run << 1 {
		pairs += bits.OnesCount64(run)
	}
	return pairs*values > all
}

// Shared returns the number of low bits that all keys share, or 0 if the keys are all equal.
func (s *Stats) Shared() int { return bits.TrailingZeros64(uint64(s.varying)) & 63 }

// Span returns the distance from the least key to the greatest.
func (s *Stats) Span() uint64 { return uint64(s.Keys[len(s.Keys)-1] - s.Keys[0]) }

// Steps returns Span without the Shared bits.
func (s *Stats) Steps() uint64 { return s.Span() >> s.Shared() }

// Percentile returns the key that the given percentage of the keys precede.
func (s *Stats) Percentile(percent int) int64 { return s.Keys[len(s.Keys)*percent/100] }

// Pivot is the function of that name, for the sample's keys.
func (s *Stats) Pivot(i int) int64 {
	if s.Ties() == 0 {
		return s.Keys[i] - int64(kernel.Bit(i > 0))
	}
	return Pivot(s.Keys, i)
}

// Pivot returns a t such that about as many of the sorted keys are <= t as precede the i'th. Where
// that key repeats, t falls on the nearer side of its copies, but leaves neither side empty unless
// all keys are equal.
func Pivot[K keys.Key](sorted []K, i int) int64 {
	v := sorted[i]
	below := 0
	through := 0
	for _, key := range sorted {
		below, through = below+kernel.Bit(key < v), through+kernel.Bit(key <= v)
	}
	if below > 0 && (i-below <= through-i || through == len(sorted)) {
		return int64(v) - 1
	}
	return int64(v)
}

// Thin returns the keys of a Small sample that stands for s, as the type that they came from.
func Thin[K keys.Key](s *Stats) (thin [Small]K) {
	for i, step := 0, len(s.Keys)/Small; i < Small; i++ {
		thin[i] = K(s.Keys[i*step+step/2])
	}
	return thin
}
