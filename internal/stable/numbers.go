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
		if gather(values, slices.Clone(values), words); keepKeys {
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
	oldX, oldValues := slices.Clone(x), slices.Clone(values)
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
			gather(values, oldValues[:copy(oldValues, values)], words)
			gatherKeys(x, words)
		}
	}
}

// gather and scatter are kept out of line, where their loops have the registers
// to themselves.
//
//go:noinline
func gather[V any](to, from []V, words []int64) {
	for at := 0; at < len(words); at += tuning.GatherBlock {
		block := words[at:min(at+tuning.GatherBlock, len(words))]
		if raw.Size[V]() > 8 {
			touch(raw.View[byte](from), raw.Size[V](), block)
		}
		to := to[at:][:len(block)]
		for i, index := range block {
			to[i] = from[index]
		}
	}
}

// touch reads a byte of each value that words names. So short a loop has many
// more cache misses under way than one that also moves the values.
//
//go:noinline
func touch(b []byte, size int, words []int64) (sum byte) {
	for _, index := range words {
		sum += b[int(index)*size]
	}
	return sum
}

// gatherKeys puts x in the order of the indices in words, which it overwrites.
func gatherKeys[K keys.Key](x []K, words []int64) {
	for i, index := range words {
		words[i] = int64(x[index])
	}
	for i, v := range words {
		x[i] = K(v)
	}
}

//go:noinline
func scatter[K keys.Key, V any](toX, x []K, toValues, values []V, numbers []uint8, next *[256]int) {
	x, values, toValues = x[:len(numbers)], values[:len(numbers)], toValues[:len(toX)]
	for i, number := range numbers {
		place := next[number]
		next[number] = place + 1
		toX[place] = x[i]
		toValues[place] = values[i]
	}
}
