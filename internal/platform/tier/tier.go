// Package tier decides which family of kernels this process uses.
package tier

import "slices"

// A Tier is a family of kernels.
type Tier uint8

const (
	Generic Tier = iota
	Scalar
	NEON
	AVX2
	AVX512
)

// Env is the environment variable that caps the tier.
const Env = "BSORT_KERNEL"

// Names holds the name of each Tier.
var Names = []string{Generic: "generic", Scalar: "scalar", NEON: "neon", AVX2: "avx2", AVX512: "avx512"}

func (t Tier) String() string { return Names[t] }

// rank orders tiers across architectures, so that one setting caps a mixed fleet.
func (t Tier) rank() Tier {
	if t == NEON {
		return AVX2
	}
	return t
}

// Available lists the tiers that can run here, from Generic up.
func Available() []Tier { return append([]Tier{Generic}, detect()...) }

// Choose returns the best of the available tiers that is no higher than the one
// named by limit. An unknown name sets no limit.
func Choose(available []Tier, limit string) Tier {
	i := slices.Index(Names, limit)
	best := Generic
	for _, t := range available {
		if i < 0 || t.rank() <= Tier(i).rank() {
			best = t
		}
	}
	return best
}

// CacheBytes returns the size of a core's second-level cache. If that is unknown or tiny, it is
// taken for the smallest in common use.
func CacheBytes() int { return max(l2(), 256<<10) }
