package plan

import (
	"math"

	"github.com/bsort/bsort/internal/platform/tier"
)

// A Profile holds the thresholds of one tier for one width of key. A zero maximum turns a method
// off. Wider vectors speed up networks and partitions but not tables, which explains most
// differences between tiers.
type Profile struct {
	// MaxUnsampled keys are sorted by the base case so quickly that a sample would cost more than
	// it saves.
	MaxUnsampled int
	// MaxSmall keys fit the largest network, or are few enough for insertion.
	MaxSmall int
	// Up to MaxBlocks keys, further samples cost more than they save, and the base case takes over.
	MaxBlocks int
	// PrefersColumns says that the network over columns beats a quicksort down to blocks.
	// It does not with NEON's short vectors.
	PrefersColumns bool

	// CountersPer8Keys is the most counters, for each 8 keys, that are worth clearing and visiting.
	CountersPer8Keys int
	// Up to MaxVectorValues, comparing vectors with each value beats a table of counters.
	MaxVectorValues int
	// Among fewer than MinTableValues equally likely values, a table's increments wait for each
	// other, and a few partitions are faster.
	MinTableValues int

	// MaxList and MaxRange are the most values that those matchers hold in registers.
	MaxList, MaxRange int
	// From MinDictionary keys on, a dictionary is worth building. Zero says that the tier has none.
	MinDictionary int
	// Beyond MinHashed keys, an estimate of how many differ costs little beside the sort.
	MinHashed int
	// A hash table is worth its cost if each key has KeysPerEntry copies. Zero turns the table off.
	KeysPerEntry int

	// Up to MaxNarrow keys, narrowing saves more than its two passes cost. Longer ranges of 32-bit
	// keys are better left to a radix pass, where the tier has one.
	MaxNarrow int
	// From MinPrefix to MaxPrefix 64-bit keys, sorting 32-bit prefixes and gathering the keys beats
	// sorting them whole. More would leave the prefixes too few bits.
	MinPrefix, MaxPrefix int
	// From MinRadix keys, a radix pass beats the base case. MaxRadix keys fit the second-level cache
	// with their copy and their counters. More than MaxRadixTies in a sample mean full buckets.
	MinRadix, MaxRadix, MaxRadixTies int
}

const unlimited = math.MaxInt

// ProfileFor returns the profile for keys of 16, 32 or 64 bits. The values for avx512 and plain Go
// were measured on Zen 5, and those for avx2 on Zen 3 too. Those for neon come from estimates for
// Neoverse N1 and V2, since no Arm CPU was timed.
func ProfileFor(t tier.Tier, width int) Profile {
	i := width / 32
	switch t {
	case tier.AVX512:
		return avx512[i]
	case tier.AVX2:
		return avx2[i]
	case tier.NEON:
		return neon[i]
	}
	return scalar
}

var avx512 = [3]Profile{{
	MaxUnsampled: 1024, MaxSmall: 512, MaxBlocks: 8192, PrefersColumns: true,
	CountersPer8Keys: 2, MaxVectorValues: 128, MinTableValues: 68,
	MaxList: 8, MaxRange: 32, MinDictionary: 1500,
}, {
	MaxUnsampled: 1024, MaxSmall: 256, MaxBlocks: 8192, PrefersColumns: true,
	CountersPer8Keys: 3, MaxVectorValues: 128, MinTableValues: 20,
	MaxList: 8, MaxRange: 32, MinDictionary: 1500,
	MaxNarrow: unlimited,
}, {
	MaxUnsampled: 1024, MaxSmall: 128, MaxBlocks: 2048, PrefersColumns: true,
	CountersPer8Keys: 3, MaxVectorValues: 128, MinTableValues: 8,
	MaxList: 8, MaxRange: 32, MinDictionary: 1500,
	MaxNarrow: unlimited, MinPrefix: 2048, MaxPrefix: 4096, MinRadix: 2048, MaxRadix: 1 << 14,
}}

var avx2 = [3]Profile{{
	MaxUnsampled: 512, MaxSmall: 512, MaxBlocks: 8192, PrefersColumns: true,
	CountersPer8Keys: 6, MaxVectorValues: 32, MinTableValues: 10,
	MaxList: 7, MaxRange: 8, MinHashed: 2048, KeysPerEntry: 32,
}, {
	MaxUnsampled: 1024, MaxSmall: 256, MaxBlocks: 4096, PrefersColumns: true,
	CountersPer8Keys: 8, MaxVectorValues: 32, MinTableValues: 4,
	MaxList: 7, MaxRange: 8, MinHashed: 1280, KeysPerEntry: 16,
	MaxNarrow: unlimited,
}, {
	MaxUnsampled: 256, MaxSmall: 128, MaxBlocks: 2048, PrefersColumns: true,
	CountersPer8Keys: 8, MaxVectorValues: 32, MinTableValues: 2,
	MaxList: 7, MaxRange: 8, MinHashed: 640, KeysPerEntry: 16,
	MaxNarrow: unlimited, MinPrefix: 384, MaxPrefix: 4096, MinRadix: 4096, MaxRadix: 1 << 14,
}}

var neon = [3]Profile{{
	MaxUnsampled: 512, MaxSmall: 256, MaxBlocks: 4096,
	CountersPer8Keys: 8, MaxVectorValues: 16, MinTableValues: 4,
	MaxList: 7, MaxRange: 8, MinHashed: 1280, KeysPerEntry: 16,
}, {
	MaxUnsampled: 256, MaxSmall: 128, MaxBlocks: 2048,
	CountersPer8Keys: 8, MaxVectorValues: 16, MinTableValues: 2,
	MaxList: 7, MaxRange: 8, MinHashed: 640, KeysPerEntry: 10,
	MaxNarrow: 1 << 14, MinRadix: 256, MaxRadix: 1 << 14, MaxRadixTies: 2,
}, {
	MaxUnsampled: 128, MaxSmall: 64, MaxBlocks: 256,
	CountersPer8Keys: 8, MaxVectorValues: 16, MinTableValues: 2,
	MaxList: 7, MaxRange: 8, MinHashed: 128, KeysPerEntry: 5,
	MaxNarrow: 256, MinRadix: 128, MaxRadix: 1 << 14, MaxRadixTies: 2,
}}

var scalar = Profile{
	MaxUnsampled: 32, MaxSmall: 32, MaxBlocks: 32,
	CountersPer8Keys: 28, MinHashed: 128, KeysPerEntry: 4,
	MaxRadix: 1 << 14, MaxRadixTies: 4,
}

// PrefersBlocks reports whether the base case is the fastest way to sort n keys that have no ties
// and cannot be narrowed.
func (p *Profile) PrefersBlocks(n int) bool {
	return n <= p.MaxBlocks && (n <= p.MinRadix || n > p.MaxRadix)
}

// SkipsSample reports whether the base case should sort n keys at once.
// If only some indices are wanted, a selection is faster from two blocks on.
func (p *Profile) SkipsSample(n int, selects bool) bool {
	return n <= p.MaxUnsampled && (!selects || n <= 2*p.MaxSmall)
}
