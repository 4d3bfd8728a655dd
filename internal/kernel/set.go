// Package kernel holds the inner loops of the sort: each in plain Go, and in
// generated assembly for the vector tiers. Kernels know nothing of element
// types or policy.
//
// Assembly checks no bounds, so the lengths stated here are the caller's duty.
// Given those, a kernel stays inside its arguments whatever the keys are, even
// if they change while it runs.
package kernel

import (
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/tier"
)

// A PartitionState lets a partition pause. Its first two words must be zero at
// the start; the rest belongs to the kernel.
type PartitionState = [68]int

// A CodecPartition is Set.Partition under a keys.Codec. The first kernel is for integers, and the second for floats.
type CodecPartition[K keys.Key] [2]CodecPartitionFunc[K]

// A Set is the kernels of one tier for one key type.
// The file call.go names their parameters, and has the Call methods through which they are run.
type Set[K keys.Key] struct {
	// Tiny sorts 2 to MaxTiny elements in the order of a keys.Codec. If they are in that order
	// already, it only reads them. These fields come first, so that they share a cache line.
	Tiny    TinyFunc[K]
	MaxTiny int
	// Lanes is the number of keys in a vector, and 1 without vectors.
	Lanes int
	// Masked reports whether the tier can load and store part of a vector.
	Masked bool

	// Partition moves the keys <= t to the front and returns their number. If
	// that takes more than about steps keys' work, it returns -1 and must be
	// called again with the same arguments; until then, some keys may be in the
	// state and not in x. len(x) > MaxNetwork.
	Partition PartitionFunc[K]
	// PartitionElements and PartitionEncoding are Partition for a slice that still holds elements, and compare their keys.
	// The first leaves elements in the slice, and the second replaces them with their keys.
	PartitionElements, PartitionEncoding CodecPartition[K]

	// Encode and Decode apply a keys.Codec in place. len(x) >= Lanes.
	Encode, Decode RecodeFunc[K]
	// Ascending returns the length of the longest prefix of x that is in the
	// order of a keys.Codec. len(x) > Lanes.
	Ascending AscendingFunc[K]
	// Below returns the index of the first element whose key under a keys.Codec is
	// less than t, or len(x), which is a positive multiple of 4*Lanes.
	Below BelowFunc[K]
	// Reverse swaps a[i] with b[len(b)-1-i]. len(a) == len(b), a multiple of Lanes.
	Reverse ExchangeFunc[K]
	// MergeOutliers merges the outliers into x, whose last len(outliers) elements are free. Both are in the order of a keys.Codec.
	// It works down from the end, and stops when fewer than Lanes elements of either are left.
	// It returns how many elements of x are left, and how many outliers. It may be nil.
	MergeOutliers MergeOutliersFunc[K]
	// Bounds returns the extremes of x, and the bits in which its keys differ.
	// len(x) >= 2*Lanes.
	Bounds BoundsFunc[K]

	// Narrow[0] and Narrow[1] set the i'th integer of dst, which has 16 or 32 bits, to
	// (src[i]-lo)>>shift ^ flip, and Widen undoes that. flip has no bit beyond that width, which
	// is less than K's. Both slices hold the same number of integers, more than MinNarrow, and
	// may start at the same address.
	Narrow [2]NarrowFunc[K]
	Widen  [2]WidenFunc[K]

	// TableHistogram increments, for each key, counts[(key-lo)>>shift&mask + j*stride]
	// for some j below Tables.
	TableHistogram TableHistogramFunc[K]
	// Fill writes counts[i] copies of key+i*step, for each i in turn, until x is full.
	// It returns the last i, and leaves in counts[i] the number of copies that did not fit.
	// If the counts run out first, it returns len(counts), and the rest of x is undefined.
	// Neither slice is empty.
	Fill FillFunc[K]
	// Repeat is Fill for any keys, of which there is one for each count.
	Repeat RepeatFunc[K]

	// VectorHistogram adds to counts[i] the number of keys that equal lo + i<<shift. Every key must equal one such value.
	// len(counts) <= Slots, and len(x) is a multiple of VectorStep up to MaxVectorKeys.
	// packed is working memory, with a byte for each key, rounded up to a multiple of VectorStep.
	VectorHistogram VectorHistogramFunc[K]
	// With AnyVectorKeys, len(x) may be anything from MinVectorKeys instead. Then len(counts) < Slots,
	// unless the tier is Masked.
	AnyVectorKeys bool
	// ExtractDictionary is VectorHistogram for the keys of a dictionary.
	// A key is in the dictionary if its product p with multiplier equals products[Slot(p)]. It is then counted in counts[codes[Slot(p)]].
	// Any other key is counted in counts[0], and is copied to the front of rest, in order. The kernel returns their number.
	// The remainder of rest is then undefined. rest is as long as x, and starts at or before it if they overlap.
	// ExtractDictionary and MergeCounts are nil unless the tier is Masked.
	ExtractDictionary ExtractDictionaryFunc[K]
	// ExtractRange adds to counts[i] the keys that equal lo+i, and copies the others to rest as ExtractDictionary
	// does, but without counting them. len(x) >= MinVectorKeys, and len(counts) is a positive multiple
	// of RangeStep up to the field MaxRange, which may be 0.
	ExtractRange ExtractRangeFunc[K]
	MaxRange     int
	// ExtractList adds to counts[i] the keys that equal values[i] and no earlier value. It copies the
	// other keys to rest as ExtractDictionary does. The first kernel takes ShortList values, and the
	// second as many as the field MaxList, which is 0 if they are nil. len(x) <= MaxListKeys, and is
	// at least Lanes unless the tier is Masked.
	ExtractList [2]ExtractListFunc[K]
	MaxList     int
	// MergeCounts merges x[:left], which is in the order of a keys.Codec, with counts[i] elements
	// for each keys[i]. Together they fill x. The keys ascend, and are at least one.
	// len(x) >= Lanes.
	MergeCounts MergeCountsFunc[K]
	// Replace turns old into new, which differs, for as long as x holds no third key. It
	// may stop up to 8*Lanes-1 keys before one. len(x) >= Lanes, and fits an int32.
	Replace ReplaceFunc[K]
	// Lookup counts the keys of x in a hash table, whose slots come in pairs.
	// A key lies in the slot of its Hash, or in the other slot of that pair. Lookup increments counts[2*slot] or counts[2*slot+1].
	// A new key takes the first of those two slots that holds zero, and is appended to fresh.
	// Lookup stops at a new key that has no such room, or that hashes to the first pair.
	// It returns how many keys it counted, and how many it appended. table has 1<<(64-shift) slots, and at least two.
	Lookup LookupFunc[K]
	// ExtractOne moves the keys of src that differ from value to the end of dst, in any order, and returns their number.
	// It leaves value where they were. src is a part of dst, and only copies of value follow it there.
	// len(src) is a positive multiple of ExtractOneStep. If the tier is Masked, it may be any length from there up.
	// ExtractOneSparse does the same, and may be faster where few keys differ.
	ExtractOne, ExtractOneSparse ExtractOneFunc[K]

	// Networks[b] sorts src by its XOR with flip into dst, which may overlap it, for
	// 1<<(b-1) <= len(src) <= 1<<b. It exists from MinNetwork to MaxNetwork keys.
	Networks               [10]NetworkFunc[K]
	MinNetwork, MaxNetwork int
	// SortSample is the function of that name for 16 keys, in registers. It may be nil.
	SortSample SortSampleFunc[K]
	// FloatNetworks are like Networks, under a keys.Codec for floats. Any may be nil.
	FloatNetworks [10]FloatNetworkFunc[K]
	// Columns sorts x by its XOR with flip, with a network that loops over rows in memory. It is nil without vectors.
	// MaxNetwork < len(x) <= MaxColumns. room is working memory of ColumnRoom bytes, and is best aligned to a cache line.
	Columns    ColumnsFunc[K]
	MaxColumns int
	// MergeTwoBlocks merges x[:MaxNetwork] with the rest of x, which is neither empty nor longer. Each is in
	// the order of its XOR with flip. It is nil unless the tier is Masked.
	MergeTwoBlocks MergeTwoBlocksFunc[K]

	// Digits stores each key's digit on a Curve and increments counts[digit].
	// MaxNetwork < len(x) == len(digits) <= MaxRadixKeys, and last < len(counts).
	Digits [3]DigitsFunc[K]
	// Offsets turns counts into running totals. It returns the largest count, or
	// a bound that is less than twice that. Bit i of crowded says whether
	// counts[i] was above limit. len(counts) == 64*len(crowded).
	Offsets OffsetsFunc
	// Scatter moves each key to dst[counts[digit]-1] and decrements that count.
	Scatter ScatterFunc[K]
	// OddEven[r] finishes a radix pass. It takes keys between lo and hi that have been scattered into buckets,
	// and copies them to dst with each bucket of at most 2*r keys sorted.
	// Where a larger bucket lies, dst is undefined, unless that bucket was in order.
	// src has Margin keys of working memory at each end.
	// len(dst) > MaxNetwork, and 0 < 2*r <= MaxRounds.
	OddEven   [7]OddEvenFunc[K]
	MaxRounds int

	// Prefixes copies x to saved, and makes a 32-bit tag for each element.
	// The key of an element is that under a keys.Codec without its Add.
	// The kernel clamps the low 32 bits of (key-origin)>>drop to each of two windows, adds both results to bias, and shifts the sum left by up.
	// It then puts the element's index in the bits of indexMask, which is a power of two less one.
	// All three slices have one length, from 2*Lanes to indexMask+1. K has 64 bits. It may be nil.
	Prefixes PrefixesFunc[K]
	// Gather sets each x[i] to saved[tags[i]&indexMask]. It exists where Prefixes does.
	Gather GatherFunc[K]
}

