package records

import (
	"math"
	"slices"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

const (
	// Up to one record in topKShare, filtering for the first few beats ordering them all.
	topKShare = 16
	// The filter reads the ranks of topKBlock records at a time, and finds at least as many candidates
	// between two sorts.
	topKBlock = 128
)

// sortTopK puts the first k records of x in place, with memory in proportion to k.
//
// It keeps the best k rows so far, and reads on for candidates that beat the last of them. Each time
// it has found enough, it sorts them all and keeps the best k again.
func sortTopK[E any](e *refine.Engine, x []E, fields []Field, k int) {
	room := k + max(k, topKBlock)
	found, words, ranks, rows := borrow[E](room), borrow[int64](room), borrow[int64](room), borrow[int](room)
	defer found.release()
	defer words.release()
	defer ranks.release()
	defer rows.release()
	// The candidates are copied, so that their sorts stay in the cache and need few bits for a row.
	t := table{base: unsafe.Pointer(&found.s[0]), stride: raw.Size[E](), fields: fields, ranks: ranks.s}
	if hasText(fields) {
		texts := borrow[string](room)
		defer texts.release()
		t.texts = texts.s
	}
	all := filter{e.Kernels, table{base: unsafe.Pointer(&x[0]), stride: t.stride, fields: fields}, len(x)}
	n := min(room, len(x))
	scan.MoveUp(found.s, x[:n])
	for i := range n {
		rows.s[i] = i
	}
	for next := n; ; {
		order := words.s[:n]
		t.sort(e, order, &plan.Goal{End: k}, 1)
		// The best k are fetched anew, which is quicker than swapping them into place.
		for i, candidate := range order[:k] {
			order[i] = int64(rows.s[candidate])
		}
		for i, row := range order[:k] {
			rows.s[i], found.s[i] = int(row), x[row]
		}
		if next == len(x) {
			break
		}
		n, next = all.candidates(rows.s[k:], next, t.at(k-1))
		n += k
		for i := k; i < n; i++ {
			found.s[i] = x[rows.s[i]]
		}
	}

	// The records at the front that were not chosen go to the places of those that come from further on.
	chosen := words.s[:k]
	clear(chosen)
	for _, row := range rows.s[:k] {
		if row < k {
			chosen[row] = 1
		}
	}
	front := 0
	for _, row := range rows.s[:k] {
		if row >= k {
			front += slices.Index(chosen[front:], 0)
			x[row], front = x[front], front+1
		}
	}
	scan.MoveUp(x, found.s[:k])
}

// A filter looks through n records.
type filter struct {
	kernels *kernel.Set[int64]
	table
	n int
}

// candidates fills rows with those from next on that come before the record at last. It returns how
// many it found, and where to go on.
func (f *filter) candidates(rows []int, next int, last unsafe.Pointer) (found, end int) {
	var room [topKBlock]int64
	var places [topKBlock]uint8
	ranks, first := raw.Hide(room[:]), &f.fields[0]
	first.ranks(f.kernels, last, nil, 0, 0, ranks[:1])
	// Records that have the limit for a rank are compared by the later fields. Without any, they tie and lose.
	limit, later := ranks[0], f.fields[kernel.Bit(first.isNumber()):]
	most := limit - int64(kernel.Bit(len(later) == 0 && limit > math.MinInt64))
	for ; next < f.n; next += topKBlock {
		ranks = ranks[:min(topKBlock, f.n-next)]
		first.ranks(f.kernels, f.at(next), nil, 0, 0, ranks)
		from := 0
		if most < math.MaxInt64 {
			from = scan.Below(f.kernels, ranks, most+1, keys.Codec[int64]{})
		}
		for _, i := range atMost(&places, ranks, from, most) {
			if row := next + int(i); ranks[i] < limit || Compare(later, f.at(row), last) < 0 {
				if rows[found], found = row, found+1; found == len(rows) {
					return found, row + 1
				}
			}
		}
	}
	return found, f.n
}

// atMost returns the places, from one on, of the ranks that are at most limit. It takes no branch on them.
func atMost(places *[topKBlock]uint8, ranks []int64, from int, limit int64) []uint8 {
	n := 0
	for i := from; i < len(ranks); i++ {
		places[n&(topKBlock-1)] = uint8(i)
		n += kernel.Bit(ranks[i] <= limit)
	}
	return places[:n]
}
