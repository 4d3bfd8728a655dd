// Package presorted exploits the order that a slice already has. It works on
// elements, not keys, so that the part in order is never encoded.
package presorted

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// block elements make way at a time for one that rises, for the price of one comparison.
const block = 8

// Probe looks at five elements of x, away from the ends, where an appended tail
// would mislead it. The trend is c, or its reverse if they descend. It also
// reports whether they follow the trend, and how many of two triples of them hold a repeat.
func Probe[K keys.Key](x []K, c keys.Codec[K]) (trend keys.Codec[K], ordered bool, repeats int) {
	first, step := len(x)/8, 3*(len(x)/16)
	at := func(i int) K { return c.Encode(*raw.At(x, first+i*step)) }
	a, b, m, y, z := at(0), at(1), at(2), at(3), at(4)
	rises := kernel.Bit(a < b) | kernel.Bit(b < m) | kernel.Bit(m < y) | kernel.Bit(y < z)
	falls := kernel.Bit(a > b) | kernel.Bit(b > m) | kernel.Bit(m > y) | kernel.Bit(y > z)
	repeats = (kernel.Bit(a == m) | kernel.Bit(m == z) | kernel.Bit(a == z)) + (kernel.Bit(b == m) | kernel.Bit(m == y) | kernel.Bit(b == y))
	if falls > rises {
		return c.Reversed(), true, repeats
	}
	return c, falls == 0, repeats
}

// Gather tries to move the few elements that are out of order to the end of x.
// It returns the length of the ordered rest, or 0 if they are too many; x is a
// permutation of itself either way.
//
// At each descent it cannot tell which of the two elements strayed, so it sets
// both aside.
func Gather[K keys.Key](k *kernel.Set[K], x []K, run int, c keys.Codec[K], a scratch.Arena) int {
	room := len(a) / raw.Size[K]()
	limit := min(len(x)/tuning.StrayShare, tuning.MaxMerges*room)
	strays := scratch.Take[K](&a, min(limit, room))[:0]
	kept, next, misses := run, run, 0
	for next < len(x) && misses < tuning.MaxMisses && kept > 0 && len(strays)+2 <= min(cap(strays), next/tuning.StrayShare+tuning.StraySlack) {
		if c.Encode(x[next]) < c.Encode(x[kept-1]) {
			strays = append(strays, x[kept-1], x[next])
			kept, next, misses = kept-1, next+1, misses+1
			continue
		}
		run := scan.Ascending(k, x[next:], c)
		scan.MoveDown(x[kept:], x[next:next+run])
		kept, next = kept+run, next+run
		if run >= tuning.MinRun {
			misses = 0
		}
	}
	copy(x[kept:next], strays)
	if len(x)-kept > limit+tuning.StraySlack {
		return 0
	}
	return kept
}

// Merge merges x[:mid] with the much shorter x[mid:], both in order.
func Merge[K keys.Key](x []K, mid int, c keys.Codec[K], a scratch.Arena) {
	buf := scratch.Take[K](&a, len(a)/raw.Size[K]())
	for mid < len(x) {
		tail := buf[:copy(buf, x[mid:])]
		mergeDown(x[:mid+len(tail)], tail, c)
		mid += len(tail)
	}
}

// mergeDown merges tail into x, which has room for it at the end.
func mergeDown[K keys.Key](x, tail []K, c keys.Codec[K]) {
	for gap, end := len(tail), len(x)-len(tail); gap > 0; gap-- {
		end = sink(x, end, gap, tail[gap-1], c)
	}
}

// sink moves up by gap the elements of x[:end], which is in order, that are greater
// than v, and puts v just before them. It returns how many stayed.
func sink[K keys.Key](x []K, end, gap int, v K, c keys.Codec[K]) int {
	key := c.Encode(v)
	if end >= tuning.MinMoved && c.Encode(x[end-tuning.MinMoved]) > key {
		stay := above(x[:end], key, c)
		scan.MoveUp(x[stay+gap:], x[stay:end])
		x[stay+gap-1] = v
		return stay
	}
	for ; end > 0 && c.Encode(x[end-1]) > key; end-- {
		x[end-1+gap] = x[end-1]
	}
	x[end-1+gap] = v
	return end
}

// above returns where the elements start whose keys are greater than key. x is in order, and ends
// in tuning.MinMoved of them. It strides back from there, and then halves without a branch.
func above[K keys.Key](x []K, key K, c keys.Codec[K]) int {
	at, step := len(x)-tuning.MinMoved, tuning.SearchBytes/raw.Size[K]()
	for at >= step && c.Encode(*raw.At(x, at-step)) > key {
		at -= step
		step = max(step, (len(x)-at)/tuning.SearchShare)
	}
	from := max(at+1-step, 0)
	return from + scan.Rank(x[from:at+1], key, c)
}

// Insert sorts x, whose first run elements are in order, and reports whether it
// did. At each descent it carries the greater element up and the lesser down. It
// gives up after a few moves for each element of x, or where descents come thick.
func Insert[K keys.Key](k *kernel.Set[K], x []K, run int, c keys.Codec[K]) bool {
	// A slice that only seems in order, since it is mostly one value, would be slow to give up on.
	if len(x) <= tuning.ShortInsert && !c.Float() && x[len(x)/4] != x[len(x)*3/4] {
		return insertIntegers(x, run, c.Flip)
	}
	for moves, descents := 0, 0; run < len(x); run += scan.Ascending(k, x[run-1:], c) - 1 {
		if descents++; moves > tuning.InsertMoves*len(x) || descents > run/tuning.StrayShare+tuning.MaxMisses {
			return false
		}
		up, v := run, x[run-1]
		key := c.Encode(v)
		for ; up+block <= len(x) && c.Encode(x[up+block-1]) < key; up += block {
			moved := *(*[block]K)(x[up:])
			*(*[block]K)(x[up-1:]) = moved
		}
		for ; up < len(x) && c.Encode(x[up]) < key; up++ {
			*raw.At(x, up-1) = x[up]
		}
		x[up-1] = v
		moves += up - sink(x, run-1, 1, x[run-1], c) + tuning.InsertMoves*tuning.StrayShare
	}
	return true
}

// insertIntegers is Insert by plain insertion, for elements whose keys are their XOR with flip.
// Settle has its own such loop, which takes floats too and spares it a call.
func insertIntegers[K keys.Key](x []K, run int, flip K) bool {
	for greatest, moves := x[run-1]^flip, tuning.InsertMoves*len(x); run < len(x); run++ {
		key, at := *raw.At(x, run)^flip, run
		if key >= greatest {
			greatest = key
			continue
		}
		if moves < 0 {
			return false
		}
		for ; at > 0 && key < *raw.At(x, at-1)^flip; at-- {
			*raw.At(x, at) = *raw.At(x, at-1)
		}
		*raw.At(x, at), moves = key^flip, moves-(run-at)
	}
	return true
}
