package records

import "slices"

// indices fills words with the indices of x in stable order.
func (r ranking[K]) indices(words []int64, x []K) {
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
		var room sampleRoom
		if ranks := r.sample(&room, x, false); ranks.repeats() {
			var b buckets[K]
			b.init(&r, ranks, maxSplitters)
			b.indices(words, x)
		} else {
			r.order(words, x)
		}
	}
}
