package records

import (
	"math"
	"unsafe"

	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
)

const (
	// maxInserted records are quicker to sort by insertion than by packed words.
	maxInserted = 12
	// Up to maxOnStack records need no memory but the stack's. Clearing room for that many would double
	// the time of a sort of fewOnStack.
	fewOnStack, maxOnStack = 32, 256
)

// Sort sorts x stably by a list of fields that is not empty, or at least the first k places of x.
//
// Escape analysis is not shown that the fields' functions are given the records. The caller must see
// to it that whatever those point to is on the heap.
func Sort[E any](e *refine.Engine, x []E, fields []Field, k int) {
	x = raw.Hide(x)
	t := table{base: unsafe.Pointer(unsafe.SliceData(x)), stride: raw.Size[E](), fields: fields}
	switch {
	case len(x) <= maxInserted:
		insertRecords(e, x, fields)
	case len(x) > maxOnStack && k <= len(x)/topKShare:
		sortTopK(e, x, fields, k)
	case len(fields) == 1 && fields[0].isNumber():
		withWords(len(x), func(ranks []int64) {
			fields[0].ranks(e.Kernels, t.base, nil, 0, 0, ranks)
			sortPairs(ranking[int64]{Engine: e, k: e.Kernels}, ranks, x, false)
		})
	default:
		t.withOrder(e, len(x), k, func(words []int64) { move(e, x, words, 1) })
	}
}

// SortParallel is Sort of all of x on several goroutines.
func SortParallel[E any](e *refine.Engine, x []E, fields []Field, workers int) {
	t := &table{base: unsafe.Pointer(unsafe.SliceData(x)), stride: raw.Size[E](), fields: fields}
	raw.Escape(t)
	t.withPooledOrder(e, len(x), nil, workers, func(words []int64) { move(e, x, words, workers) })
}

// insertRecords compares the ranks of the first field, and the records only where those tie.
func insertRecords[E any](e *refine.Engine, x []E, fields []Field) {
	var room [maxInserted]int64
	ranks, f := room[:len(x)], &fields[0]
	f.ranks(e.Kernels, unsafe.Pointer(unsafe.SliceData(x)), nil, 0, 0, raw.Hide(ranks))
	if f.isNumber() {
		fields = fields[1:]
	}
	for i := 1; i < len(x); i++ {
		for j := i; j > 0 && ranks[j-1] >= ranks[j]; j-- {
			if ranks[j-1] == ranks[j] && Compare(fields, unsafe.Pointer(&x[j-1]), unsafe.Pointer(&x[j])) <= 0 {
				break
			}
			x[j-1], x[j], ranks[j-1], ranks[j] = x[j], x[j-1], ranks[j], ranks[j-1]
		}
	}
}

// withOrder finds the order of n records, of which the first k places are wanted, and passes it to use.
func (t *table) withOrder(e *refine.Engine, n, k int, use func(words []int64)) {
	var goal *plan.Goal
	if k < n {
		goal = &plan.Goal{End: k}
	}
	run := func(room []int64, texts []string) {
		words := room[:n]
		t.ranks, t.texts = room[n:], texts
		t.sort(e, words, goal, 1)
		use(words)
	}
	switch text := hasText(t.fields); {
	case n > maxOnStack:
		t.withPooledOrder(e, n, goal, 1, use)
	case n > fewOnStack:
		withStackRoom[[2 * maxOnStack]int64, [maxOnStack]string](text, run)
	default:
		withStackRoom[[2 * fewOnStack]int64, [fewOnStack]string](text, run)
	}
}

// withStackRoom calls f with an array of words, and with one of strings if text is set.
//
//go:noinline
func withStackRoom[Words, Texts any](text bool, f func([]int64, []string)) {
	var words [1]Words
	if !text {
		f(raw.View[int64](raw.Hide(words[:])), nil)
		return
	}
	var texts [1]Texts
	f(raw.View[int64](raw.Hide(words[:])), raw.View[string](raw.Hide(texts[:])))
}

func (t *table) withPooledOrder(e *refine.Engine, n int, goal *plan.Goal, workers int, use func(words []int64)) {
	words, ranks := borrow[int64](n), borrow[int64](n)
	defer words.release()
	defer ranks.release()
	if t.ranks = ranks.s; hasText(t.fields) {
		texts := borrow[string](n)
		defer texts.release()
		t.texts = texts.s
	}
	t.sort(e, words.s, goal, workers)
	use(words.s)
}

// Permute makes x[i] what x[order[i]] was. If order, which is as long as x, is no permutation, it moves
// nothing and returns the place of an index that is out of range or repeated. Otherwise it returns -1.
func Permute[E any](e *refine.Engine, x []E, order []int) (bad int) {
	withWords(len(x), func(words []int64) {
		if bad = copyPermutation(words, order); bad < 0 {
			move(e, x, words, 1)
		}
	})
	return bad
}

// copyPermutation marks each index as seen in the sign bit of the word at that index.
func copyPermutation(words []int64, order []int) (bad int) {
	for i, index := range order {
		words[i] = int64(index)
		if uint(index) >= uint(len(words)) {
			return i
		}
	}
	for i := range words {
		seen := &words[words[i]&math.MaxInt64]
		if *seen < 0 {
			return i
		}
		*seen |= math.MinInt64
	}
	for i := range words {
		words[i] &= math.MaxInt64
	}
	return -1
}

// withWords calls f with n words, from the stack if they are few.
func withWords(n int, f func(words []int64)) {
	switch {
	case n <= fewOnStack:
		var room [fewOnStack]int64
		f(raw.Hide(room[:n]))
	case n <= maxOnStack/3:
		var room [maxOnStack / 3]int64
		f(raw.Hide(room[:n]))
	case n <= maxOnStack:
		var room [maxOnStack]int64
		f(raw.Hide(room[:n]))
	default:
		words := borrow[int64](n)
		defer words.release()
		f(words.s)
	}
}
