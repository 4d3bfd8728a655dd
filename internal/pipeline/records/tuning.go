package records

import "github.com/bsort/bsort/internal/platform/tier"

const (
	// MinBuckets is the length from which bucketSample keys, four times as many for long input, are
	// worth sorting to look for repeats.
	MinBuckets, bucketSample = 2048, 128
	// With ranksPerDistinct copies of each key in that sample, buckets of ties spare most of the sorting.
	ranksPerDistinct = 3
	// A key with commonPercent of the sample is worth a pass of its own. The more frequent of two keys
	// nearly always shows that much.
	commonPercent = 40
	// Buffers of up to maxPooled bytes are kept for later sorts. A larger one would swell the heap of a
	// program that sorts once.
	maxPooled = 32 << 20
)

// These follow the size of the second-level cache. Tests lower them.
var (
	// minPrefetchBytes of values no longer fit it beside their copy.
	minPrefetchBytes = tier.CacheBytes() / 2
	// Pairs of more than MaxGatherBytes in all are dealt into buckets of BucketBytes first. The former
	// stands for a core's share of the last-level cache.
	MaxGatherBytes, BucketBytes = 24 * tier.CacheBytes(), tier.CacheBytes() / 4
)