// VectorKeys returns how many of n keys VectorHistogram or ExtractDictionary can take, in parts of MaxVectorKeys.
func (s *Set[K]) VectorKeys(n int) int {
	if s.AnyVectorKeys && n%MaxVectorKeys >= MinVectorKeys {
		return n
	}
	return n & -VectorStep
}

const (
	// Chunk is the most keys that one call into assembly may cover, since the runtime cannot
	// preempt it: 512 KiB, or some tens of microseconds.
	Chunk = 1 << 16

	// These are lengths that the contracts of kernels refer to.
	MinNarrow      = 16
	ExtractOneStep = 64
	Tables         = 4
	Margin         = 32
	VectorStep     = 128
	MinVectorKeys  = 64
	RangeStep      = 8
	MaxRange       = 32
	ShortList      = 4
	MaxList        = 8
	// MaxListKeys keeps sums within a signed 16-bit lane.
	MaxListKeys = 1 << 14
	// Slots is the number of bytes in two of the widest vectors.
	Slots = 128
	// MaxVectorKeys keeps sums within a byte for each of 16 lanes.
	MaxVectorKeys = 31 * VectorStep
	// ColumnRoom holds 512 of the widest vectors, two columns of 512 of the widest keys, and five vectors for addresses and a margin.
	ColumnRoom = 512*64 + 2*512*8 + 5*64
	// MaxRadixKeys keeps counts within a signed 16-bit lane, and digits within an
	// unsigned one.
	MaxRadixKeys = 1 << 14
)

