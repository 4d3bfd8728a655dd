package bsort

import (
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tier"
	"github.com/bsort/bsort/internal/timing"
	"github.com/bsort/bsort/internal/tuning"
)

// BenchmarkProposals adds the proposals of the paper's last section one at a
// time. Each figure is a step's time over that of Sort.
func BenchmarkProposals(b *testing.B) {
	if active.Tier <= tier.Scalar {
		b.Skip("needs a vector tier")
	}
	scalar := newKernels(tier.Scalar)
	b.Run("int32", func(b *testing.B) { benchmarkProposals(b, scalar.K32, active.K32) })
	b.Run("int64", func(b *testing.B) { benchmarkProposals(b, scalar.K64, active.K64) })
}

func benchmarkProposals[K keys.Key](b *testing.B, scalar, vector *kernel.Set[K]) {
	var state kernel.PartitionState
	branching := func(x []K, t K) (low int) {
		for i, v := range x {
			if v <= t {
				x[i], x[low] = x[low], v
				low++
			}
		}
		return low
	}
	branchless := func(x []K, t K) (low int) {
		for i, v := range x {
			x[i], x[low] = x[low], v
			low += kernel.Bit(v <= t)
		}
		return low
	}
	unrolled := func(x []K, t K) int { return scan.Split(scalar, nil, x, t, keys.Codec[K]{}, &state) }
	simd := func(x []K, t K) int { return scan.Split(vector, nil, x, t, keys.Codec[K]{}, &state) }

	bitSplits := func(name string, split func([]K, K) int, base *kernel.Set[K]) timing.Contestant[K] {
		var sort func(x []K, r span[K])
		sort = func(x []K, r span[K]) {
			if part := x[r.start:r.end]; len(part) <= max(base.MaxNetwork, tuning.Insertion) {
				leaf.Small(base, part, part)
			} else if r.lo < r.hi {
				var left span[K]
				r.cut(&left, r.bitThreshold(), split(part, r.bitThreshold()))
				sort(x, left)
				sort(x, r)
			}
		}
		return timing.Each(name, func(x []K) { sort(x, wholeSpan(len(x), keys.Codec[K]{})) })
	}
	compete(b, timing.Pattern[K]("uniform", 1_000_000),
		timing.Each("Sort", Sort[[]K]),
		timing.Each("0-paper", func(x []K) { reference.Sort(x, true) }),
		bitSplits("1-cutoff", branching, scalar),
		bitSplits("2-branchless", branchless, scalar),
		bitSplits("3-unrolled", unrolled, scalar),
		bitSplits("4-simd", simd, vector))
}
