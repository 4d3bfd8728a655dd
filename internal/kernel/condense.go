package kernel

import (
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
)

func claim[K keys.Key](table, x []K, stride int, multiplier uint64, shift int) {
	for i := 0; i < len(x); i += stride {
		key := *raw.At(x, i)
		*raw.At(table, Hash(int64(key), multiplier, shift)) = key
	}
}

func condense[K keys.Key](counts []uint32, rest, x, table []K, multiplier uint64, shift int) (kept int) {
	for _, key := range x {
		slot := Hash(int64(key), multiplier, shift)
		held := Bit(*raw.At(table, slot) == key)
		*raw.At(counts, slot) += uint32(held)
		*raw.At(rest, kept), kept = key, kept+1-held
	}
	return kept
}

// Condensed returns the copies that Set.Expand writes of a key.
func Condensed[K keys.Key](key K, table []K, counts []uint32, multiplier uint64, shift int) int {
	slot := Hash(int64(key), multiplier, shift)
	return (int(counts[slot])-1)&-Bit(table[slot] == key) + 1
}

func expand[K keys.Key](dst, src, table []K, counts []uint32, multiplier uint64, shift int) (room, left int) {
	for room, left = len(dst), len(src); left > 0; left-- {
		key := src[left-1]
		stop := room - Condensed(key, table, counts, multiplier, shift)
		if stop < ExpandStep {
			break
		}
		for ; room > stop; room -= 4 {
			*raw.At(dst, room-1), *raw.At(dst, room-2), *raw.At(dst, room-3), *raw.At(dst, room-4) = key, key, key, key
		}
		room = stop
	}
	return room, left
}
