package kernel

import (
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

func tableHistogram[K keys.Key](counts []uint32, x []K, lo K, shift, mask, stride int) {
	index := func(v K) int { return int(keys.Span(lo, v)>>(shift&63)) & mask }
	second := counts[stride:]
	third := counts[2*stride:]
	fourth := counts[3*stride:]
	for ; len(x) >= Tables; x = x[Tables:] {
		*raw.At(counts, index(x[0]))++
		*raw.At(second, index(x[1]))++
		*raw.At(third, index(x[2]))++
		*raw.At(fourth, index(x[3]))++
	}
	for _, v := range x {
		counts[index(v)]++
	}
}

func fill[K keys.Key](x []K, counts []uint32, key, step K) int {
	at := 0
	for i, c := range counts {
		room := len(x) - at
		if uint64(c)+4 > uint64(room) {
			n := int(min(uint64(c), uint64(room)))
			for j := range n {
				x[at+j] = key
			}
			if n == room {
				counts[i] -= uint32(n)
				return i
			}
		} else {
			// Each step stores four keys, so that a short run takes no branch that depends on its length.
			// The next run overwrites the excess.
			for j := at; ; j += 4 {
				*raw.At(x, j), *raw.At(x, j+1), *raw.At(x, j+2), *raw.At(x, j+3) = key, key, key, key
				if j+4 >= at+int(c) {
					break
				}
			}
		}
		at, key = at+int(c), key+step
	}
	return len(counts)
}

func repeat[K keys.Key](x []K, counts []uint32, keys []K) int {
	for i, c := range counts {
		if fill(x, counts[i:i+1], keys[i], 0) == 0 {
			return i
		}
		x = x[c:]
	}
	return len(counts)
}

// VectorHistogram is the Go twin of Set.VectorHistogram, and takes any length.
func VectorHistogram[K keys.Key](counts []uint32, x []K, lo K, shift int, _ []byte) {
	for _, v := range x {
		if i := keys.Span(lo, v) >> (shift & 63); i < uint64(len(counts)) {
			counts[i]++
		}
	}
}

// ExtractRange is the Go twin of Set.ExtractRange, and takes any length.
func ExtractRange[K keys.Key](counts []uint32, rest, x []K, lo K) (kept int) {
	for _, v := range x {
		if i := keys.Span(lo, v); i < uint64(len(counts)) {
			counts[i]++
		} else {
			rest[kept], kept = v, kept+1
		}
	}
	return kept
}

// Slot returns the index of a product in a dictionary, which is its top bits.
func Slot[K keys.Key](product K) int { return int(product>>(8*raw.Size[K]()-7)) & (Slots - 1) }

// ExtractDictionary is the Go twin of Set.ExtractDictionary, and takes any length.
func ExtractDictionary[K keys.Key](counts []uint32, rest, x []K, products *[Slots]K, codes *[Slots]byte, multiplier K, _ []byte) (kept int) {
	for _, v := range x {
		slot := Slot(v * multiplier)
		other := Bit(products[slot] != v*multiplier)
		counts[int(codes[slot])&(other-1)]++
		rest[kept], kept = v, kept+other
	}
	return kept
}

// ExtractList is the Go twin of Set.ExtractList.
func ExtractList[K keys.Key](counts []uint32, rest, x, values []K) (kept int) {
	for _, v := range x {
		if i := slices.Index(values, v); i >= 0 {
			counts[i]++
		} else {
			rest[kept], kept = v, kept+1
		}
	}
	return kept
}

// MergeCounts is the Go twin of Set.MergeCounts.
func MergeCounts[K keys.Key](x []K, left int, counted []K, counts []uint32, neg, flip, add K) {
	c, to := keys.Codec[K]{Neg: neg, Flip: flip, Add: add}, len(x)
	for i, key := range slices.Backward(counted) {
		for ; left > 0 && c.Encode(x[left-1]) > key; left, to = left-1, to-1 {
			x[to-1] = x[left-1]
		}
		for range counts[i] {
			x[to-1], to = c.Decode(key), to-1
		}
	}
}

// Replace is the Go twin of Set.Replace, and takes any length.
func Replace[K keys.Key](x []K, old, new K) (done, replaced int) {
	for i, v := range x {
		if Bit(v == old)|Bit(v == new) == 0 {
			return i, replaced
		}
		x[i], replaced = new, replaced+Bit(v == old)
	}
	return len(x), replaced
}

// ExtractOne is the Go twin of Set.ExtractOne, and takes any length.
func ExtractOne[K keys.Key](dst, src []K, value K) int {
	last := len(dst) - 1
	for i := len(src) - 1; i >= 0; i-- {
		v := src[i]
		src[i] = value
		*raw.At(dst, last) = v
		last -= Bit(v != value)
	}
	return len(dst) - 1 - last
}

// Golden is a multiplier for Hash: 2^64 over the golden ratio.
const Golden = 0x9e3779b97f4a7c15

// Hash returns a key's home slot.
func Hash(key int64, multiplier uint64, shift int) int {
	return int(uint64(key) * multiplier >> (shift & 63))
}

func lookup[K keys.Key](counts []uint32, table, x, fresh []K, multiplier uint64, shift int) (done, added int) {
	for ; ; added++ {
		done += countKnown(counts, table, x[done:], multiplier, shift)
		if done == len(x) {
			return done, added
		}
		key := x[done]
		slot := Hash(int64(key), multiplier, shift)
		slot ^= Bit(table[slot] != 0)
		if added == len(fresh) || slot < 2 || table[slot] != 0 {
			return done, added
		}
		table[slot], fresh[added] = key, key
	}
}

// countKnown counts the keys of x up to the first that is not in the table, and returns how many that was.
// It is not inlined, so that its loop has the registers to itself.
//
//go:noinline
func countKnown[K keys.Key](counts []uint32, table, x []K, multiplier uint64, shift int) int {
	for i, key := range x {
		slot := Hash(int64(key), multiplier, shift)
		if *raw.At(table, slot) != key {
			slot ^= 1
			if table[slot] != key {
				return i
			}
		}
		*raw.At(counts, 2*slot)++
	}
	return len(x)
}
