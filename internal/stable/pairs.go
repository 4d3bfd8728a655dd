package stable

import (
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/race"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
)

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
	case len(x) <= 12:
		insert(r, x, values)
	default:
		sortUnordered(r, x, values, keepKeys)
	}
}

func insert[K keys.Key, V any](r *ranking[K], x []K, values []V) {
	float, flip := r.codec.Float(), r.codec.Flip
	for i, v := range x {
		value, j := values[i], i
		for ; j > 0 && rank(x[j-1], float, flip) > rank(v, float, flip); j-- {
			x[j], values[j] = x[j-1], values[j-1]
		}
		x[j], values[j] = v, value
	}
}

// sortUnordered chooses the way to move the values, which costs more than finding
// their order.
func sortUnordered[K keys.Key, V any](r *ranking[K], x []K, values []V, keepKeys bool) {
	ranks, bytes := r.sample(x, !keepKeys), int64(len(x))*int64(raw.Size[V]())
	if keepKeys {
		bytes += int64(len(x)) * int64(raw.Size[K]())
	} else if common, ok := ranks.common(); ok {
		sortAround(r, x, values, common)
		return
	}
	switch {
	case ranks.repeats():
		sortInBuckets(newBuckets(r, ranks, maxSplitters), x, values, keepKeys)
	case !keepKeys && len(x) <= WalkBytes/8 && bytes > int64(WalkBytes):
		sortInPlace(r, x, values)
	case ranks.plans() && bytes > int64(MaxGatherBytes):
		parts := int(min(bytes/int64(BucketBytes), maxSplitters))
		sortInBuckets(newBuckets(r, ranks, parts), x, values, keepKeys)
	default:
		sortFromCopy(r, x, values, keepKeys)
	}
}

func sortInPlace[K keys.Key, V any](r *ranking[K], x []K, values []V) {
	words := borrow[int64](len(x))
	defer words.release()
	r.order(words.s, x)
	permute(r.prefetch, values, words.s)
}

func sortFromCopy[K keys.Key, V any](r *ranking[K], x []K, values []V, keepKeys bool) {
	words, old := borrow[int64](len(x)), borrow[V](len(x))
	defer words.release()
	defer old.release()
	r.order(words.s, x)
	scan.MoveUp(old.s, values)
	if gather(r.prefetch, values, old.s, words.s); keepKeys {
		gatherKeys(r.prefetch, x, words.s)
	}
}

// sortInBuckets deals the values into a copy, and sorts each bucket on its way back.
func sortInBuckets[K keys.Key, V any](b *buckets[K], x []K, values []V, keepKeys bool) {
	spareX, dealtValues := borrow[K](len(x)), borrow[V](len(x))
	defer spareX.release()
	defer dealtValues.release()
	oldX, dealtX := x, spareX.s
	var longest int
	deal := func(at int, numbers []uint8) {
		scatter(dealtX, oldX[at:], dealtValues.s, values[at:], numbers, &b.next)
	}
	if keepKeys {
		// The copy will hold words, which the caller must have no way to change.
		oldX, dealtX = spareX.s, x
		scan.MoveUp(oldX, x)
		numbers := borrow[uint8](len(x))
		defer numbers.release()
		b.number(numbers.s, oldX)
		b.count(numbers.s)
		longest = b.open()
		deal(0, numbers.s)
	} else { // x and its copy are all the memory allowed
		b.inBlocks(oldX, func(_ int, numbers []uint8) { b.count(numbers) })
		longest = b.open()
		b.inBlocks(oldX, deal)
	}

	words, start := raw.View[int64](oldX), 0
	if len(words) < longest {
		words = make([]int64, longest)
	}
	for number, end := range b.next {
		if x, from := dealtX[start:end], dealtValues.s[start:end]; tied(number) || b.rises(x) {
			scan.MoveUp(values[start:], from)
		} else {
			words := words[:len(x)]
			b.order(words, x)
			if gather(b.prefetch, values[start:], from, words); keepKeys {
				gatherKeys(b.prefetch, x, words)
			}
		}
		start = end
	}
}
