package presorted

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tuning"
)

// A Poll is what a few elements say about a slice that may hold little but one value.
type Poll[K keys.Key] struct {
	Common K
	Mostly bool // three quarters of them are Common
	Other  K    // what all the rest are; Common if they differ or there are none
}

// TakePoll asks x, which has at least 16 elements. A rare value would go unseen, so
// descent is the index of an element that differs from the one before, or 0.
func TakePoll[K keys.Key](x []K, descent int) Poll[K] {
	stride := len(x) / 8
	a, b, c := *raw.At(x, stride), *raw.At(x, 4*stride), *raw.At(x, 7*stride)
	common := a&b | a&c | b&c
	var some, all K = 0, -1 // the bits in which some, and all, of the others differ from it
	same := 0
	for i := stride / 2; i < 8*stride; i += stride {
		d := *raw.At(x, i) ^ common
		equal := kernel.Bit(d == 0)
		same, some, all = same+equal, some|d, all&(d|K(-equal))
	}
	if len(x) >= tuning.MinFlags && descent > 0 {
		d := x[descent] ^ x[descent-1]
		some, all = some|d, all&d
	}
	two := kernel.Bit(some == all) & (kernel.Bit(same < 7) | kernel.Bit(len(x) >= tuning.MinFlags))
	return Poll[K]{common, same >= 6, common ^ some&K(-two)}
}

// Surround finishes a slice whose last n elements are in order and whose others
// are all value.
func Surround[K keys.Key](x []K, n int, value K, c keys.Codec[K]) {
	others, key := x[len(x)-n:], c.Encode(value)
	for i, v := range others {
		if c.Encode(v) > key {
			break
		}
		others[i], x[i] = value, v
	}
}
