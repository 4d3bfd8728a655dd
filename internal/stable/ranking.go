package stable

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/scan"
)

// A ranking orders numbers, seen as integers of their width, as cmp.Compare does.
type ranking[K keys.Key] struct {
	k         *kernel.Set[K]
	codec     keys.Codec[K] // a finer order: it tells zeros and NaNs apart
	sortWords func([]int64)
	prefetch  prefetcher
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
func (r *ranking[K]) rises(x []K) bool { return r.follows(x, r.codec) }
func (r *ranking[K]) falls(x []K) bool { return r.follows(x, r.codec.Reversed()) }

func (r *ranking[K]) follows(x []K, c keys.Codec[K]) bool {
	// The scan may stop at zeros or NaNs that tie.
	for i := scan.Ascending(r.k, x, c); i < len(x); i++ {
		if rank(x[i], c.Float(), c.Flip) < rank(x[i-1], c.Float(), c.Flip) {
			return false
		}
	}
	return true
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
	float, flip := r.codec.Float(), r.codec.Flip
	// Signed bounds hold for unsigned numbers too, if those agree in their top bit.
	lo, hi, varying := scan.Bounds(r.k, x)
	if float || varying < 0 && flip != 0 && flip != -1 {
		for i := range words {
			words[i] = int64(i)
		}
		r.reorder(words, x)
		return
	}
	p := newPacking(int64(min(lo^flip, hi^flip)), int64(max(lo^flip, hi^flip)), int64(varying), int64(len(x)-1))
	for i, v := range x[:len(words)] {
		words[i] = p.pack(int64(v^flip), int64(i))
	}
	r.sortPacked(words, x, p)
}

// reorder sorts ascending indices into x by their numbers.
func (r *ranking[K]) reorder(words []int64, x []K) {
	float, flip := r.codec.Float(), r.codec.Flip
	first := rank(x[words[0]], float, flip)
	lo, hi, varying := first, first, int64(0)
	for _, index := range words {
		v := rank(x[index], float, flip)
		lo, hi, varying = min(lo, v), max(hi, v), varying|(v^first)
	}
	if lo == hi {
		return
	}
	p := newPacking(lo, hi, varying, words[len(words)-1])
	for i, index := range words {
		words[i] = p.pack(rank(x[index], float, flip), index)
	}
	r.sortPacked(words, x, p)
}

// A packing puts above an index as many as fit of the leading bits in which
// some ranks differ. When such words are sorted, the index breaks ties.
type packing struct {
	lo, keyMask, indexMask int64
	turn                   int  // the rotation that brings those bits into place
	whole                  bool // no bit that differs is dropped
}

func newPacking(lo, hi, varying, lastIndex int64) packing {
	shared, indexBits := bits.TrailingZeros64(uint64(varying))&63, bits.Len64(uint64(lastIndex))
	top := bits.Len64(uint64(hi - lo))
	drop := max(top+indexBits-63, shared)
	return packing{lo, (1<<max(top-drop, 0) - 1) << indexBits, 1<<indexBits - 1, indexBits - drop, drop == shared}
}

func (p *packing) pack(rank, index int64) int64 {
	return int64(bits.RotateLeft64(uint64(rank-p.lo), p.turn))&p.keyMask | index
}

// sortPacked sorts words and leaves their indices. Runs that tie in the bits
// packed go round again, with fewer bits left to differ in.
func (r *ranking[K]) sortPacked(words []int64, x []K, p packing) {
	r.sortWords(words)
	indexMask := p.indexMask
	for start := 0; start < len(words); {
		if start += unpack(words[start:], indexMask, p.whole); start == len(words) {
			return
		}
		lead, end := words[start]|indexMask, start
		for ; end < len(words) && words[end] <= lead; end++ {
			words[end] &= indexMask
		}
		r.reorder(words[start:end], x)
		start = end
	}
}

// unpack strips words to their indices, up to the first that ties with the next
// unless whole is set. It returns how many it stripped.
func unpack(words []int64, indexMask int64, whole bool) int {
	i := 0
	for ; i+4 < len(words); i += 4 {
		w := (*[5]int64)(words[i : i+5])
		a, b, c, d := w[0], w[1], w[2], w[3]
		if !whole && (a^b <= indexMask || b^c <= indexMask || c^d <= indexMask || d^w[4] <= indexMask) {
			break
		}
		w[0], w[1], w[2], w[3] = a&indexMask, b&indexMask, c&indexMask, d&indexMask
	}
	for ; i < len(words); i++ {
		if !whole && i+1 < len(words) && words[i]^words[i+1] <= indexMask {
			break
		}
		words[i] &= indexMask
	}
	return i
}
