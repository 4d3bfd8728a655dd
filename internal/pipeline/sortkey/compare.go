package sortkey

import (
	"math"
	"math/bits"
	"strings"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
)

// Compare compares two rows by the keys from an index on.
func (r *Reader) Compare(a, b, from int) int {
	return r.compareRecords(r.record(int64(a)), r.record(int64(b)), r.Keys[from:])
}

// OnlyComparison returns a function that does all the work of Compare from a key on, or nil if no one function does.
// It takes the table's Records.
func (r *Reader) OnlyComparison(key int) func(records any, a, b int) int {
	if key < len(r.Keys)-1 || r.Subset != nil {
		return nil
	}
	return r.Keys[key].compare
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
			order = strings.Compare(r.appendedKey(k, a), r.appendedKey(k, b)) * (1 - 2*kernel.Bit(k.Descending))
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

// Next is the value of Comparisons.Other that stands for each record's successor.
const Next = -1

// Comparisons asks for each of 1 to BlockRows records, from Start to End, to be compared with another.
type Comparisons struct {
	Start, End int
	// Other is one record that all are compared with, or Next.
	// The usual outcome is taken to be Less for Next, and otherwise Greater.
	Other int
	// Keys is the number of leading keys to compare by.
	Keys int
	// TiesAreUsual allows a tie to be reported as the usual outcome, which is often faster.
	TiesAreUsual bool
}

// CompareBlock makes some comparisons in a table that has no Subset.
//
// It goes through the block a key at a time, so each key is read once for each record, in a tight loop.
func (r *Reader) CompareBlock(c Comparisons) (all Outcomes) {
	n := c.End - c.Start
	undecided := lowBits(n)
	r.PrefetchBlock(c.End)
	for i := 0; i < c.Keys && undecided != 0; i++ {
		k := &r.Keys[i]
		if !k.readsWholeBlock(undecided, n) {
			for ; undecided != 0; undecided &= undecided - 1 {
				at, other := bits.TrailingZeros64(undecided), c.Other
				if other == Next {
					other = c.Start + at + 1
				}
				all.add(at, r.compareRecords(c.Start+at, other, r.Keys[i:c.Keys]))
			}
			break
		}
		byKey := c
		byKey.TiesAreUsual = c.TiesAreUsual && i == c.Keys-1
		o := r.compareByKey(k, byKey, undecided)
		all.Less |= o.Less & undecided
		all.Greater |= o.Greater & undecided
		undecided = all.Ties(n)
	}
	return all
}

// readsWholeBlock reports whether to read a key for all n records of a block, when some comparisons are undecided.
// Otherwise those are made one by one.
func (k *Key) readsWholeBlock(undecided uint64, n int) bool {
	// A comparison by itself takes as long as reading and comparing this many keys in a block.
	const keysPerComparison = 4
	switch {
	case k.Kind == Comparison:
		return false
	case k.source == fromAppend: // It is promised to be encoded only for records that tie.
		return undecided == lowBits(n)
	}
	return bits.OnesCount64(undecided)*keysPerComparison >= n
}

// compareByKey is CompareBlock for one key. Only the bits of the undecided comparisons need be right.
func (r *Reader) compareByKey(k *Key, c Comparisons, undecided uint64) (o Outcomes) {
	n, length := c.End-c.Start, len(r.appended.bytes)
	var keys, others column
	if c.Other == Next {
		keys = r.read(k, c.Start, c.End+1, 0)
		others = keys.from(1)
	} else {
		keys = r.read(k, c.Start, c.End, 0)
		others = r.read(k, c.Other, c.Other+1, BlockRows).repeated()
	}
	switch {
	case k.isWord() && c.Other == Next:
		return wordsWithNext(keys, n, k.flip, c.TiesAreUsual)
	case k.isWord():
		return wordsWithLimit(keys, n, k.flip, *(*int64)(others.first)^k.flip, c.TiesAreUsual)
	case k.Kind == Text:
		o = compareTexts(keys, others, n, undecided)
		r.appended.cutTo(length)
		if k.Descending {
			o.Less, o.Greater = o.Greater, o.Less
		}
		return o
	}

	ranks := columnOf(r.ranks[:])
	for limb, last := 0, false; !last && undecided != 0; limb++ {
		var step Outcomes
		if c.Other == Next {
			last = k.ranks(keys, limb, r.ranks[:n+1])
			step = wordsWithNext(ranks, n, 0, c.TiesAreUsual && last)
		} else {
			// If the other key has no further limb, no key that ties with it has one.
			k.ranks(keys, limb, r.ranks[:n])
			last = k.ranks(others, limb, r.ranks[BlockRows:])
			step = wordsWithLimit(ranks, n, 0, r.ranks[BlockRows], c.TiesAreUsual && last)
		}
		o.Less |= step.Less & undecided
		o.Greater |= step.Greater & undecided
		undecided &^= step.Less | step.Greater
	}
	return o
}

// wordAt returns the integer that lies some bytes into a column. It is sound if a key of 64 bits starts there.
func (c column) wordAt(offset uintptr) int64 { return *(*int64)(unsafe.Add(c.first, offset)) }

// shiftIn doubles a mask, and adds 1 if a < b, without a branch.
func shiftIn(mask, a, b uint64) uint64 {
	_, borrow := bits.Sub64(a, b, 0)
	mask, _ = bits.Add64(mask, mask, borrow)
	return mask
}

// wordsWithNext compares each of the first n integers of a column with the next, after an XOR with flip.
func wordsWithNext(keys column, n int, flip int64, tiesAreUsual bool) Outcomes {
	// A loop that only confirms the usual outcome is much faster than one that records each.
	end := uintptr(n) * keys.stride
	if tiesAreUsual {
		at, previous := keys.stride, keys.wordAt(0)^flip
		for ; at <= end && previous <= keys.wordAt(at)^flip; at += keys.stride {
			previous = keys.wordAt(at) ^ flip
		}
		if at > end {
			return Outcomes{Less: lowBits(n)}
		}
	}

	// The records are read upwards, as the processor fetches them best, so the masks come out mirrored.
	flip ^= math.MinInt64 // This gives unsigned numbers the same order.
	var less, greater uint64
	previous := uint64(keys.wordAt(0) ^ flip)
	for at := keys.stride; at <= end; at += keys.stride {
		next := uint64(keys.wordAt(at) ^ flip)
		less, greater = shiftIn(less, previous, next), shiftIn(greater, next, previous)
		previous = next
	}
	return Outcomes{Less: mirror(less, n), Greater: mirror(greater, n)}
}

// mirror reverses the lowest n bits of a mask.
func mirror(mask uint64, n int) uint64 { return bits.Reverse64(mask) >> ((64 - n) & 63) }

// wordsWithLimit compares each of the first n integers of a column, after an XOR with flip, with a limit.
func wordsWithLimit(keys column, n int, flip, limit int64, tiesAreUsual bool) Outcomes {
	// A loop that only confirms the usual outcome is much faster than one that records each.
	i, usualAbove := 0, limit
	if tiesAreUsual {
		usualAbove-- // If this wraps around, the loop only ends at once.
	}
	at := uintptr(0)
	for i < n && keys.wordAt(at)^flip > usualAbove {
		i++
		at += keys.stride
	}
	if i == n {
		return Outcomes{Greater: lowBits(n)}
	}

	flip ^= math.MinInt64 // This gives unsigned numbers the same order.
	other := uint64(limit ^ math.MinInt64)
	var less, greater uint64
	for j := n - 1; j >= i; j-- {
		key := uint64(*(*int64)(keys.at(j)) ^ flip)
		less, greater = shiftIn(less, key, other), shiftIn(greater, other, key)
	}
	return Outcomes{Less: less << (i & 63), Greater: greater<<(i&63) | (1<<(i&63) - 1)}
}

// compareTexts compares the first n texts of two columns. Only the bits that are set in wanted need be right.
// The casts are sound because both columns hold strings, or slices of bytes, which start as strings do.
func compareTexts(a, b column, n int, wanted uint64) (o Outcomes) {
	if b.stride == 0 {
		o = firstBytesWithLimit(a, n, *(*string)(b.first))
		wanted &^= o.Less | o.Greater
	}
	for i := 0; wanted != 0; i, wanted = i+1, wanted>>1 {
		if wanted&1 == 0 {
			skipped := bits.TrailingZeros64(wanted)
			i, wanted = i+skipped, wanted>>(skipped&63)
		}
		if p, q := *(*string)(a.at(i)), *(*string)(b.at(i)); !raw.Identical(p, q) {
			o.add(i, strings.Compare(p, q))
		}
	}
	return o
}

// firstBytesWithLimit compares the first byte of each of n texts with that of a limit.
// That needs no call, and usually settles the comparison. An empty text counts as a tie.
func firstBytesWithLimit(texts column, n int, limit string) (o Outcomes) {
	if limit == "" {
		return o
	}
	other := uint64(limit[0])
	var less, greater uint64
	for i := range n {
		first := other
		if text := *(*string)(texts.at(i)); text != "" {
			first = uint64(text[0])
		}
		less, greater = shiftIn(less, first, other), shiftIn(greater, other, first)
	}
	return Outcomes{Less: mirror(less, n), Greater: mirror(greater, n)}
}