// New returns the kernels of the last of the tiers, each of which builds on
// those before it. The caller supplies the partitions.
func New[K keys.Key](tiers []tier.Tier) *Set[K] {
	s := &Set[K]{
		Lanes: 1, MinNetwork: 8, Tiny: tiny[K], MaxTiny: 8,
		Encode: Encode[K], Decode: Decode[K], Ascending: Ascending[K], Below: Below[K],
		Reverse: Reverse[K], Bounds: Bounds[K],
		TableHistogram: tableHistogram[K], VectorHistogram: VectorHistogram[K], Fill: fill[K], Repeat: repeat[K],
		Replace: Replace[K], Lookup: lookup[K], ExtractOne: ExtractOne[K], ExtractOneSparse: ExtractOne[K],
		Offsets: offsets, Scatter: scatter[K],
		MaxRounds: 4,
	}
	s.Narrow[0], s.Narrow[1] = narrow[uint16, K], narrow[uint32, K]
	s.Widen[0], s.Widen[1] = widen[uint16, K], widen[uint32, K]
	s.Digits[Linear] = digitsLinear[K]
	s.Digits[Log] = digitsLog[K]
	s.Digits[Value] = digitsValue[K]
	s.OddEven[1], s.OddEven[2] = oddEven4[K], oddEven4[K]
	for _, t := range tiers {
		install(s, t)
	}
	if b := slices.IndexFunc(s.Networks[:], func(f NetworkFunc[K]) bool { return f != nil }); b > 0 {
		// The smallest network also sorts exactly half its keys, which is a length of the class below.
		s.Networks[b-1], s.MinNetwork = s.Networks[b], max(1<<(b-1), s.MinNetwork)
	}
	return s
}

// Checkpoint gives the runtime a chance to preempt the goroutine.
// It cannot do so in assembly, where a loop of kernel calls spends nearly all its time.
// A function that calls another starts with a stack check, and that is also the check for preemption.
//
//go:noinline
func Checkpoint() { callee() }

//go:noinline
func callee() {}

// Bit returns 1 for true and 0 for false, without a branch.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
