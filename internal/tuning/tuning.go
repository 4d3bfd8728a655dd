// Package tuning holds the thresholds of the sort, each with its reason. None
// affects a result. They were measured on AMD's Zen 1, 2, 3 and 5, those for wide
// vectors on Zen 5 alone. Any that depend on the machine follow its cache or its lanes.
package tuning

import (
	"math/bits"

	"github.com/bsort/bsort/internal/tier"
)

// Chunk is the most keys that one call into assembly covers, since the runtime
// cannot preempt it: 512 KiB, or some tens of microseconds.
const Chunk = 1 << 16

// Short slices.
const (
	// Cutoff is the longest slice that is inserted whatever its order. A vector
	// network is faster on random keys from about 10, but up to here slices.Sort
	// inserts too, and any test that came first would lose to it on nearly sorted ones.
	Cutoff = 12
	// Tiny is the longest slice that is cheaper to scan whole than to probe. Its
	// descents must fit the bits of a word.
	Tiny = 64
	// FewDescents is as many as insertion fixes in a Tiny slice faster than a
	// network sorts it. One swapped pair makes two.
	FewDescents = 2
	// Head pairs of neighbours, a multiple of four, come first. Under 1% of random
	// input has FewDescents there, or one more than so few rises.
	Head = 12
	// Insertion is the longest range that branchless insertion sorts on tiers
	// without networks. At 40 keys the digit leaf is a quarter faster.
	Insertion = 32
	// FewShort is the most 8-bit or 16-bit keys that go through a 32-bit network. One
	// of 16 bits may need as many to fill a vector.
	FewShort = 16
	// FewBytes is the most 8-bit keys that are widened for a network, not counted.
	FewBytes = 256
)

// Nearly sorted slices.
const (
	// MinGather is the length from which setting strays aside and merging them
	// back beats inserting them.
	MinGather = 512
	// InsertMoves for each element cost about as much as a sort, so insertion gives
	// up there.
	InsertMoves = 3
	// StrayShare allows one stray in so many elements. Each costs about as much
	// as sorting that many.
	StrayShare = 16
	// StraySlack more are let pass, since strays come in clumps.
	StraySlack = 8
	// MaxMisses descents without a run of MinRun between them end the search for
	// strays: what follows is a tail, or no order at all.
	MaxMisses, MinRun = 4, 8
	// MaxMerges limits the passes that merge strays, an arena's worth in each.
	MaxMerges = 4
	// From MinMoved elements, those that make way for a stray are found first and moved in one copy.
	MinMoved = 16
	// That search strides by SearchBytes, which the processor still fetches ahead; leaps take up to
	// twice as long beyond the cache. Far out, a stride is one in SearchShare of the way so far.
	SearchBytes, SearchShare = 128, 16
)

// Slices that are mostly one value.
const (
	// From PollFrom elements, a poll costs under 1% and is taken whatever a probe found.
	PollFrom = 2048
	// MaxSparseOthers copies of a second value in a SparseStretch speak for a count, not a sieve; so
	// do more others than that, if they are small enough for a muster.
	SparseStretch, MaxSparseOthers = 32, 2
	// From MinRecount elements, so do more than MaxSparseMisses of any kind in a second stretch.
	MaxSparseMisses = 4
	// FirstSieved elements show well enough how many of the rest will differ.
	FirstSieved = 1024
	// A sieve that visits only the elements that differ is the faster below one of them
	// in SparseVectors. That is so on Zen 5; on Zen 1 it is below one in each.
	SparseVectors = 3
	// The first elements are sieved as if one in UsualGap differed.
	UsualGap = 20
	// Up to FewSwaps elements are quicker to move one by one than to search and copy.
	FewSwaps = 32
	// From MinRecount elements, so many can be Recounted for a few percent of a sieve's time. Where
	// one in ThickShare differs, a muster is the faster.
	MinRecount, Recounted, ThickShare = 1024, 128, 16
)

// MaxSparse returns the longest slice that is sieved without a poll if its ends and middle are one
// value, which is up to half as fast again. Wide vectors count two values faster than they sieve,
// so it takes fewer elements to repay the poll that finds those.
func MaxSparse(wide bool) int {
	if wide {
		return PollFrom
	}
	return 1 << 14
}

