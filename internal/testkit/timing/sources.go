package timing

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"math/rand/v2"

	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// batchElements are long enough to time, and short enough to stay in the cache.
const batchElements = 1 << 15

// Lengths is a range of lengths for slices, which are spread evenly on a logarithmic scale.
type Lengths struct{ Least, Most int }

// Exactly returns the one length n.
func Exactly(n int) Lengths { return Lengths{Least: n, Most: n} }

func (l Lengths) String() string {
	if l.Least == l.Most {
		return fmt.Sprint(l.Least)
	}
	return fmt.Sprint(l.Least, "-", l.Most)
}

// Batches returns a Source.Batch of slices with such lengths, each of which fill overwrites.
func Batches[E any](l Lengths, fill func(r *rand.Rand, x []E)) func(*rand.Rand) ([]E, []int) {
	return BatchesUpTo(batchElements, l, fill)
}

// BatchesUpTo is Batches for elements that are slow to sort. A batch has at most the given number, unless it is one slice.
func BatchesUpTo[E any](elements int, l Lengths, fill func(r *rand.Rand, x []E)) func(*rand.Rand) ([]E, []int) {
	return func(r *rand.Rand) (batch []E, lengths []int) {
		for total := 0; total == 0 || total+l.Most <= min(elements, batchElements); {
			n := min(int(float64(l.Least)*math.Pow(float64(l.Most+1)/float64(l.Least), r.Float64())), l.Most)
			lengths, total = append(lengths, n), total+n
		}
		batch = make([]E, sum(lengths))
		rest := batch
		for _, n := range lengths {
			fill(r, rest[:n])
			rest = rest[n:]
		}
		return batch, lengths
	}
}

// Windows returns a fill that copies a stretch from a random place in a column, which is no shorter.
func Windows[E any](column []E) func(*rand.Rand, []E) {
	return func(r *rand.Rand, x []E) { copy(x, column[r.IntN(len(column)-len(x)+1):]) }
}

// Numbers returns the source of numbers that fill gives.
func Numbers[E pattern.Number](l Lengths, fill func(*rand.Rand, []E)) Source[E] {
	return Source[E]{Batch: Batches(l, fill), Compare: cmp.Compare[E], Digest: check.DigestOf[E]}
}

// Pattern returns the source of a pattern of numbers.
func Pattern[E pattern.Number](name string, l Lengths) Source[E] {
	return Numbers(l, func(r *rand.Rand, x []E) { pattern.Fill(x, name, r.Uint64()) })
}

// Values returns the source of any other elements that fill gives, in the order of compare.
func Values[E comparable](l Lengths, compare func(a, b E) int, fill func(*rand.Rand, []E)) Source[E] {
	seed := maphash.MakeSeed()
	return Source[E]{Batch: Batches(l, fill), Compare: compare, Digest: func(x []E) (sum check.Digest) {
		for _, v := range x {
			sum += check.Digest(maphash.Comparable(seed, v))
		}
		return sum
	}}
}
