package bsort

import (
	"math"

	"github.com/bsort/bsort/internal/counting"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/leaf"
	"github.com/bsort/bsort/internal/presorted"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// These sort a slice that holds little but a few values. They go without the loop, whose
// scratch memory and questions would take a short one as long again.

// seemsFlags takes an x whose first run ends at two elements that are neighbours, as 0 and 1 are. It
// reports whether to count on there being no others, and so spare a short x the poll.
func seemsFlags[K keys.Key](k *kernel.Set[K], x []K, run int) bool {
	common := usual(x)
	return len(x) <= tuning.BlindBytes(k.Wide())/raw.Size[K]() && (common == x[run-1] || common == x[run]) &&
		(run < tuning.QuietRun || presorted.Leading(x, run, common) > 0)
}

// neighbours reports whether two elements differ so little that they may be flags or small counts.
func neighbours[K keys.Key](k *kernel.Set[K], a, b K) bool {
	most := K(tuning.FlagSteps(k.MaxRange > 0))
	return uint64(a-b+most) <= uint64(2*most)
}

// usual returns the value that two of the ends and the middle of x have, if any.
func usual[K keys.Key](x []K) K {
	a, b, c := x[0], x[len(x)/2], x[len(x)-1]
	return a&b | a&c | b&c
}

// seemsSparse takes an x that SeemsEqual, and the length of its first run. It reports whether to
// sieve x without a poll, going by the two elements where that run ends and by a stretch or two.
func seemsSparse[K keys.Key](k *kernel.Set[K], x []K, run int) bool {
	if len(x) > tuning.MaxSparse(k.Wide()) || keys.Bits[K]() == 8 {
		return false
	}
	if len(x) >= tuning.MinRecount && k.Copies(x[len(x)/3:][:tuning.SparseStretch], x[0]) < tuning.SparseStretch-tuning.MaxSparseMisses {
		return false
	}
	a, b, stretch := x[run-1], x[run], x[len(x)-tuning.SparseStretch:]
	if apart := keys.Span(min(a, b), max(a, b)); apart < kernel.RangeStep {
		return apart > 1 && k.Copies(stretch, x[0]) >= tuning.SparseStretch-tuning.MaxSparseOthers
	}
	return k.Copies(stretch, a^b^x[0]) < tuning.MaxSparseOthers
}

// countFlags is countPolled for such an x, which it always moves.
func countFlags[K keys.Key](k *kernel.Set[K], x []K, run int, c keys.Codec[K]) bool {
	common := usual(x)
	other := common ^ x[run-1] ^ x[run]
	if counting.Mostly(k, x, presorted.Leading(x, run, common), common, other, c) {
		return true
	}
	// A third value is most likely another small count.
	if least := min(common, other); canMuster(k, x, c) && muster(k, x, least-K(min(2, keys.Span(0, least))), min(k.MaxRange, tuning.BlindMustered), c) {
		return true
	}
	poll := presorted.TakePoll(k, x, 0)
	if poll.Other == poll.Common && poll.Share == presorted.NearlyAll {
		poll.Other ^= common ^ other
	}
	return countCommon(k, x, 1, true, poll, c)
}

// countPolled sorts x if a poll and then a sample show little but a few values. If it does not, it
// may still have moved some elements. x starts with a run in some order; repeats says that a
// probe found some.
func countPolled[K keys.Key](k *kernel.Set[K], x []K, run int, repeats bool, c keys.Codec[K]) (sorted, moved bool) {
	poll := presorted.TakePoll(k, x, run)
	if moved = poll.Other != poll.Common; moved {
		switch known := presorted.Leading(x, run, poll.Common); {
		case len(x)-run < len(x)/tuning.TailShare && x[0] != x[run-1]:
			sorted = counting.Blocks(k, x, run, c)
		case poll.Share >= presorted.Most && len(x)-known <= tuning.BlindBytes(k.Wide())/raw.Size[K]():
			sorted = counting.Mostly(k, x, known, poll.Common, poll.Other, c)
		default:
			sorted = counting.Two(k, x, poll.Common, poll.Other, c)
		}
		if sorted {
			return true, true
		}
		run = 1
	}
	return countCommon(k, x, run, repeats, poll, c), moved
}

// countCommon goes on from there, for an x that does not hold just two values.
func countCommon[K keys.Key](k *kernel.Set[K], x []K, run int, repeats bool, poll presorted.Poll[K], c keys.Codec[K]) bool {
	switch {
	case canMuster(k, x, c) && (presorted.Near(k, x) || presorted.Thick(k, x, poll)) && musterSampled(k, x, c):
	case poll.Other != poll.Common && countFew(k, x, poll, c):
	case (repeats || poll.Share == presorted.Some) && poll.Share < presorted.Most && strainSampled(k, x, poll.Rest, c):
	case poll.Share >= presorted.Most:
		sieve(k, x, run, poll, c)
	default:
		return false
	}
	return true
}

// countFew sorts x if it holds little but the two values of the poll. It reports whether
// it did, and leaves a permutation of x if not.
func countFew[K keys.Key](k *kernel.Set[K], x []K, poll presorted.Poll[K], c keys.Codec[K]) bool {
	if keys.Bits[K]() == 8 || poll.Rest != presorted.Repeated {
		return false
	}
	if len(x) >= tuning.MinFew && (k.MaxList == 0 || !k.Wide() && len(x) > tuning.ShortStrain) {
		runs := [2 + tuning.MissedValues]counting.Run[K]{{Value: poll.Common}, {Value: poll.Other}}
		if counting.Few(k, x, runs[:2], c) {
			return true
		}
	}
	if k.MaxList == 0 || uint64(len(x)) > math.MaxUint32 {
		return false
	}
	a, b := c.Encode(poll.Common), c.Encode(poll.Other)
	strain(k, x, []K{min(a, b), max(a, b)}, c)
	return true
}

// canMuster reports whether the tier has a muster, and x is of a type and length that suit it.
func canMuster[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) bool {
	return k.ExtractRange != nil && !c.Float() && len(x) > k.MaxNetwork && uint64(len(x)) <= math.MaxUint32
}

// musterSampled sorts x if a sample shows little but a few neighbouring integers, and reports
// whether it did.
func musterSampled[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) bool {
	if !canMuster(k, x, c) {
		return false
	}
	least, values, ok := sample.Neighbours(k, x)
	return ok && muster(k, x, least, values, c)
}

// muster sorts x by counting so many integers from least upwards, and sorting the rest. It reports
// whether it did, which it cannot if their keys wrap around.
func muster[K keys.Key](k *kernel.Set[K], x []K, least K, values int, c keys.Codec[K]) bool {
	if a, b := c.Encode(least), c.Encode(least+K(values-1)); keys.Span(min(a, b), max(a, b)) >= uint64(values) {
		return false
	}
	roll := counting.Roll[K]{Least: least, Values: values}
	left := roll.ExtractRange(k, x)
	sortRest(k, x, left, c)
	roll.Insert(k, x, left, c)
	return true
}

// strainSampled sorts x if a sample shows few enough values, and reports whether it did.
func strainSampled[K keys.Key](k *kernel.Set[K], x []K, rest presorted.Rest, c keys.Codec[K]) bool {
	if k.MaxList == 0 || len(x) <= k.MaxNetwork || len(x) > tuning.ShortStrain {
		return false
	}
	var picks [tuning.Sample]K
	sample.Sorted(k, raw.Hide(picks[:]), x, c)
	common, n, last := picks, 1, picks[0]
	for _, key := range picks[1:] {
		*raw.At(common[:], n) = key
		n, last = n+kernel.Bit(key != last), key
	}
	if n > k.MaxList {
		return peelShort(k, x, &picks, c)
	}
	// Without wide vectors a strain is dear, so the sample may overrule the poll.
	coded := rest == presorted.Coded || !k.Wide() && keys.Span(picks[0], picks[len(picks)*3/4]) <= tuning.GleanBulk(false)
	if coded && n > tuning.MaxStrainedCodes(len(x), k.Wide()) &&
		len(x) >= tuning.MinCoded(k.Lanes, k.MaxNetwork, k.Wide()) && !sample.Sparse(picks[:]) {
		return false
	}
	// Beside a single key that repeats, the others are most likely a long tail, and no use to count.
	if median := picks[len(picks)/2]; n > 1 && int(kernel.Copies(picks[:], median)) == len(picks)-n+1 {
		common[0], n = median, 1
	}
	strain(k, x, common[:n], c)
	return true
}

// peelShort sorts x if one key stands out in a sorted sample, and reports whether it did.
func peelShort[K keys.Key](k *kernel.Set[K], x []K, picks *[tuning.Sample]K, c keys.Codec[K]) bool {
	if len(x) <= 2*k.MaxNetwork {
		return false
	}
	copies := tuning.MustPeel
	if len(x) <= tuning.MaxBlind(k.Lanes, k.MaxNetwork, k.Wide()) {
		copies = tuning.PeelBlind
	}
	for i, key := range picks[copies-1:] {
		if key == picks[i] {
			strain(k, x, []K{key}, c)
			return true
		}
	}
	return false
}

// strain sorts x by counting a few different keys, which ascend, and sorting the rest.
func strain[K keys.Key](k *kernel.Set[K], x, common []K, c keys.Codec[K]) {
	var room [kernel.MaxList]uint32
	counts := raw.Hide(room[:len(common)])
	left := counting.ExtractList(k, x, common, counts, c)
	sortRest(k, x, left, c)
	counting.MergeCounts(k, x, left, raw.Hide(common), counts, c)
}

// sortRest sorts the so many elements that a count has left at the front of x.
func sortRest[K keys.Key](k *kernel.Set[K], x []K, left int, c keys.Codec[K]) {
	if rest := x[:left]; differ(k, rest, c) &&
		(left > len(x)/tuning.RestrainedShare || !musterSampled(k, rest, c) && !strainSampled(k, rest, presorted.Unknown, c)) {
		sortElements(k, rest, c, nil)
	}
}

// sieve sorts x, which starts with a run in order and is mostly the poll's common value.
func sieve[K keys.Key](k *kernel.Set[K], x []K, run int, poll presorted.Poll[K], c keys.Codec[K]) {
	others := scan.ExtractOne(k, x[presorted.Leading(x, run, poll.Common):], poll.Common)
	if n := len(others); differ(k, others, c) {
		// A few copies of the common value fill the smallest network, which has no loop to mispredict.
		others = x[len(x)-max(n, min(k.MinNetwork, k.MaxNetwork)):]
		if n <= leaf.MaxSmall(k) || !musterSampled(k, others, c) && !strainSampled(k, others, poll.Rest, c) {
			sortElements(k, others, c, nil)
		}
	}
	presorted.Surround(k, x, len(others), poll.Common, c)
}

// differ reports whether x holds more than one value.
func differ[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) bool {
	return len(x) > 1 && (x[0] != x[len(x)-1] || scan.Ascending(k, x, c) < len(x))
}