// BlindBytes returns the size up to which two values, of which one is rare, are counted on the guess
// that all are the other. That beats a sieve however late the rare one shows.
func BlindBytes(wide bool) int {
	if wide {
		return 128 << 10
	}
	return 32 << 10
}

// MaxUnpolled returns the most elements that a network sorts in less time than the
// mispredicted branches of a poll and a sieve take.
func MaxUnpolled(lanes, maxNetwork int) int {
	if lanes < 8 {
		return 0
	}
	return min(maxNetwork, 128)
}

// MinRepeats returns how many of a probe's two triples must hold a repeat for a poll to be
// worth taking. With a strain, more kinds of answer are of use.
func MinRepeats(strains bool) int {
	if strains {
		return 1
	}
	return 2
}

// FlagSteps returns how far apart two values may be, to be counted with no look for a third. A muster
// makes up for a wrong guess.
func FlagSteps(musters bool) int {
	if musters {
		return 3
	}
	return 1
}

// MinFlags returns the length from which a failed try at counting two values costs so little
// beside a pass that one sighting of the rarer is reason enough.
func MinFlags(lanes int) int { return min(max(64*lanes, 256), 1024) }

// The loop.
const (
	// Sample keys fill the smallest network. From LargeSampleFrom keys on, a
	// LargeSample costs nothing beside a split, which it balances better, and can
	// reveal up to 500 different values.
	Sample, LargeSample, LargeSampleFrom = 16, 64, 1 << 15
	// DecodeBatch keys amortise a call and are still in the first-level cache.
	DecodeBatch = 2048
	// MinNarrow is the least number of different keys in a sample for which
	// halving their width saves more than its two passes cost.
	MinNarrow = 5
	// MaxRanks is the most ranks that Select tracks one by one. More leave so
	// little unsorted that it sorts from the least to the greatest.
	MaxRanks = 64
)

// Skimming the first few elements.
const (
	// Up to one element in SkimShare, finding them one by one is 1.3 to 2 times as
	// fast as splitting.
	SkimShare = 2048
	// MinSkimRound elements or more are found between two selections.
	MinSkimRound = 16
	// SkimSlack is the rounds allowed beyond those that random order needs.
	SkimSlack = 3
)

// Counting.
const (
	// SplitCounts is the most counters that are kept in several copies for scattered keys, so
	// that equal keys close together do not wait for each other's increments. More
	// would leave the first-level cache, and seldom collide.
	SplitCounts = 1024
	// Runs of equal keys slow a single table up to four times. They repay copies of any size from
	// RunKeys for each counter, if MinRunPicks of a Sample fall in one. So do keys that
	// collide more than OneTableValues would.
	RunKeys, MinRunPicks = 6, 6
	// Without such copies, the latter are quicker to split with vectors.
	OneTableValues = 8
	// From MinSkipped counters, of which IdlePicks in a Sample are zero, the keys are quicker to
	// write if the other counters are found first.
	MinSkipped, IdlePicks = 256, 10
	// Entering whole runs in a hash table is given up below MinGroup keys a run, once the
	// shortfall comes to one key in GroupSlack. Shorter runs might fill the table near the end.
	MinGroup, GroupSlack = 12, 16
	// With wide vectors, more ties than one in GroupTiesShare of a sample speak for a pluck instead.
	GroupTiesShare = 8
	// CompareBytes stay in any first-level cache while they are compared with one
	// value after another.
	CompareBytes = 8 << 10
	// Comparing takes in MissedValues that a sample did not show. More suggest a long tail.
	MissedValues = 4
	// From MinFew elements, two values that failed to be all are worth a try that allows for more.
	MinFew = 256
	// GuessBytes of two values are counted before the first guess at where they will meet.
	// So few are still in the cache if it turns out that they must be written again.
	GuessBytes = 8 << 10
	// Two values that are in order, but for a tail of one element in TailShare, are not read again.
	TailShare = 4
	// From MinBlocks elements, two values in the wrong order are quicker to write anew than to reverse.
	MinBlocks = 1024
	// A second value that first shows after a QuietRun, and that a poll misses, is taken to be so
	// rare that a sieve, which only reads between its copies, is faster.
	QuietRun = 256
	// Up to BlindMustered values are counted with no sample where flags prove to have a third. Twice
	// as many take a tenth longer.
	BlindMustered = 16
	// MinRepeated keys in a Sample suggest under a hundred different ones; a larger
	// sample needs more in proportion.
	MinRepeated = 2
	// DistinctSlack times the different keys that a sample promises are allowed for,
	// since it misses the rare ones; and at least MinDistinct, as giving up late costs
	// far more than clearing their slots.
	DistinctSlack, MinDistinct = 3, 64
	// SlotsPerKey keeps nearly every key in its home slot; with half as many, the
	// mispredicted second probes cost up to a fifth.
	SlotsPerKey = 8
	// A slot for KeysPerSlot keys costs next to nothing to clear, and leaves room for
	// the long tail of rare values that real columns have.
	KeysPerSlot = 8
	// KeysPerProbe bounds the further probes, and so the time lost to collisions.
	KeysPerProbe = 4
)

