package counting

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// A tab is a hash table of counts. A slot is free while its key is zero, except
// the first, where zero hashes and which is kept for it.
type tab[K keys.Key] struct {
	keys   []K
	counts []uint32 // two for a slot, so that a run of one key waits half as long
	shift  int
	seen   []K // no more than its capacity
	probes int // the steps past a home slot that are left
}

// Distinct sorts x by counting its keys in a hash table, and reports whether it
// did. It gives up, with x unchanged, at far more different keys than expected or at
// too many collisions, so it takes linear time. It calls sort on the different keys.
func Distinct[K keys.Key](k *kernel.Set[K], x []K, expected int, a scratch.Arena, sort func([]K, scratch.Arena)) bool {
	var t tab[K]
	if !t.count(k, x, expected, &a) {
		return false
	}
	t.write(k, x, a, sort)
	return true
}

// write fills x with the keys that were counted, in order.
func (t *tab[K]) write(k *kernel.Set[K], x []K, a scratch.Arena, sort func([]K, scratch.Arena)) {
	sort(t.seen, a)
	repeat(k, x, t.copies(&a), t.seen)
}

// count builds the table in up to three quarters of the arena, and reports whether
// it could.
//
// A survey says little about a long tail of rare keys. So each time the keys counted have
// doubled, it assumes that the different ones will go on growing by the same factor, and
// gives up while that is cheap. Growth up to the expected number is no news: it is sudden
// where keys come in runs. Nor is any growth while the keys so far repay a table with room to spare.
func (t *tab[K]) count(k *kernel.Set[K], x []K, expected int, a *scratch.Arena) bool {
	if uint64(len(x)) > math.MaxUint32 {
		return false
	}
	copies := tuning.MinKeysPerDistinct(k.MediumLanes(), k.Wide())
	t.init(len(x), len(x)/copies+1, expected, a)
	most := cap(t.seen)
	for doublings, done := max(bits.Len(uint(len(x)/min(most, expected+tuning.MinDistinct)))-1, 0), 0; doublings >= 0; doublings-- {
		before, end := len(t.seen), len(x)>>doublings
		if !t.addAll(k, x[done:end]) {
			return false
		}
		repays := len(t.seen) <= min(most, end/copies)/tuning.SpareFactor
		if done > 0 && doublings > 0 && !repays && forecast(max(before, expected), len(t.seen), doublings) > float64(most) {
			return false
		}
		done = end
	}
	return true
}

// forecast continues a growth from one number to another for so many more steps.
func forecast(from, to, steps int) float64 {
	n, factor := float64(to), float64(to)/float64(from)
	for range steps {
		n *= factor
	}
	return n
}

// init makes an empty table for n keys, of which up to limit may differ.
func (t *tab[K]) init(n, limit, expected int, a *scratch.Arena) {
	slots := max(min(max(expected+expected/tuning.MissedShare, tuning.MinDistinct), limit)*tuning.SlotsPerKey, n/tuning.KeysPerSlot)
	slotBytes := raw.Size[K]()*3/2 + 8 // with its counts, and half a place in seen
	logSlots := min(bits.Len(uint(slots)), bits.Len(uint(len(*a)*3/4/slotBytes))-1)
	t.keys, t.counts = scratch.Take[K](a, 1<<logSlots), scratch.Take[uint32](a, 2<<logSlots)
	t.seen = scratch.Take[K](a, min(limit, len(t.keys)/2))[:1]
	t.seen[0], t.shift, t.probes = 0, 64-logSlots, n/tuning.KeysPerProbe
	clear(t.keys)
	clear(t.counts)
}

// addAll is add for each key.
func (t *tab[K]) addAll(k *kernel.Set[K], x []K) bool {
	for len(x) > 0 {
		part := x[:min(len(x), tuning.Chunk)]
		n, added := k.Lookup(t.counts, t.keys, part, t.seen[len(t.seen):cap(t.seen)], kernel.Golden, t.shift)
		if t.seen = t.seen[:len(t.seen)+added]; n < len(part) {
			if !t.add(part[n], 1) {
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
func (t *tab[K]) find(key K) int {
	home := kernel.Hash(int64(key), kernel.Golden, t.shift)
	for i := 0; ; i++ {
		if slot := home ^ i; t.keys[slot] == key || t.keys[slot] == 0 && slot != 0 {
			t.probes -= i
			return slot
		}
	}
}

// copies returns the count of each key seen. Those are all in the table, so a probe need not
// look for a free slot, and the first two take no branch.
func (t *tab[K]) copies(a *scratch.Arena) []uint32 {
	counts, table, pairs, shift := scratch.Take[uint32](a, len(t.seen)), t.keys, t.counts, t.shift
	for i, key := range t.seen {
		home := kernel.Hash(int64(key), kernel.Golden, shift)
		slot := home ^ kernel.Bit(*raw.At(table, home) != key)
		for probe := 2; table[slot] != key; probe++ {
			slot = home ^ probe
		}
		counts[i] = *raw.At(pairs, 2*slot) + *raw.At(pairs, 2*slot+1)
	}
	return counts
}

// add counts n copies of a key, and reports whether the table can go on.
func (t *tab[K]) add(key K, n uint32) bool {
	slot := t.find(key)
	if t.keys[slot] != key {
		if len(t.seen) == cap(t.seen) {
			return false
		}
		t.keys[slot], t.seen = key, append(t.seen, key)
	}
	t.counts[2*slot] += n
	return t.probes >= 0
}
