package counting

import (
	"slices"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// A Roll is the counts of so many Values, the integers from Least upwards.
type Roll[K keys.Key] struct {
	Least  K
	Values int
	counts [kernel.MaxRange]uint32
}

// ExtractRange counts the elements of x that the roll has a place for. It moves the others to the
// front, and returns their number. len(x) fits a count.
func (r *Roll[K]) ExtractRange(k *kernel.Set[K], x []K) (left int) {
	counts := raw.Hide(r.counts[:r.Values])
	for part := range slices.Chunk(x, tuning.Chunk) {
		if rest := x[left:][:len(part)]; len(part) < kernel.MinVectorKeys {
			left += kernel.ExtractRange(counts, rest, part, r.Least)
		} else {
			left += k.ExtractRange(counts, rest, part, r.Least)
		}
		kernel.Checkpoint()
	}
	return left
}

// Insert writes the counted elements back among x[:left], which is in the order of c. Their
// keys must not wrap around.
func (r *Roll[K]) Insert(k *kernel.Set[K], x []K, left int, c keys.Codec[K]) {
	first, step, counts := r.Least, K(1), raw.Hide(r.counts[:r.Values])
	if c.Descends() {
		first, step = first+K(r.Values-1), -1
		slices.Reverse(counts)
	}
	if key := c.Encode(first); left > 0 && c.Encode(x[left-1]) > key {
		n := 0
		if c.Encode(x[0]) < key {
			n = scan.Rank(x[:left], key, c)
		}
		end := len(x) - (left - n)
		scan.MoveUp(x[end:], x[n:left])
		x, left = x[:end], n
	}
	fill(k, x[left:], first, step, counts)
}
