package records

import (
	"math/bits"

	"github.com/bsort/bsort/internal/pipeline/sortkey"
)

const (
	// Up to one row in topKShare, filtering for the first few beats ordering them all.
	topKShare = 16
	// minFiltered is the fewest rows that are worth a filter.
	minFiltered = 257
	// minBatch is the fewest new candidates that are worth sorting them all, to find a better limit.
	minBatch = 32
	// The rows are visited in up to 1<<maxChunkBits chunks, each of at least minChunk rows.
	maxChunkBits, minChunk = 5, 4 * sortkey.BlockRows
)

// filtersTopK reports whether the first k of n rows are found by topKCandidates.
func filtersTopK(n, k int) bool { return n >= minFiltered && k <= n/topKShare }

// rowsToOrder returns the most rows that are ever ordered at once, in a search for the first k of n.
func rowsToOrder(n, k int) int {
	if filtersTopK(n, k) {
		return k + max(k, minBatch) + sortkey.BlockRows
	}
	return n
}

// A topK is a search for the k rows that come first.
type topK struct {
	*sorter
	k int
	// candidates holds every row that was visited and may be among them.
	candidates []int64
	// limit is a row that at least k candidates do not come after.
	limit int
}

// topKCandidates returns some ascending rows, among which are the first k of n. Its memory is in proportion to k.
//
// It compares each row with a limit, and keeps those that come before it.
// Whenever it has kept enough, it sorts them, drops all but k, and takes the last of those for the new limit.
//
// If rows were visited in order, input that runs the other way would make every one a candidate.
// So both ends come first, which settles input in either direction, and then chunks from all over.
func (s *sorter) topKCandidates(n, k int) []int64 {
	room := rowsToOrder(n, k)
	s.useRows(room) // This sizes the buffer once, for all the rounds.
	t := topK{sorter: s, k: k, candidates: resize(&s.numbers, room)[:k]}
	for row := range t.candidates {
		t.candidates[row] = int64(row)
		if row > 0 && s.reader.Compare(row, t.limit, 0) >= 0 {
			t.limit = row
		}
	}
	tail := n - max(k, sortkey.BlockRows)
	t.visit(tail, n)

	chunkBits := min(bits.Len(uint(n/minChunk))-1, maxChunkBits)
	chunk := ((tail-k)>>chunkBits/sortkey.BlockRows + 1) * sortkey.BlockRows
	for i := range 1 << chunkBits {
		start := k + chunk*int(bits.Reverse8(uint8(i))>>(8-chunkBits))
		t.visit(start, min(start+chunk, tail))
	}
	s.engine.Sort(t.candidates, 1)
	return t.candidates
}

// visit adds to the candidates the rows from start to end that come before the limit.
func (t *topK) visit(start, end int) {
	for ; start < end; start += sortkey.BlockRows {
		n := min(end-start, sortkey.BlockRows)
		// The limit was visited earlier, so it precedes or follows the whole block. The earlier row wins a tie.
		winsTies := start < t.limit
		outcomes := t.reader.CompareBlock(sortkey.Comparisons{
			Start: start, End: start + n, Other: t.limit, Keys: t.refiner.Keys, TiesAreUsual: !winsTies,
		})
		before := outcomes.Less
		if winsTies {
			before |= outcomes.Ties(n)
		}
		for ; before != 0; before &= before - 1 {
			t.candidates = append(t.candidates, int64(start+bits.TrailingZeros64(before)))
		}
		if len(t.candidates) >= t.k+max(t.k, minBatch) {
			t.prune()
		}
	}
}

// prune keeps the first k candidates, and makes the last of them the limit.
func (t *topK) prune() {
	t.engine.Sort(t.candidates, 1)
	t.reader.Subset = t.candidates
	best := t.numberRows(len(t.candidates))[:t.k]
	t.refineUpTo(t.k-1, t.k)
	t.reader.Subset = nil
	t.reader.DropAppendedKeys()

	for i, row := range best {
		best[i] = t.candidates[row]
	}
	t.candidates = t.candidates[:copy(t.candidates, best)]
	t.limit = int(best[t.k-1])
}
