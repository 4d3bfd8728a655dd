package tuning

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
	// The first elements are sieved as if one in UsualGap differed.
	UsualGap = 20
	// Up to FewSwaps elements are quicker to move one by one than to search and copy.
	FewSwaps = 32
	// From MinRecount elements, so many can be Recounted for a few percent of a sieve's time. Where
	// one in ThickShare differs, a muster is the faster.
	MinRecount, Recounted, ThickShare = 1024, 128, 16
)

// SparseVectors returns how many vectors there must be for each element that differs, for a sieve to
// visit only those. Where a core takes vectors in halves, that is a tenth faster for one in twenty.
func SparseVectors() int {
	if HalvesVectors {
		return 2
	}
	return 3
}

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
