package tuning

// Counting only the common values: gleans, plucks, strains, peels and musters.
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
	// MustPeel copies of a key in a Sample always prove it worth straining out. From
	// MayPeel, its copies in a PeelStretch of keys may decide.
	MayPeel, MustPeel, PeelStretch = 3, 7, 512
	// A strain that leaves at most one element in RestrainedShare is followed by another. All the
	// passes together stay linear.
	RestrainedShare = 2
	// PeelBlind copies are enough in a slice that would be sorted without a further look.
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

// Peel returns the copies in a Sample that prove a key of n worth straining out, and the share, one
// in so many, that does in a stretch. Keys that are dear to sort need fewer; a short span's never are.
func Peel(n int, cheap bool) (proof, share int) {
	if cheap || n <= 1024 {
		return MustPeel, 3
	}
	return 4, 6
}

// MinCoded returns the length from which neighbouring values may be left to the loop's census.
// A shorter slice would skip the loop.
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
	case n < 1<<13:
		return 2
	case n < LargeSampleFrom:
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

// GleanCopies returns how many keys for each value repay a glean, beside the networks that the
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
