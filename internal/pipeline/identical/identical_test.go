package identical

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// copies returns n elements of a size, which are copies of some values. Those differ only at one offset.
func copies(r *rand.Rand, n, size, values, offset int) Elements {
	memory := make([]byte, n*size)
	for i := range n {
		memory[i*size+offset] = byte(r.IntN(values))
	}
	return Elements{Memory: memory, Size: size, Len: n}
}

func (e *Elements) element(row int) []byte { return e.Memory[row*e.Size:][:e.Size] }

func TestFind(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	const n = 2000
	for _, size := range []int{8, 12, 16, 20, 24, 64} {
		for offset := range size {
			values := []int{1, 2, 40, MaxGroups, MaxGroups + 30}[r.IntN(5)]
			e := copies(r, n, size, values, offset)
			if offset%2 == 1 {
				for row := 0; row < n; row += 1 + r.IntN(2) {
					e.Rows = append(e.Rows, int64(row))
				}
				e.Len = len(e.Rows)
			}
			var g Groups
			numbers := make([]uint8, e.Len)
			if ok := g.Find(&e, numbers); ok != (values <= MaxGroups) || ok && g.Len != values {
				t.Fatalf("size %d, offset %d: found %v, with %d groups of %d", size, offset, ok, g.Len, values)
			}
			if e.AllSame() != (values == 1) {
				t.Fatalf("size %d, offset %d: AllSame is wrong for %d values", size, offset, values)
			}
			if values <= MaxGroups {
				checkGroups(t, &e, &g, numbers)
			}
		}
	}
}

func checkGroups(t *testing.T, e *Elements, g *Groups, numbers []uint8) {
	var counts [MaxGroups]int
	for i, group := range numbers {
		counts[group]++
		if !bytes.Equal(e.element(e.offset(i)/e.Size), e.element(g.Row(group))) {
			t.Fatalf("size %d: element %d is in the wrong group", e.Size, i)
		}
	}
	compare := func(a, b int) int { return bytes.Compare(e.element(a), e.element(b)) }
	order := g.InOrder(compare)
	inOrder := slices.IsSortedFunc(order[:g.Len], func(a, b uint8) int { return compare(g.Row(a), g.Row(b)) })
	if counts != g.Count || !inOrder || len(slices.Compact(order[:g.Len])) != g.Len {
		t.Fatalf("size %d: wrong counts or order", e.Size)
	}
}

func TestAllSameSeesAnyOneElement(t *testing.T) {
	for row := range 9 {
		e := Elements{Memory: make([]byte, 9*16), Size: 16, Len: 9}
		e.Memory[16*row] = 1
		if e.AllSame() {
			t.Errorf("element %d was missed", row)
		}
	}
}

func TestSeemFew(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{100, 5000} {
		few, many := copies(r, n, 16, 8, 0), copies(r, n, 16, 1, 0)
		for i := range many.Memory {
			many.Memory[i] = byte(r.Uint32())
		}
		if !few.SeemFew() || many.SeemFew() {
			t.Errorf("n=%d: 8 values seem few: %v; random ones: %v", n, few.SeemFew(), many.SeemFew())
		}
	}
}
