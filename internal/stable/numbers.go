package stable

import (
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/race"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// indices fills words with the indices of x in stable order.
func (r *ranking[K]) indices(words []int64, x []K) {
	switch {
	case r.rises(x):
		for i := range words {
			words[i] = int64(i)
		}
	case r.falls(x):
		for i := range words {
			words[i] = int64(len(x) - 1 - i)
		}
		r.ties(x, func(start, end int) { slices.Reverse(words[len(x)-end : len(x)-start]) })
	default:
		r.unorderedIndices(words, x)
	}
}

func (r *ranking[K]) unorderedIndices(words []int64, x []K) {
	b := newBuckets(r, x, 1)
	if b == nil {
		r.order(words, x)
		return
	}
	numbers := make([]uint8, len(x))
	b.number(numbers, x)
	b.count(numbers)
	b.open()
	for i, number := range numbers {
		words[b.next[number]] = int64(i)
		b.next[number]++
	}
	for start, end := range b.unsorted {
		r.reorder(words[start:end], x)
	}
}

// sortPairs sorts values by x, and x with them if keepKeys is set.
func sortPairs[K keys.Key, V any](r *ranking[K], x []K, values []V, keepKeys bool) {
	switch {
	case r.rises(x):
	case r.falls(x):
		r.ties(x, func(start, end int) {
			slices.Reverse(x[start:end])
			slices.Reverse(values[start:end])
		})
		slices.Reverse(values)
		if keepKeys {
			race.Write(x)
			scan.Reverse(r.k, x)
		}
	default:
		if b := newBuckets(r, x, parts(len(x), raw.Size[V]())); b != nil {
			sortInBuckets(b, x, values)
			return
		}
		words := make([]int64, len(x))
		r.order(words, x)
		if gather(values, clone(values), words); keepKeys {
			gatherKeys(x, words)
		}
	}
}

// parts returns the number of buckets for n pairs with values of a size.
func parts(n, size int) int {
	if bytes := int64(n) * int64(8+size); bytes > int64(tuning.MaxGatherBytes) {
		return int(min(bytes/int64(tuning.BucketBytes), maxSplitters))
	}
	return 1
}

// sortInBuckets first deals the pairs into buckets that fit the cache, because
// fetching them in sorted order from all over memory would cost more than the sort.
func sortInBuckets[K keys.Key, V any](b *buckets[K], x []K, values []V) {
	oldX, oldValues := clone(x), clone(values)
	b.inBlocks(oldX, func(_ int, numbers []uint8) { b.count(numbers) })
	b.open()
	b.inBlocks(oldX, func(at int, numbers []uint8) { scatter(x, oldX[at:], values, oldValues[at:], numbers, &b.next) })

	// The copies now serve each bucket in turn, from the cache.
	words, longest := raw.View[int64](oldX), 0
	for start, end := range b.unsorted {
		longest = max(longest, end-start)
	}
	if len(words) < longest {
		words = make([]int64, longest)
	}
	for start, end := range b.unsorted {
		if x, values, words := x[start:end], values[start:end], words[:end-start]; !b.rises(x) {
			b.order(words, x)
			gather(values, copyInto(oldValues, values), words)
			gatherKeys(x, words)
		}
	}
}
