package tuning

import "math/bits"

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
	// A survey's keys are the root of SurveySquare times those of the span, up to MaxSurveyed. That
	// costs a few percent of a sort, and gives some fifty pairs where hashing just repays.
	SurveySquare, MaxSurveyed = 6, 2048
	// With SurveyCells for each, few keys share one by chance.
	SurveyCells = 16
	// MaxHashed different keys fill the largest table. Where a survey promises up to SurelyHashed, a
	// tail seldom makes them that many, and its estimate for one is often far too high.
	MaxHashed, SurelyHashed = 4096, 768
	// A table has room to spare while it could take SpareFactor times its keys.
	SpareFactor = 4
	// A table allows for one key in MissedShare more than a survey promises, since that misses the
	// rare ones; and for at least MinDistinct, as giving up late costs far more than clearing their slots.
	MissedShare, MinDistinct = 2, 64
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

// Beyond one in HeadedShare of the keys in a medium range, that split and a count are faster.
const HeadedShare = 2

// MaxCounters returns the most possible values at which counting n keys in a table is still
// the fastest. Vectors speed up the alternatives more. skips says that the keys repeat, so
// that most counters will be idle, and that those can be passed over.
func MaxCounters(n, lanes int, wide, skips bool) uint64 {
	switch {
	case lanes > 16 && n <= 1<<15: // merges take it after two splits at most
		return uint64(n) / 8
	case wide && (!skips || lanes > 16):
		return uint64(n) / 3
	case lanes >= 16 && n <= 1<<13: // it is a medium range
		return uint64(n) / 2
	case skips && lanes <= 8:
		return uint64(n) + uint64(n)>>(lanes/8)
	case lanes > 1:
		return uint64(n)
	}
	return 2 * uint64(n)
}

// KeysPerDistinct returns how many copies of a key repay its entry in the hash table, and
// the risk that the survey misled. More lanes make the alternative cheaper.
func KeysPerDistinct(lanes int, wide bool) int {
	if wide {
		return 12 * lanes
	}
	return max(2*lanes, 10)
}

// SampledKeysPerDistinct is as many as a sample must promise with wide vectors, beside which a
// survey is dear.
func SampledKeysPerDistinct(lanes int) int { return 16 * lanes }

// MinKeysPerDistinct returns the copies of a key down to which hashing goes on, once begun. The
// fewer the lanes, the dearer the alternative.
func MinKeysPerDistinct(lanes int, wide bool) int {
	if wide || lanes > 8 {
		return 12
	}
	return 4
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