// SplitsCounts reports whether n keys that take so many steps repay several copies of
// their counters.
func SplitsCounts(n int, steps uint64) bool {
	return steps < SplitCounts && 16<<bits.Len64(steps) <= n
}

// GroupPicks returns how many of a Sample must fall in runs for those to be entered whole. That
// beats counting key by key from about thirty keys a run, and sorting from about a dozen.
func GroupPicks(countable bool) int {
	if countable {
		return 14
	}
	return 10
}

// IdleCountersMatter reports whether so many counters, if they stay at zero, cost more
// than a scan of n keys for their bounds.
func IdleCountersMatter(n int, counters uint64) bool { return counters > uint64(n/16) }

// HeadCounters returns how many values a split leaves to be counted, of n keys with a long
// tail. They are few enough for SplitCounts, even if some lie below the sample.
func HeadCounters(n int) int { return min(n/32, SplitCounts*3/4) }

// Beyond one in HeadedShare of the keys that can be merged, that split and a count are faster.
const HeadedShare = 2

// MaxCounters returns the most possible values at which counting n keys in a table is still
// the fastest. Vectors speed up the alternatives more. skips says that the keys repeat, so
// that most counters will be idle, and that those can be passed over.
func MaxCounters(n, lanes int, wide, skips bool) uint64 {
	switch {
	case lanes > 16 && n <= 1<<15:
		return uint64(n) / 8
	case wide && (!skips || lanes > 16):
		return uint64(n) / 3
	case lanes >= 16 && n <= 1<<13: // merges take all of it
		return uint64(n) / 2
	case skips && lanes <= 8:
		return uint64(n) + uint64(n)>>(lanes/8)
	case lanes > 1:
		return uint64(n)
	}
	return 2 * uint64(n)
}

// KeysPerDistinct returns how many copies of a key repay its entry in the hash table, and
// the risk that the sample misled. More lanes make the alternative cheaper.
func KeysPerDistinct(lanes int, wide bool) int {
	if wide {
		return 16 * lanes
	}
	return max(4*lanes, 24)
}

// MinKeysPerDistinct returns the copies of a key down to which hashing goes on, once begun. The
// fewer the lanes, the dearer the alternative.
func MinKeysPerDistinct(lanes int, wide bool) int {
	switch {
	case wide || lanes > 8:
		return 12
	case lanes > 4:
		return 10
	}
	return 4
}

// MinForecastKeys returns the copies of a key that hashing must be heading for, or give up early.
// They are no fewer than those above, so a table that passes does not fail near the end.
func MinForecastKeys(lanes int, wide bool) int {
	if wide {
		return KeysPerDistinct(lanes, wide) / 2
	}
	return MinKeysPerDistinct(lanes, wide)
}

// MaxFirstKeys returns how many different keys the first part of n may show, which is an eighth
// or less. With fast merges, well over what the sample promised for all are nearly always a long tail.
func MaxFirstKeys(n, lanes int, wide bool) int {
	switch promised := n / KeysPerDistinct(lanes, wide); {
	case !PrefersMerges(lanes):
		return n
	case wide:
		return promised
	default:
		return promised * 3 / 2
	}
}

