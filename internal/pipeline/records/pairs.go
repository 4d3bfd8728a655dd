package records

import (
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/permute"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/route/presorted"
	"github.com/bsort/bsort/internal/scan"
)

// sortPairs sorts more than maxInserted values by x, and x with them if keepKeys is set.
func sortPairs[K keys.Key, V any](by ranking[K], x []K, values []V, keepKeys bool) {
	r := raw.HidePointer(&by)
	rising, _ := presorted.Probe(x, r.codec)
	switch {
	case rising && insertOutliers(r, x, values):
	case len(x) <= maxOnStack:
		sortFromCopy(r, x, values, keepKeys)
	case !rising && r.rises(x): // the probe tells zeros and NaNs apart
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
		sortUnordered(r, x, values, keepKeys)
	}
}

// insertOutliers sorts values by x, and x with them, if only a few are out of place. It reports whether
// it did, and keeps the order of ties either way.
func insertOutliers[K keys.Key, V any](r *ranking[K], x []K, values []V) bool {
	at := func(i int) int64 { return rank(x[i], r.codec.Float(), r.codec.Flip) }
	all := presorted.Sequence{
		Len:    len(x),
		Before: func(i, j int) bool { return at(i) < at(j) },
		Run:    func(start int) int { return start + r.run(x[start:], r.codec) },
		Shift:  func(from, to int) { scan.Shift(x, from, to); scan.Shift(values, from, to) },
	}
	run := all.Run(0)
	if run < len(x) && x[len(x)/4] == x[len(x)/2] && all.Run(run) < len(x) {
		return false // many ties would only seem to be in order
	}
	return all.Repair(run)
}

// sortUnordered chooses the way to move the values, which costs more than finding
// their order.
func sortUnordered[K keys.Key, V any](r *ranking[K], x []K, values []V, keepKeys bool) {
	var room sampleRoom
	ranks, bytes := r.sample(&room, x, !keepKeys), int64(len(x))*int64(raw.Size[V]())
	if keepKeys {
		bytes += int64(len(x)) * int64(raw.Size[K]())
	} else if common, ok := ranks.common(); ok {
		sortAround(r, x, values, common)
		return
	}
	switch {
	case ranks.repeats():
		sortInBuckets(r, ranks, maxSplitters, x, values, keepKeys)
	case ranks.plans() && bytes > int64(MaxGatherBytes):
		parts := int(min(bytes/int64(BucketBytes), maxSplitters))
		sortInBuckets(r, ranks, parts, x, values, keepKeys)
	default:
		sortFromCopy(r, x, values, keepKeys)
	}
}

func sortFromCopy[K keys.Key, V any](r *ranking[K], x []K, values []V, keepKeys bool) {
	withWords(len(x), func(words []int64) {
		if r.order(words, x); keepKeys && len(x) <= maxOnStack { // move may overwrite so few words
			swaps := permute.ToSwaps(words)
			permute.Apply(values, swaps)
			permute.Apply(x, swaps)
			return
		}
		if move(r.Engine, values, words, 1); keepKeys {
			gatherKeys(r.Rows.Prefetch, x, words)
		}
	})
}

// sortInBuckets deals the values into a copy, and sorts each bucket on its way back.
func sortInBuckets[K keys.Key, V any](r *ranking[K], ranks rankSample, parts int, x []K, values []V, keepKeys bool) {
	var b buckets[K]
	b.init(r, ranks, parts)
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
			if gather(b.Rows.Prefetch, values[start:], from, words); keepKeys {
				gatherKeys(b.Rows.Prefetch, x, words)
			}
		}
		start = end
	}
}
