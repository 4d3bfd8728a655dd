package counting

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// multiplier is 2^64 over the golden ratio.
const multiplier = 0x9e3779b97f4a7c15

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
	sort(t.seen, a)
	for _, key := range t.seen {
		n := t.copies(key)
		scan.Fill(k, x, n, key)
		x = x[n:]
	}
	return true
}

// count builds the table in up to three quarters of the arena, and reports whether
// it could.
func (t *tab[K]) count(k *kernel.Set[K], x []K, expected int, a *scratch.Arena) bool {
	if uint64(len(x)) > math.MaxUint32 {
		return false
	}
	limit := len(x)/tuning.MinKeysPerDistinct + 1
	slots := max(min(max(tuning.DistinctSlack*expected, tuning.MinDistinct), limit)*tuning.SlotsPerKey, len(x)/tuning.KeysPerSlot)
	logSlots := min(bits.Len(uint(slots)), bits.Len(uint(len(*a)*3/4/(raw.Size[K]()+8)))-1)
	t.keys, t.counts = scratch.Take[K](a, 1<<logSlots), scratch.Take[uint32](a, 2<<logSlots)
	t.seen = scratch.Take[K](a, min(limit, len(t.keys)/4))[:1]
	t.seen[0], t.shift, t.probes = 0, 64-logSlots, len(x)/tuning.KeysPerProbe
	clear(t.keys)
	clear(t.counts)
	for len(x) > 0 {
		part := x[:min(len(x), tuning.Chunk)]
		n, added := k.Lookup(t.counts, t.keys, part, t.seen[len(t.seen):cap(t.seen)], multiplier, t.shift)
		if t.seen = t.seen[:len(t.seen)+added]; n < len(part) {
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
func (t *tab[K]) find(key K) int {
	home := kernel.Hash(int64(key), multiplier, t.shift)
	for i := 0; ; i++ {
		if slot := home ^ i; t.keys[slot] == key || t.keys[slot] == 0 && slot != 0 {
			t.probes -= i
			return slot
		}
	}
}

// copies returns the count of a key that has been seen.
func (t *tab[K]) copies(key K) int {
	slot := t.find(key)
	return int(t.counts[2*slot] + t.counts[2*slot+1])
}

// add counts a key, and reports whether the table can go on.
func (t *tab[K]) add(key K) bool {
	slot := t.find(key)
	if t.keys[slot] != key {
		if len(t.seen) == cap(t.seen) {
			return false
		}
		t.keys[slot], t.seen = key, append(t.seen, key)
	}
	t.counts[2*slot]++
	return t.probes >= 0
}