// CensusValues returns the most values that are quicker to count in vectors of bytes than in
// a table, for keys of a size. Wide vectors count eight values in a pass.
func CensusValues(lanes, size int, wide bool) int {
	switch {
	case wide:
		return maxCensus
	case lanes > 1:
		return lanes * size
	}
	return 0
}

// HeadCensus is HeadCounters for a census, whose cost grows with its values.
func HeadCensus(lanes, size int, wide bool) int { return min(CensusValues(lanes, size, wide)*5/8, 40) }

// SplitValues returns the number of equally likely values up to which splitting them apart
// beats a table. Each doubling costs a split, whose price for a key falls with the lanes.
func SplitValues(lanes int, wide bool) int {
	switch {
	case wide:
		return 4 + lanes*lanes/16
	case lanes > 1:
		return 2 + lanes*lanes/32
	}
	return 0
}

// The digit leaf.
const (
	// MaxFarNetworks of the largest size bound a range whose keys span too much for
	// the vector finish. Up to there, a finish in Go beats two splits by up to half.
	MaxFarNetworks = 16
	// DigitsPerTwoKeys bounds the buckets, which so hold 0.7 to 1.3 keys on
	// average. More cost as much to sum as they save in rounds.
	DigitsPerTwoKeys = 3
	// A sample is crowded where three keys lie within 1/CrowdedShare of the
	// digits: eight times the even density, and more than the rounds can sort.
	CrowdedShare = 64
	// A uniform sample seldom has more than EvenCrowding such places.
	EvenCrowding = 1
	// A leaf that leaves one key in ClumpedShare to be sorted again has met clumps too fine
	// for a sample. With wide vectors, merges then take over from leaves.
	ClumpedShare = 3
	// EvenRounds sort all but about one bucket in 2,000 of uniform keys.
	EvenRounds = 6
	// Keys creep if MinCreeping of a Sample of neighbours lie within CreepPlaces of each other
	// once sorted, as in runs and rising series. A leaf's increments then wait for each other,
	// and it takes up to 2.5 times as long.
	MinCreeping, CreepPlaces = 3, 8
)

// PrefersMerges reports whether merges are so fast that a leaf is left only the spans too long for
// them, and none that creep. Keys that were narrowed to so many lanes need no second sample.
func PrefersMerges(lanes int) bool { return lanes >= 8 }

// MaxLeafTies returns the most ties in a sample that allow a leaf. More mean buckets full of
// copies, which eight lanes split and merge cheaply.
func MaxLeafTies(lanes int) int {
	if PrefersMerges(lanes) {
		return 0
	}
	return 2
}

// MaxCrowding returns the most crowded places that allow a leaf. Beyond, as with clusters, a
// split is up to 1.6 times faster.
func MaxCrowding(wide bool) int {
	if wide {
		return 2
	}
	return 3
}

// MinLeafNetworks returns the number of largest networks that a leaf must exceed. Up
// to there, merges are faster, as only they gain from more lanes.
func MinLeafNetworks(lanes int) int {
	if PrefersMerges(lanes) {
		return MaxBlocks
	}
	return lanes
}

// The tag leaf.
const (
	// Its digits cover the sample and TagMargins times its width on each side, which leaves
	// uniform keys fifty digits each or more.
	TagMargins = 2
	// More than MaxTagCrowding crowded pairs in a Sample mean clusters, which are split apart first.
	MaxTagCrowding = 1
	// Bounds may span TagSpareBits more than a sample before the digits lose by it.
	TagSpareBits = 12
	// Where keys with one digit are out of order, up to Retouched are sorted from there on.
	Retouched = 32
)

// TagCrowdedShare returns how many keys of the span must share a digit between two neighbours in a
// sample, for those to be crowded: about four keys there then share each, or one with wide vectors,
// whose merges leave the tags less to gain.
func TagCrowdedShare(wide bool) uint64 {
	if wide {
		return 16
	}
	return 64
}

