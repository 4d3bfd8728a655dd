package tuning

// Condensing.
const (
	// Towards MinCondensed keys, the gain falls to a few percent. Fewer were not timed.
	MinCondensed = 1024
	// MaxCached keys and their counts fit the first-level cache; twice as many gain nothing. A short
	// span gets a slot for KeysPerCached keys or more, since each must be cleared and read.
	MaxCached, KeysPerCached = 2048, 3
	// ClaimsPerSlot keys try for each slot, but no more than one in MinClaimStride.
	ClaimsPerSlot, MinClaimStride = 2, 3
	// From DenseCopies keys of a span for each value that its second quarter can take, a split and a count are
	// up to twice as fast.
	DenseCopies = 32
	// Where a survey misses HeavyMissed percent of the keys and promises over HeavyTail different ones, a
	// hash table would mispredict or give up. Condensing is then up to twice as fast.
	HeavyMissed, HeavyTail = 30, 1536
)

// MaxMissed returns the percentage of keys that a survey may miss, for condensing to pay. cheap says
// that they would otherwise be a medium range of the fastest kind.
func MaxMissed(cheap bool) int {
	if cheap {
		return 40
	}
	return 60
}
