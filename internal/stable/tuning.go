package stable

import "github.com/bsort/bsort/internal/tier"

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
var MinPrefetchBytes = tier.CacheBytes() / 2

// WalkBytes is about what the cache serves quickly. Where the indices fit in it and
// the values do not, permuting in place is up to two fifths faster than
// gathering from a copy; elsewhere it is slower.
var WalkBytes = 2 * tier.CacheBytes()

// Pairs of more than MaxGatherBytes in all are dealt into buckets of BucketBytes
// first. The former stands for a core's share of the last-level cache.
var MaxGatherBytes, BucketBytes = 24 * tier.CacheBytes(), tier.CacheBytes() / 4
