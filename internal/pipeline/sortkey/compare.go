package sortkey

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
)

// Compare compares two rows by the keys from an index on.
func (r *Reader) Compare(a, b, from int) int {
	return r.compareRecords(r.record(int64(a)), r.record(int64(b)), r.Keys[from:])
}

func (r *Reader) compareRecords(a, b int, keys []Key) int {
	for i := range keys {
		var order int
		switch k := &keys[i]; k.source {
		case fromFunc:
			order = k.compare(r.Records, a, b)
		case fromField:
			order = k.Encoding.compare(k.fields(r.recordsFrom(a, a+1)).first, k.fields(r.recordsFrom(b, b+1)).first)
		case fromAppend:
			length := len(r.appended.bytes)
			order = compareText(r.appendedKey(k, a), r.appendedKey(k, b)) * (1 - 2*kernel.Bit(k.Descending))
			r.appended.cutTo(length)
		}
		if order != 0 {
			return order
		}
	}
	return 0
}

// Outcomes holds the results of up to BlockRows comparisons, with one bit for each. A tie has neither bit.
type Outcomes struct{ Less, Greater uint64 }

// Ties returns the bits of those among the first n comparisons that tied.
func (o Outcomes) Ties(n int) uint64 { return lowBits(n) &^ (o.Less | o.Greater) }

// add records the result of the i'th comparison.
func (o *Outcomes) add(i, order int) {
	o.Less |= uint64(kernel.Bit(order < 0)) << (i & 63)
	o.Greater |= uint64(kernel.Bit(order > 0)) << (i & 63)
}

// lowBits returns a word whose lowest n bits are set, for n from 1 to 64.
func lowBits(n int) uint64 { return ^uint64(0) >> ((64 - n) & 63) }

// Next is the argument of CompareBlock that stands for each record's successor.
const Next = -1

// CompareBlock compares each of 1 to BlockRows records, from start to end, with another by the first few keys.
// That other is one record for all, or Next. The table must have no Subset.
//
// It goes through the block a key at a time, so each key is read once for each record, in a tight loop.
func (r *Reader) CompareBlock(start, end, other, keys int) (all Outcomes) {
	n := end - start
	undecided := lowBits(n)
	for i := 0; i < keys && undecided != 0; i++ {
		k := &r.Keys[i]
		if !k.readsWholeBlock(bits.OnesCount64(undecided), n) {
			for ; undecided != 0; undecided &= undecided - 1 {
				at, b := bits.TrailingZeros64(undecided), other
				if other == Next {
					b = start + at + 1
				}
				all.add(at, r.compareRecords(start+at, b, r.Keys[i:keys]))
			}
			break
		}
		o := r.compareByKey(k, start, end, other, undecided)
		all.Less |= o.Less & undecided
		all.Greater |= o.Greater & undecided
		undecided = all.Ties(n)
	}
	return all
}

// readsWholeBlock reports whether to read a key for all n records of a block, when some comparisons are undecided.
// Otherwise those are made one by one.
func (k *Key) readsWholeBlock(undecided, n int) bool {
	// A comparison by itself takes as long as reading and comparing this many keys in a block.
	const keysPerComparison = 4
	switch {
	case k.Kind == Comparison:
		return false
	case k.source == fromAppend: // It is promised to be encoded only for records that tie.
		return undecided == n
	}
	return undecided*keysPerComparison >= n
}

// compareByKey is CompareBlock for one key. Only the bits of the undecided comparisons need be right.
func (r *Reader) compareByKey(k *Key, start, end, other int, undecided uint64) (o Outcomes) {
	n, length := end-start, len(r.appended.bytes)
	var a, b column
	if other == Next {
		a = r.read(k, start, end+1, 0)
		b = a.from(1)
	} else {
		a = r.read(k, start, end, 0)
		b = r.read(k, other, other+1, BlockRows).repeated()
	}
	if k.isWord() {
		return compareWords(a, b, n, k.flip)
	}
	if k.Kind == Text {
		o = compareTexts(a, b, n, undecided)
		r.appended.cutTo(length)
		if k.Descending {
			o.Less, o.Greater = o.Greater, o.Less
		}
		return o
	}

	ranks := columnOf(r.ranks[:])
	for limb, last := 0, false; !last && undecided != 0; limb++ {
		var step Outcomes
		if other == Next {
			last = k.ranks(a, limb, r.ranks[:n+1])
			step = compareWords(ranks, ranks.from(1), n, 0)
		} else {
			// If the other key has no further limb, no key that ties with it has one.
			k.ranks(a, limb, r.ranks[:n])
			last = k.ranks(b, limb, r.ranks[BlockRows:])
			step = compareWords(ranks, ranks.from(BlockRows).repeated(), n, 0)
		}
		o.Less |= step.Less & undecided
		o.Greater |= step.Greater & undecided
		undecided &^= step.Less | step.Greater
	}
	return o
}

// compareWords compares the first n integers of two columns, each XORed with flip.
// The casts are sound because both columns hold at least n integers of 64 bits.
func compareWords(a, b column, n int, flip int64) Outcomes {
	// Usually all comparisons have one outcome, and a loop that only confirms that is much faster.
	i := 0
	if b.stride == 0 {
		for limit := *(*int64)(b.first) ^ flip; i < n && *(*int64)(a.at(i))^flip > limit; {
			i++
		}
		if i == n {
			return Outcomes{Greater: lowBits(n)}
		}
	} else {
		for i < n && *(*int64)(a.at(i))^flip < *(*int64)(b.at(i))^flip {
			i++
		}
		if i == n {
			return Outcomes{Less: lowBits(n)}
		}
	}
	var less, greater uint64
	for i := n - 1; i >= 0; i-- {
		p, q := *(*int64)(a.at(i))^flip, *(*int64)(b.at(i))^flip
		less = 2*less + uint64(kernel.Bit(p < q))
		greater = 2*greater + uint64(kernel.Bit(p > q))
	}
	return Outcomes{Less: less, Greater: greater}
}

// compareTexts compares those of the first n texts of two columns whose bits are set in wanted.
// The casts are sound because both columns hold strings, or slices of bytes, which start as strings do.
func compareTexts(a, b column, n int, wanted uint64) (o Outcomes) {
	for i := range n {
		p, q := *(*string)(a.at(i)), *(*string)(b.at(i))
		if wanted>>(i&63)&1 != 0 && !raw.Identical(p, q) {
			o.add(i, compareText(p, q))
		}
	}
	return o
}
