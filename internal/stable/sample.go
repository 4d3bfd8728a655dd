package stable

import (
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/tuning"
)

// A rankSample is the sorted ranks of some numbers.
type rankSample []int64

// sample returns a sample of x, which is empty if x is too short to repay one.
func (r *ranking[K]) sample(x []K) rankSample {
	if len(x) < tuning.MinBuckets {
		return nil
	}
	size := tuning.BucketSample
	if len(x) >= 128*size {
		size *= 4
	}
	picks, ranks := make([]K, size), make([]int64, size)
	sample.Pick(picks, x)
	for i, v := range picks {
		ranks[i] = rank(v, r.codec.Float(), r.codec.Flip)
	}
	r.sortWords(ranks)
	return ranks
}

// repeats reports whether a few ranks make up most of the sample.
func (ranks rankSample) repeats() bool {
	if len(ranks) == 0 {
		return false
	}
	s := sample.Sample[int64]{Keys: ranks}
	s.Describe()
	return s.Distinct() <= len(ranks)/tuning.RanksPerDistinct
}

// common returns a rank that makes up much of the sample, if there is one.
func (ranks rankSample) common() (rank int64, ok bool) {
	reach := len(ranks) * tuning.CommonPercent / 100
	for i, rank := range ranks[reach:] {
		if rank == ranks[i] {
			return rank, true
		}
	}
	return 0, false
}
