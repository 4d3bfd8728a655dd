package refine

import (
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

var engine = Engine{Words: kernel.New[int64](tier.Available()), Rows: kernel.NewRowSet(tier.Available())}

// A table has keys of one byte each, and takes each for a digit.
type table struct {
	rows []string
	// digits counts the rows whose digits were taken, and deepest is the most calls that were on a stack.
	digits, deepest atomic.Int64
}

func (tb *table) sorter(words []int64) *Driver {
	rowBits := RowBits(len(words))
	return &Driver{
		Words: words, RowBits: rowBits, Keys: len(tb.rows[0]), MaxInserted: 3,
		SortByDigit: func(start, end int, at Cursor) Digit {
			tb.digits.Add(int64(end - start))
			tb.deepest.Store(max(tb.deepest.Load(), int64(runtime.Callers(0, make([]uintptr, 200)))))
			for i, row := range words[start:end] {
				words[start+i] = int64(tb.rows[row][at.Key])<<rowBits | row
			}
			slices.Sort(words[start:end])
			return Digit{Cursor: Cursor{Key: at.Key + 1}}
		},
		Insert: func(start, end int, at Cursor) {
			slices.SortStableFunc(words[start:end], func(a, b int64) int { return strings.Compare(tb.rows[a][at.Key:], tb.rows[b][at.Key:]) })
		},
	}
}

func numbered(n int) []int64 {
	words := make([]int64, n)
	Number(words)
	return words
}

func stableOrder(rows []string) []int64 {
	return slices.SortedStableFunc(slices.Values(numbered(len(rows))), func(a, b int64) int { return strings.Compare(rows[a], rows[b]) })
}

func randomTable(n, keys, values int) *table {
	r, tb := rand.New(rand.NewPCG(1, 2)), new(table)
	for range n {
		row := make([]byte, keys)
		for i := range row {
			row[i] = byte(r.IntN(values))
		}
		tb.rows = append(tb.rows, string(row))
	}
	return tb
}

// TestDepthIsBounded has rows of which each digit sets only one apart.
func TestDepthIsBounded(t *testing.T) {
	const n = 300
	tb, words := new(table), numbered(n)
	for i := range n {
		tb.rows = append(tb.rows, strings.Repeat("a", i)+strings.Repeat("b", n-i))
	}
	tb.sorter(words).Sort(0, n, Cursor{})
	if !slices.Equal(words, stableOrder(tb.rows)) || tb.deepest.Load() > int64(10+bits.Len(n)) {
		t.Errorf("wrong order, or %d calls deep", tb.deepest.Load())
	}
}

func TestGoalPrunes(t *testing.T) {
	const n = 5000
	tb, words := randomTable(n, 6, 4), numbered(n)
	s := tb.sorter(words)
	s.Goal = &plan.Goal{Start: 100, End: 110}
	s.Sort(0, n, Cursor{})
	if !slices.Equal(words[100:110], stableOrder(tb.rows)[100:110]) || tb.digits.Load() > 3*n/2 {
		t.Errorf("wrong order, or %d digits taken", tb.digits.Load())
	}
	slices.Sort(words)
	if !slices.Equal(words, numbered(n)) {
		t.Error("the words are no longer the row numbers")
	}
}

// TestSortParallel has ties across the middle of the words, and groups that are long enough to be shared again.
func TestSortParallel(t *testing.T) {
	for _, values := range []int{1, 3} {
		tb := randomTable(3*team.Grain, 3, values)
		for i := 0; i < len(tb.rows); i += 5 {
			tb.rows[i] = "\x00" + string([]byte{byte(i >> 8 & 1), byte(i % 7)})
		}
		words := numbered(len(tb.rows))
		tb.sorter(words).SortParallel([]*Driver{tb.sorter(words), tb.sorter(words)})
		if !slices.Equal(words, stableOrder(tb.rows)) {
			t.Errorf("%d values: wrong order", values)
		}
	}
}

func TestPackingKeepsOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, name := range pattern.All {
		ranks := slices.Sorted(slices.Values(pattern.Make[int64](name, 2+r.IntN(100), 1)))
		cut, room := 1+r.IntN(len(ranks)-1), 1+r.IntN(56)
		bounds := BoundsOf(&engine, ranks[:cut]).Join(BoundsOf(&engine, ranks[cut:]))
		if whole := BoundsOf(&engine, ranks); bounds != whole {
			t.Errorf("%s: joined bounds %+v, want %+v", name, bounds, whole)
		}

		const rowBits = 7
		p, words := NewPacking(bounds, room), numbered(len(ranks))
		p.Append(&engine, words, ranks, rowBits)
		for i := 1; i < len(words); i++ {
			tie := words[i]>>rowBits == words[i-1]>>rowBits
			if words[i] < words[i-1] || int(words[i])%(1<<rowBits) != i || words[i]>>rowBits>>room != 0 || p.Whole && tie && ranks[i] != ranks[i-1] {
				t.Fatalf("%s, room %d: %x and %x gave %x and %x", name, room, ranks[i-1], ranks[i], words[i-1], words[i])
			}
		}
	}
}

func TestText(t *testing.T) {
	for _, name := range pattern.Texts {
		for _, descending := range []bool{false, true} {
			x := pattern.MakeText(name, 500, 1)
			text, words := Text{Memory: raw.Memory(x), Stride: raw.Size[string](), Descending: descending}, numbered(len(x))
			s := Driver{Words: words, RowBits: RowBits(len(x)), Keys: 1, MaxInserted: MaxInsertedTexts}
			s.Insert = func(start, end int, at Cursor) { text.Insert(words[start:end], at.Depth) }
			s.SortByDigit = func(start, end int, at Cursor) Digit {
				d, pivot := text.NextDigit(words[start:end], at, s.RowBits)
				if !d.Absent {
					text.Digits(&engine, words[start:end], pivot, &d, s.RowBits)
					slices.Sort(words[start:end])
				}
				return d
			}
			s.Sort(0, len(x), Cursor{})
			want := slices.SortedStableFunc(slices.Values(numbered(len(x))), func(a, b int64) int {
				return strings.Compare(x[a], x[b]) * (1 - 2*kernel.Bit(descending))
			})
			if !slices.Equal(words, want) {
				t.Errorf("%s, descending %v: wrong order", name, descending)
			}
		}
	}
}
