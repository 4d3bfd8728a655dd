package records

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/sample"
)

// A rankSample is the sorted ranks of some numbers.
type rankSample []int64

// sampleRoom holds the largest sample.
type sampleRoom [4 * bucketSample]int64

// sample returns a sample of x, which is empty if x is too short to repay one. A small
// one can show only a common rank, so it is taken only for that.
func (r *ranking[K]) sample(room *sampleRoom, x []K, forCommon bool) rankSample {
	var size int
	switch n := len(x); {
	case n >= 128*bucketSample:
		size = len(room)
	case n >= MinBuckets:
		size = bucketSample
	case n >= 4*sample.Small && forCommon:
		size = sample.Small
	default:
		return nil
	}
	ranks := raw.Hide(room[:size])
	for i, p := 0, sample.NewPicker(size, len(x)); i < size; i, p = i+1, p.Next() {
		ranks[i] = int64(x[p.Place()])
	}
	for i, v := range ranks {
		ranks[i] = rank(K(v), r.codec.Float(), r.codec.Flip)
	}
	r.Sort(ranks, 1)
	return ranks
}

// plans reports whether the sample is large enough to plan buckets from.
func (ranks rankSample) plans() bool { return len(ranks) >= bucketSample }

// repeats reports whether a few ranks make up most of such a sample.
func (ranks rankSample) repeats() bool {
	if !ranks.plans() {
		return false
	}
	different := 1
	for i, rank := range ranks[1:] {
		different += kernel.Bit(rank != ranks[i])
	}
	return different <= len(ranks)/ranksPerDistinct
}

// common returns a rank that makes up much of the sample, if there is one.
func (ranks rankSample) common() (rank int64, ok bool) {
	reach := len(ranks) * commonPercent / 100
	for i, rank := range ranks[reach:] {
		if rank == ranks[i] {
			return rank, true
		}
	}
	return 0, false
}
