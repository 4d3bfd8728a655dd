package stable

import "github.com/bsort/bsort/internal/raw"

// Each chain has one value under way.
const chains = ahead

// A walk follows the cycles of a permutation from many places at once, so that
// their cache misses overlap. A chain starts by holding a value aside, fills the
// hole from the place that the permutation names, and goes on from there. It ends
// at the start of some chain, with the value held from there.
type walk struct {
	hole, from [chains]int64
	// words is the permutation, but negative where a chain has been. At a start,
	// it is the complement of the held value's slot.
	words []int64
	fresh int // no chain can start before here
}

// permute is gather in place. It overwrites words.
func permute[V any](prefetch prefetcher, values []V, words []int64) {
	w, held, open := &walk{words: words}, make([]V, min(chains, len(values))), 0
	for ; open < chains && w.start(open, open); open++ {
		held[open] = values[w.hole[open]]
	}
	for first := 0; open == chains; first = (first + group) % chains {
		for c := advance(w, values, first, first+group); c < first+group; c = advance(w, values, c+1, first+group) {
			slot := int(^words[w.from[c]])
			values[w.hole[c]] = held[slot]
			if !w.start(c, slot) {
				open--
				w.hole[c], w.from[c] = w.hole[open], w.from[open]
				break
			}
			held[slot] = values[w.hole[c]]
		}
		fetch(prefetch, words, w.from[first:][:group])
		fetch(prefetch, values, w.from[first:][:group])
	}
	// No place is left to start from, so every chain is at its end.
	for c := range open {
		values[w.hole[c]] = held[^words[w.from[c]]]
	}
}

// start begins chain c at the first place whose value has yet to move, and reports
// whether there is one.
func (w *walk) start(c, slot int) bool {
	words := w.words
	for i := w.fresh; i < len(words); i++ {
		for i+8 < len(words) {
			if b := (*[8]int64)(words[i:]); b[0]&b[1]&b[2]&b[3]&b[4]&b[5]&b[6]&b[7] >= 0 {
				break
			}
			i += 8
		}
		if from := words[i]; from >= 0 && from != int64(i) {
			w.hole[c], w.from[c], words[i], w.fresh = int64(i), from, ^int64(slot), i+1
			return true
		}
	}
	return false
}

// advance takes a step on each chain from c up to end, and returns the first that
// has ended instead. Out of line, its loop has the registers to itself.
//
//go:noinline
func advance[V any](w *walk, values []V, c, end int) int {
	words := w.words[:len(values)]
	for ; c < end; c++ {
		from := w.from[c&(chains-1)]
		next := words[from]
		if next < 0 {
			break
		}
		*raw.At(values, int(w.hole[c&(chains-1)])) = values[from]
		words[from], w.hole[c&(chains-1)], w.from[c&(chains-1)] = -1, from, next
	}
	return c
}