// MinTagged returns the length up to which 64-bit keys are quicker to merge as they are.
func MinTagged(maxMerged int, wide bool) int {
	if wide {
		return maxMerged / 2
	}
	return 0
}

// Merges.
const (
	// MaxBlocks of the largest network are merged, up to a third faster than by a split
	// and two merges of half as many.
	MaxBlocks = 16
	// Beyond ProbedBlocks, a look for few values is cheap enough to take whatever a probe found.
	ProbedBlocks = 4
	// SplitCopies of a key take as long to merge as the steps that split them off.
	SplitCopies = 320
)

// MergedBlocks returns how many blocks are merged at so many lanes. With few, a round of
// merges soon costs more than a split.
func MergedBlocks(lanes int) int { return min(2*lanes, MaxBlocks) }

// MaxBlind returns the longest slice that is merged so quickly that a sample would not pay.
// Beyond 2,048 keys, however small, counting wins too much where they repeat.
func MaxBlind(lanes, maxNetwork int, wide bool) int {
	if wide {
		return min(8*maxNetwork, 2048)
	}
	return min(lanes, ProbedBlocks) * maxNetwork
}

// Gleaning, plucking and straining.
const (
	// A sample shows a tail if it spans TailBulks times as much as its lower three quarters.
	TailBulks = 4
	// Up to MaxChanceKeys within MaxChanceSpan may all be even by chance, as 0, 2 and 4 are among
	// small counts. A glean in steps of two would then miss every other value.
	MaxChanceKeys, MaxChanceSpan = 5, 16
	// A few keys that lie ApartSteps from each other, as multiples of five do, would leave most of
	// a census idle. With AVX2 they are strained up to a third faster.
	ApartSteps = 3
	// So would keys that repeat, and lie IdleSteps apart for each gap in the sample. Those that do
	// not repeat may be a long tail, which a glean takes in and a strain would not.
	IdleSteps = 4
	// A Sample with ResampleRepeats suggests under a hundred values. A LargeSample is worth
	// taking if the span has ResampleVectors of keys, divided by the ties.
	ResampleRepeats, ResampleVectors = 2, 384
	// Keys that collide more than PluckValues would are quicker to split apart.
	PluckValues = 3
	// PluckCopies of a key repay its place in the dictionary and its return.
	PluckCopies = 12
	// Up to ShortStrain elements, a strain is worth a sample of its own before the loop. Beyond,
	// and without wide vectors, comparing alone is up to a third faster if no value is missed.
	ShortStrain = 1 << 14
	// A key that is one element in PeelShare costs more to sort than to strain out. MustPeel copies
	// in a Sample are proof enough. From MayPeel, its copies in a PeelStretch of keys decide.
	PeelShare, MayPeel, MustPeel, PeelStretch = 3, 3, 7, 512
	// A strain that leaves at most one element in RestrainedShare is followed by another. All the
	// passes together stay linear.
	RestrainedShare = 2
	// PeelBlind copies are enough in a slice that would be merged without a further look.
	PeelBlind = 5
	// TailPicks that a sample has only once are taken for a long tail.
	TailPicks = 3
	// Any key that is one in PeeledShare of the sample goes with it.
	PeeledShare = 8
	// Where such keys are PeelCovered of a Sample, peeling them all is as fast as hashing on
	// average, and up to twice as fast where they come in runs or are few.
	PeelCovered = 12
	// Hoarded keys allow for the widest census, and a pluck within it.
	Hoarded = maxCensus + LargeSample
)

// MinCoded returns the length from which neighbouring values may be left to the loop's census.
// Merges would take over from it in a shorter slice.
func MinCoded(lanes, maxNetwork int, wide bool) int {
	if wide {
		return PollFrom
	}
	return min(MaxBlind(lanes, maxNetwork, false)+1, PollFrom)
}

// MaxStrainedCodes returns the most neighbouring values that are quicker to strain out of n
// keys than to count by a census.
func MaxStrainedCodes(n int, wide bool) int {
	switch {
	case wide:
		return 4
	case n < PollFrom:
		return 3
	}
	return 2
}

