// Package hashcount sorts a range that holds few different keys, far apart, by counting them in a
// hash table.
package hashcount

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/scratch"
	"github.com/bsort/bsort/internal/scan"
)

const (
	// maxEntries fill the largest table that the scratch memory holds.
	maxEntries = 4096
	// A table has room for minEntries at least, since giving up late costs far more than clearing them.
	minEntries = 64
	// slotsPerEntry keeps nearly every key in its home slot. With half as many, the mispredicted second
	// probes cost up to a fifth.
	slotsPerEntry = 8
	// Once begun, hashing goes on down to minCopies copies of each key. It also allows one further
	// probe for every minCopies keys, which bounds the time lost to collisions.
	minCopies = 4
)

// A Table is a hash table of counts.
// A slot is free while its key is zero. The first slot is the exception: zero hashes there, and it is kept for zero.
type Table[K keys.Key] struct {
	// Distinct holds one copy of each element that was counted. Its capacity is the most that there can be.
	Distinct []K

	keys   []K
	counts []uint32 // two for a slot, so that a run of one key waits half as long
	shift  int
	probes int // the steps past a home slot that are left
}

// Count counts the elements of x, whose length fits 32 bits, if it seems to hold keysPerEntry copies of each.
// It returns the table and what is left of the arena, and reports whether it could count them.
//
// It gives up at far more different keys than expected, or at too many collisions, so it takes linear time.
func Count[K keys.Key](k *kernel.Set[K], x []K, keysPerEntry int, a scratch.Arena) (t Table[K], rest scratch.Arena, ok bool) {
	if len(a) < scratch.Small/4 {
		return t, nil, false
	}
	expected := estimateDistinct(x, a)
	if expected > min(len(x)/keysPerEntry, maxEntries) {
		return t, nil, false
	}
	t = newTable[K](len(x), len(x)/minCopies+1, expected, &a)
	if !t.count(k, x, expected) {
		return t, nil, false
	}
	if t.counts[0]|t.counts[1] == 0 { // Zero was entered before any key, but x does not hold it.
		t.Distinct = t.Distinct[1:]
	}
	return t, a, true
}

// Refill writes the counted elements back to x, in the order that the caller has given t.Distinct.
// The arena is the one that Count returned.
func (t *Table[K]) Refill(k *kernel.Set[K], x []K, a scratch.Arena) {
	scan.Repeat(k, x, t.copies(&a), t.Distinct)
}

// count fills an empty table, and reports whether it could.
//
// The estimate of the different keys says little about a long tail of rare ones.
// So each time the number of counted keys has doubled, count assumes that the different ones will go on growing by the same factor.
// If they would then be too many, it gives up while that is still cheap.
// It ignores growth up to the expected number, and any growth while the table is three quarters empty.
func (t *Table[K]) count(k *kernel.Set[K], x []K, expected int) bool {
	most := cap(t.Distinct)
	for doublings, done := max(bits.Len(uint(len(x)/min(most, expected+minEntries)))-1, 0), 0; doublings >= 0; doublings-- {
		before, end := len(t.Distinct), len(x)>>doublings
		if !t.addAll(k, x[done:end]) {
			return false
		}
		roomy := len(t.Distinct) <= min(most, end/minCopies)/4
		if done > 0 && doublings > 0 && !roomy && forecast(max(before, expected), len(t.Distinct), doublings) > float64(most) {
			return false
		}
		done = end
	}
	return true
}

// forecast returns what a number that has just grown from "from" to "to" will be after some further steps of the same factor.
func forecast(from, to, steps int) float64 {
	n, factor := float64(to), float64(to)/float64(from)
	for range steps {
		n *= factor
	}
	return n
}

// newTable makes an empty table for n keys, of which up to limit may differ, in up to three quarters of the arena.
// It allows for half as many again as expected, and more for a large n, whose slots cost next to nothing to clear.
func newTable[K keys.Key](n, limit, expected int, a *scratch.Arena) (t Table[K]) {
	slots := max(min(max(expected+expected/2, minEntries), limit)*slotsPerEntry, n/slotsPerEntry)
	slotBytes := raw.Size[K]()*3/2 + 8 // with its counts, and half an element of Distinct
	logSlots := min(bits.Len(uint(slots)), bits.Len(uint(len(*a)*3/4/slotBytes))-1)
	t.keys, t.counts = scratch.Take[K](a, 1<<logSlots), scratch.Take[uint32](a, 2<<logSlots)
	t.Distinct = scratch.Take[K](a, min(limit, len(t.keys)/2))[:1]
	t.Distinct[0] = 0
	t.shift = 64 - logSlots
	t.probes = n / minCopies
	clear(t.keys)
	clear(t.counts)
	return t
}

// addAll is add for each key.
func (t *Table[K]) addAll(k *kernel.Set[K], x []K) bool {
	for len(x) > 0 {
		part := x[:min(len(x), kernel.Chunk)]
		n, added := k.Lookup.Call(t.counts, t.keys, part, t.Distinct[len(t.Distinct):cap(t.Distinct)], kernel.Golden, t.shift)
		t.Distinct = t.Distinct[:len(t.Distinct)+added]
		if n < len(part) {
			if !t.add(part[n]) {
				return false
			}
			n++
		}
		x = x[n:]
		kernel.Checkpoint()
	}
	return true
}

// find returns the key's slot, or the free one where it belongs. Probes go out
// from the home slot by XOR, so the second is the one that Lookup tries.
func (t *Table[K]) find(key K) int {
	home := kernel.Hash(int64(key), kernel.Golden, t.shift)
	for i := 0; ; i++ {
		if slot := home ^ i; t.keys[slot] == key || t.keys[slot] == 0 && slot != 0 {
			t.probes -= i
			return slot
		}
	}
}

// copies returns the count of each key in t.Distinct. Those are all in the table, so a probe need not
// look for a free slot, and the first two take no branch.
func (t *Table[K]) copies(a *scratch.Arena) []uint32 {
	counts := scratch.Take[uint32](a, len(t.Distinct))
	slots, pairs := t.keys, t.counts
	shift := t.shift
	for i, key := range t.Distinct {
		home := kernel.Hash(int64(key), kernel.Golden, shift)
		slot := home ^ kernel.Bit(*raw.At(slots, home) != key)
		for probe := 2; slots[slot] != key; probe++ {
			slot = home ^ probe
		}
		counts[i] = *raw.At(pairs, 2*slot) + *raw.At(pairs, 2*slot+1)
	}
	return counts
}

// add counts a key, and reports whether the table can go on.
func (t *Table[K]) add(key K) bool {
	slot := t.find(key)
	if t.keys[slot] != key {
		if len(t.Distinct) == cap(t.Distinct) {
			return false
		}
		t.keys[slot] = key
		t.Distinct = t.Distinct[:len(t.Distinct)+1]
		t.Distinct[len(t.Distinct)-1] = key
	}
	t.counts[2*slot]++
	return t.probes >= 0
}
