// Package tuning holds the thresholds of the sort, each with its reason. None
// affects a result. They were measured on AMD's Zen 1, 2, 3 and 5, those for wide
// vectors on Zen 5 alone. Any that depend on the machine follow its cache or its lanes.
package tuning

import "github.com/bsort/bsort/internal/tier"

// Chunk is the most keys that one call into assembly covers, since the runtime
// cannot preempt it: 512 KiB, or some tens of microseconds.
const Chunk = 1 << 16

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

// l2 is the size of the second-level cache. Unknown or tiny, it is taken for the
// smallest in common use.
var l2 = max(tier.L2(), 256<<10)

// HalvesVectors says that the core works on 128 bits at a time, whatever the length of its vectors.
var HalvesVectors = tier.HalvesVectors()

// The parallel sort.
const (
	// ParallelGrain keys take a few hundred microseconds, many times the cost of
	// waking a worker. None is started for fewer.
	ParallelGrain = 1 << 16
	// ParallelSample keys place a shared split within about 1% of its aim.
	ParallelSample = 2048
)