// MaxUnmustered returns how many picks from n keys may lie outside a muster. Those are sorted
// apart. Up to a fifth of a short slice, that costs less than the loop's set-up; in a long one, a
// wider glean wins from a few in a hundred. Wide vectors set keys aside as fast as a glean does.
func MaxUnmustered(n, picks int, wide bool) int {
	switch {
	case wide:
		return picks * 3 / 8
	case 1<<13 <= n && n < LargeSampleFrom:
		return 0
	}
	return 1
}

// Flat reports whether picks are spread as ages are, and not as a long tail: few are in the head of
// a muster, and several beyond it. A census of them all is then up to twice as fast.
func Flat(head, far, picks int) bool { return 8*head < 3*picks && 8*far > picks }

// MaxFarPolled is MaxUnmustered for the eight elements of a poll. Each more slows a short sort
// of other keys by one or two percent.
func MaxFarPolled(n int, wide bool) int {
	if wide && n >= 512 {
		return 4
	}
	return 1
}

// maxCensus is kernel.Slots.
const maxCensus = 128

// GleanBulk returns the most steps that three quarters of a sample may take, for a glean to
// catch most of the keys.
func GleanBulk(wide bool) uint64 {
	if wide {
		return 96
	}
	return 16
}

// GleanValues returns how many values to glean if three quarters of a sample take so many
// steps. One more, or eight with wide vectors, costs a pass over bytes and spares some of the
// tail a sort.
func GleanValues(bulk uint64, wide bool) int {
	if wide {
		return min(3*int(bulk)+23, maxCensus) &^ 7
	}
	return min(3*int(bulk)+5, 32)
}

// GleanCopies returns how many keys for each value repay a glean, beside the merges that the
// vectors allow.
func GleanCopies(wide bool) int {
	if wide {
		return 80
	}
	return 20
}

// GleanFrom returns the length below which a scan for bounds and an exact census beat a glean,
// if the sample shows no tail. The minimum of 8-byte keys is too slow for that.
func GleanFrom(size int) int {
	if size < 8 {
		return 1 << 18
	}
	return 0
}

// l2 is the size of the second-level cache. Unknown or tiny, it is taken for the
// smallest in common use.
var l2 = max(tier.L2(), 256<<10)

// LeafBytes of keys, their scattered copy, their digits and the counts together
// fit the second-level cache.
var LeafBytes = l2 / 4

// Stable sorts.
const (
	// MinBuckets is the length from which BucketSample keys, four times as many
	// for long input, are worth sorting to look for repeats.
	MinBuckets, BucketSample = 2048, 128
	// With RanksPerDistinct copies of each key in that sample, buckets of ties
	// spare most of the sorting.
	RanksPerDistinct = 3
	// A key with CommonPercent of the sample is worth a pass of its own. The more
	// frequent of two keys nearly always shows that much.
	CommonPercent = 40
	// PrefetchBytes of a value are fetched ahead; the processor follows from there.
	PrefetchBytes = 128
	// Values are prefetched a PrefetchGroup to a call, and so many groups are under
	// way. Smaller groups pay more for the call; larger overrun the miss queue.
	PrefetchGroup, PrefetchGroups = 16, 4
	// Buffers of MinPooled to MaxPooled bytes are kept for later sorts. A smaller
	// one is as quick to allocate, and a larger would swell the heap of a program
	// that sorts once.
	MinPooled, MaxPooled = 4 << 10, 32 << 20
)

// MinPrefetchBytes of values no longer fit the second-level cache beside their copy.
var MinPrefetchBytes = l2 / 2

// WalkBytes is about what the cache serves quickly. Where the indices fit in it and
// the values do not, permuting in place is up to two fifths faster than
// gathering from a copy; elsewhere it is slower.
var WalkBytes = 2 * l2

// Pairs of more than MaxGatherBytes in all are dealt into buckets of BucketBytes
// first. The former stands for a core's share of the last-level cache.
var MaxGatherBytes, BucketBytes = 24 * l2, l2 / 4

// The parallel sort.
const (
	// ParallelGrain keys take a few hundred microseconds, many times the cost of
	// waking a worker. None is started for fewer.
	ParallelGrain = 1 << 16
	// ParallelSample keys place a shared split within about 1% of its aim.
	ParallelSample = 2048
)
