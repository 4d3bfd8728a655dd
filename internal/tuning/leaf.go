package tuning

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

// PrefersMedium reports whether medium ranges are so fast that a leaf is left only the spans too long for
// one, and none that creep. Keys that were narrowed to so many lanes need no second sample, up to
// MinLeafNetworks.
func PrefersMedium(lanes int) bool { return lanes >= 8 }

// MaxLeafTies returns the most ties in a sample that allow a leaf. More mean buckets full of
// copies, which eight lanes split apart cheaply.
func MaxLeafTies(lanes int) int {
	if PrefersMedium(lanes) {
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
// to there, a medium range is faster, as only it gains from more lanes. A core that takes a vector in
// halves gains less: from half the length, a leaf is a fifth faster there.
func MinLeafNetworks(lanes int) int {
	if PrefersMedium(lanes) && !HalvesVectors {
		return MaxBlocks
	}
	return lanes
}

// The tag leaf.
const (
	// Its digits cover the sample and TagMargins times its width on each side, which leaves
	// uniform keys fifty digits each or more.
	TagMargins = 2
	// Two neighbours in a sample are crowded if there is no more than a digit between them for every
	// TagCrowdedShare keys of the span, which is about one for each key that lies there.
	TagCrowdedShare = 16
	// More than MaxTagCrowding crowded pairs in a Sample mean clusters, which are split apart first.
	MaxTagCrowding = 1
	// Bounds may span TagSpareBits more than a sample before the digits lose by it.
	TagSpareBits = 12
	// Where keys with one digit are out of order, up to Retouched are sorted from there on.
	Retouched = 32
)

// MinTagged returns the length up to which 64-bit keys are quicker to merge as they are.
func MinTagged(maxMedium int, wide bool) int {
	if wide {
		return maxMedium / 2
	}
	return 0
}

// Medium ranges.
const (
	// MaxBisections splits bring nearly any medium range down to networks.
	MaxBisections = 10
	// A medium range has up to MaxBlocks of the largest network. Merging them is up to a third faster
	// than a split and two merges of half as many. Bisecting more gains next to nothing.
	MaxBlocks = 16
	// Beyond ProbedBlocks, a look for few values is cheap enough to take whatever a probe found.
	ProbedBlocks = 4
	// Beyond NarrowedBlocks, narrowing half of the keys or more repays the split that parts them from the rest.
	NarrowedBlocks = 4
	// Four keys must fit half the width with NarrowSpareBits left over, to be worth a scan of the rest.
	NarrowSpareBits = 3
	// SplitCopies of a key take as long to sort in a medium range as the steps that split them off.
	SplitCopies = 320
)

// Bisects reports whether a medium range is split down to networks, and not merged. On Zen 1 that is up
// to half as fast again at four lanes. At more it is up to a quarter faster, or about level if the keys
// fill their blocks. At two lanes, a split uses no vectors; with wide ones, it was not timed.
func Bisects(lanes int, wide bool) bool { return lanes >= 4 && !wide }

// PartStep returns the power of two to whose multiples the parts of n keys are rounded up. With many
// parts, every body of every network would run, and crowd the instruction cache.
func PartStep(n, maxNetwork int) int {
	if n > 3*maxNetwork {
		return maxNetwork / 4
	}
	return maxNetwork / 8
}

// BisectsCopies reports whether bisection also beats a peel, by some 7% on real columns. At sixteen lanes
// it is level on average, and may take twice as long.
func BisectsCopies(lanes int, wide bool) bool { return Bisects(lanes, wide) && lanes < 16 }

// MediumBlocks returns the most blocks in a medium range. At two lanes, a round of merges soon costs
// more than a split.
func MediumBlocks(lanes int) int { return min(lanes*lanes, MaxBlocks) }

// MaxBlind returns the longest slice that is sorted so quickly as a medium range that a sample would
// not pay. Beyond 2,048 keys, however small, counting wins too much where they repeat.
func MaxBlind(lanes, maxNetwork int, wide bool) int {
	switch {
	case wide:
		return min(8*maxNetwork, 2048)
	case Bisects(lanes, wide):
		return min(5*maxNetwork, 2048)
	}
	return lanes * maxNetwork
}

// LeafBytes of keys, their scattered copy, their digits and the counts together
// fit the second-level cache.
var LeafBytes = l2 / 4
