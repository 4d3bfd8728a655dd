package records

import (
	"cmp"
	"math"
	"math/bits"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

// A ranking orders numbers, seen as integers of their width, as cmp.Compare does.
type ranking[K keys.Key] struct {
	*refine.Engine
	k     *kernel.Set[K]
	codec keys.Codec[K] // a finer order: it tells zeros and NaNs apart
}

func newRanking[K keys.Key](s *Sorter, k *kernel.Set[K], class keys.Class) ranking[K] {
	return ranking[K]{s.Engine, k, keys.NewCodec[K](class, s.Order)}
}

// rank maps a number to an integer with the same order and the same ties. The
// float and flip arguments are those of the codec.
func rank[K keys.Key](v K, float bool, flip K) int64 {
	if float {
		infinity, abs := int64(0x7ff)<<52, int64(v)&math.MaxInt64
		if unsafe.Sizeof(v) == 4 {
			infinity, abs = 0xff<<23, int64(v)&math.MaxInt32
		}
		sign := int64(v) >> 63
		if abs > infinity {
			abs, sign = infinity+1, -1
		}
		v = K((abs ^ sign) - sign)
	}
	return int64(v ^ flip)
}

// rises reports whether x is in order, and falls whether it is in the opposite one.
func (r *ranking[K]) rises(x []K) bool { return r.run(x, r.codec) == len(x) }
func (r *ranking[K]) falls(x []K) bool { return r.run(x, r.codec.Reversed()) == len(x) }

// run returns the length of the longest prefix of x whose ranks under c never fall.
func (r *ranking[K]) run(x []K, c keys.Codec[K]) int {
	// The scan may stop at zeros or NaNs that tie.
	i := scan.Ascending(r.k, x, c)
	for i < len(x) && rank(x[i], c.Float(), c.Flip) >= rank(x[i-1], c.Float(), c.Flip) {
		i += scan.Ascending(r.k, x[i:], c)
	}
	return i
}

// ties calls f for each run of two or more numbers that tie.
func (r *ranking[K]) ties(x []K, f func(start, end int)) {
	for start := r.firstTie(x); start < len(x); {
		end, float := start+2, r.codec.Float()
		for end < len(x) && rank(x[end], float, 0) == rank(x[start], float, 0) {
			end++
		}
		f(start, end)
		start = end + r.firstTie(x[end:])
	}
}

// firstTie returns the index of the first number that ties with the next, or len(x).
func (r *ranking[K]) firstTie(x []K) int {
	float, i := r.codec.Float(), 1
	for ; !float && i+8 <= len(x); i += 8 {
		if b := (*[9]K)(x[i-1:]); b[0] == b[1] || b[1] == b[2] || b[2] == b[3] || b[3] == b[4] ||
			b[4] == b[5] || b[5] == b[6] || b[6] == b[7] || b[7] == b[8] {
			break
		}
	}
	for ; i < len(x); i++ {
		if x[i] == x[i-1] || float && rank(x[i], true, 0) == rank(x[i-1], true, 0) {
			return i - 1
		}
	}
	return len(x)
}

// order fills words with the indices of x, in stable order.
func (r *ranking[K]) order(words []int64, x []K) {
	refine.Rows(words)
	r.reorder(words, x)
}

// reorder sorts ascending indices into x by their numbers.
func (r *ranking[K]) reorder(words []int64, x []K) {
	c := column[K]{*r, x}
	s := refine.Sorter{Engine: r.Engine, Source: raw.HidePointer(&c), Words: words, RowBits: bits.Len(uint(len(x) - 1))}
	raw.HidePointer(&s).Sort(0, len(words), refine.Cursor{})
}

// A column is the refine.Source for numbers. A cursor's Depth counts the bits that are done.
type column[K keys.Key] struct {
	ranking[K]
	x []K
}

// Pack takes the leading bits in which the numbers differ. Rows that tie in those go round again.
func (c *column[K]) Pack(s *refine.Sorter, start, end int, at refine.Cursor) refine.Digit {
	words, x, float, flip := s.Words[start:end], c.x, c.codec.Float(), c.codec.Flip
	p := refine.NewPacking(c.bounds(words), 63-s.RowBits, s.RowBits)
	if len(words) == len(x) && raw.Size[K]() == 8 && !float {
		p.Append(s.Engine, words, raw.View[int64](x), int64(flip))
	} else {
		for i, row := range words {
			words[i] = p.Digit(rank(x[row], float, flip)) | row
		}
	}
	// Only numbers that are being overwritten can have more than 64 bits that differ.
	return refine.Digit{Cursor: refine.Cursor{Depth: at.Depth + p.Bits}, Last: p.Whole || at.Depth+p.Bits >= 64}
}

func (c *column[K]) bounds(rows []int64) refine.Bounds {
	x, float, flip := c.x, c.codec.Float(), c.codec.Flip
	if len(rows) == len(x) && !float {
		// Signed bounds hold for unsigned numbers too, if those agree in their top bit.
		if lo, hi, varying := scan.Bounds(c.k, x); varying >= 0 || c.codec.Signed() {
			return refine.Bounds{Lo: int64(min(lo^flip, hi^flip)), Hi: int64(max(lo^flip, hi^flip)), Varying: int64(varying)}
		}
	}
	first := rank(x[rows[0]], float, flip)
	lo, hi, varying := first, first, int64(0)
	for _, row := range rows {
		v := rank(x[row], float, flip)
		lo, hi, varying = min(lo, v), max(hi, v), varying|(v^first)
	}
	return refine.Bounds{Lo: lo, Hi: hi, Varying: varying}
}

func (c *column[K]) Next(d *refine.Digit, _ int64) (refine.Cursor, bool) { return d.Cursor, true }

func (c *column[K]) Compare(a, b int, _ refine.Cursor) int {
	return cmp.Compare(rank(c.x[a], c.codec.Float(), c.codec.Flip), rank(c.x[b], c.codec.Float(), c.codec.Flip))
}
