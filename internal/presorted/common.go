package presorted

import (
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// A Poll is what a few elements say about a slice that may hold little but one value.
type Poll[K keys.Key] struct {
	Common K
	Mostly bool // over half of the slice seems to be Common
	Other  K    // what all the rest seem to be; Common if they differ or there are none
}

// TakePoll asks x, which has at least 16 elements. A rare value would go unseen, so
// descent is the index of an element that differs from the one before, or 0.
func TakePoll[K keys.Key](x []K, descent int) Poll[K] {
	const picks = 8
	stride := len(x) / picks
	a, b, c := *raw.At(x, stride), *raw.At(x, 4*stride), *raw.At(x, 7*stride)
	common, same := a&b|a&c|b&c, 0
	var some, all K = 0, -1 // the bits in which some, and all, of the others differ from it
	for i := stride / 2; i < picks*stride; i += stride {
		d := *raw.At(x, i) ^ common
		equal := kernel.Bit(d == 0)
		same, some, all = same+equal, some|d, all&(d|K(-equal))
	}
	long := len(x) >= tuning.MinFlags
	if long && descent > 0 {
		d := x[descent] ^ x[descent-1]
		some, all = some|d, all&d
	}
	if len(x) >= tuning.LargeSampleFrom && some != all && same < picks-1 {
		common, mostly := majority(x)
		return Poll[K]{common, mostly, common}
	}
	two := kernel.Bit(some == all) & (kernel.Bit(same < picks-1) | kernel.Bit(long))
	return Poll[K]{common, 2*same > picks, common ^ some&K(-two)}
}

// majority returns the value that over half of a large sample has, if there is one, by
// Boyer and Moore's vote.
func majority[K keys.Key](x []K) (value K, ok bool) {
	var picks [tuning.LargeSample]K
	sample.Pick(picks[:], x)
	lead := 0
	for _, v := range picks[:] {
		value ^= (value ^ v) & K(-kernel.Bit(lead == 0))
		lead += 2*kernel.Bit(v == value) - 1
	}
	return value, 2*int(kernel.Copies(picks[:], value)) > len(picks)
}

// Surround finishes a slice whose last n elements are in order and whose others
// are all value.
func Surround[K keys.Key](k *kernel.Set[K], x []K, n int, value K, c keys.Codec[K]) {
	others, key := x[len(x)-n:], c.Encode(value)
	if n <= tuning.FewSwaps || c.Encode(others[tuning.FewSwaps]) > key {
		for i := 0; i < n && c.Encode(others[i]) < key; i++ {
			others[i], x[i] = value, others[i]
		}
		return
	}
	below := sort.Search(n, func(i int) bool { return c.Encode(others[i]) >= key })
	scan.MoveDown(x, others[:below])
	left := x[max(below, len(x)-n) : len(x)-n+below]
	scan.Fill(k, left, len(left), value)
}
