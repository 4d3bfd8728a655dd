package sortkey

import (
	"bytes"
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
)

// A record has its key at an odd offset among pointers.
type record[K any] struct {
	_   *int
	_   bool
	key K
	_   *int
}

func readerOf[E any](x []E, list *List[E]) *Reader {
	prefetch := kernel.NewRowSet(nil).Prefetch
	return &Reader{Table: Table{Keys: list.Keys, Records: &x, Memory: raw.Memory(x), Stride: raw.Size[E](), Prefetch: prefetch}}
}

// testValues checks every way to compare some values, as fields and as the results of a function, in both directions.
func testValues[K any](t *testing.T, compare func(a, b K) int, values ...K) {
	r := rand.New(rand.NewPCG(1, 2))
	x := make([]record[K], 300)
	for i := range x {
		x[i].key = values[r.IntN(len(values))]
	}
	// Part of the records is in order, so that whole blocks have the usual outcome.
	slices.SortFunc(x[:150], func(a, b record[K]) int { return compare(a.key, b.key) })
	for _, descending := range []bool{false, true} {
		want := func(a, b int) int {
			return cmp.Compare(compare(x[a].key, x[b].key), 0) * (1 - 2*kernel.Bit(descending))
		}
		checkList(t, x, Func(func(r record[K]) K { return r.key }, descending), want)
		checkList(t, x, Field("AscField", func(r *record[K]) *K { return &r.key }, descending), want)
	}
}

func checkList[E any](t *testing.T, x []E, list *List[E], want func(a, b int) int) {
	reader := readerOf(x, list)
	for a := range x {
		b := a * 7 % len(x)
		if cmp.Compare(reader.Compare(a, b, 0), 0) != want(a, b) || cmp.Compare(list.Compare(&x[a], &x[b], 0), 0) != want(a, b) {
			t.Fatalf("%T: wrong comparison of %v and %v", x, x[a], x[b])
		}
	}
	for start := 0; start+BlockRows < len(x); start += 5 {
		for _, other := range []int{Next, start / 2, 0, 149} {
			c := Comparisons{Start: start, End: start + 1 + start*11%BlockRows, Other: other, Keys: len(list.Keys), TiesAreUsual: start%2 == 0}
			checkBlock(t, reader, c, want)
		}
	}
	if list.Keys[0].HasLimbs() && len(list.Keys) == 1 {
		checkRanks(t, reader, len(x), want)
	}
}

func checkBlock(t *testing.T, reader *Reader, c Comparisons, want func(a, b int) int) {
	o := reader.CompareBlock(c)
	if (o.Less|o.Greater)&^lowBits(c.End-c.Start) != 0 || o.Less&o.Greater != 0 {
		t.Fatalf("%+v: stray bits in %+v", c, o)
	}
	for i := range c.End - c.Start {
		other, usual := c.Other, 1
		if other == Next {
			other, usual = c.Start+i+1, -1
		}
		got, right := int(o.Greater>>i&1)-int(o.Less>>i&1), want(c.Start+i, other)
		if got != right && !(c.TiesAreUsual && right == 0 && got == usual) {
			t.Fatalf("%+v, %+v: comparison %d gave %d, want %d", reader.Keys[0].Encoding, c, i, got, right)
		}
	}
}

// checkRanks reads some rows that lie side by side and some that do not. Their limbs must have the order of the keys.
func checkRanks(t *testing.T, reader *Reader, n int, want func(a, b int) int) {
	const digit = 5 << 20
	var words []int64
	for row := 0; row < n; row += 1 + row/100 {
		words = append(words, digit|int64(row))
	}
	limbs, ranks := make([][]int64, len(words)), make([]int64, len(words))
	for limb, last := 0, false; !last; limb++ {
		last = reader.Ranks(0, limb, words, 1<<20-1, ranks)
		for i, rank := range ranks {
			limbs[i] = append(limbs[i], rank)
		}
	}
	for i := range words {
		j := i * 13 % len(words)
		if slices.Compare(limbs[i], limbs[j]) != want(int(words[i]-digit), int(words[j]-digit)) {
			t.Fatalf("%+v: the limbs %x and %x are in the wrong order", reader.Keys[0].Encoding, limbs[i], limbs[j])
		}
	}
}

func TestEveryKindOfKey(t *testing.T) {
	testValues(t, cmp.Compare[int8], math.MinInt8, -1, 0, math.MaxInt8)
	testValues(t, cmp.Compare[uint16], 0, 1, 1<<15, math.MaxUint16)
	testValues(t, cmp.Compare[int32], math.MinInt32, -1, 0, math.MaxInt32)
	testValues(t, cmp.Compare[int64], math.MinInt64, -1, 0, 1, math.MaxInt64)
	testValues(t, cmp.Compare[uint64], 0, 1, 1<<63, math.MaxUint64)
	testValues(t, func(a, b bool) int { return kernel.Bit(a) - kernel.Bit(b) }, false, true)

	floats := []float64{math.NaN(), -math.NaN(), math.Inf(-1), -1, math.Copysign(0, -1), 0, 1e-45, math.Inf(1)}
	var narrow []float32
	for _, v := range floats {
		narrow = append(narrow, float32(v))
	}
	testValues(t, cmp.Compare[float64], floats...)
	testValues(t, cmp.Compare[float32], narrow...)

	testValues(t, strings.Compare, "", "\x00", "a", "a\x00", "abcdefgh", "abcdefghi", "\xff")
	testValues(t, bytes.Compare, nil, []byte{}, []byte("a"), []byte("ab"), []byte("\xff"))
	testValues(t, func(a, b [6]byte) int { return bytes.Compare(a[:], b[:]) }, [6]byte{}, [6]byte{5: 1}, [6]byte{0xff})
	testValues(t, func(a, b [20]byte) int { return bytes.Compare(a[:], b[:]) }, [20]byte{}, [20]byte{19: 1}, [20]byte{9: 0x80}, [20]byte{0xff})

	times := []time.Time{{}, time.Unix(0, 0), time.Unix(0, 1), time.Unix(math.MinInt64, 0)}
	for _, edge := range []int64{-1 << 33, 1 << 33} {
		times = append(times, time.Unix(edge-1, 999_999_999), time.Unix(edge, 0), time.Unix(edge, 1), time.Unix(edge+1, 0))
	}
	testValues(t, time.Time.Compare, times...)
	testValues(t, time.Time.Compare, times[1:3]...)
}

// TestListOfKeys has many ties in the first key or few, so that later keys are read for whole blocks or for single rows.
func TestListOfKeys(t *testing.T) {
	type row struct {
		number, last int
		text         string
	}
	list := Field("AscField", func(r *row) *int { return &r.number }, false).
		Then(Appended(func(dst []byte, r row) []byte { return append(dst, r.text...) }, true)).
		Then(Compared(func(a, b row) int { return a.last%2 - b.last%2 })).
		Then(Func(func(r row) int { return r.last }, false))
	r := rand.New(rand.NewPCG(1, 2))
	for _, values := range []int{1, 2, 30} {
		x := make([]row, 300)
		for i := range x {
			x[i] = row{number: r.IntN(values), text: "ab"[:r.IntN(3)], last: r.IntN(4)}
		}
		checkList(t, x, list, func(a, b int) int {
			p, q := x[a], x[b]
			return cmp.Or(cmp.Compare(p.number, q.number), strings.Compare(q.text, p.text), p.last%2-q.last%2, cmp.Compare(p.last, q.last))
		})
	}
}

func TestKeyBufferKeepsEarlierKeys(t *testing.T) {
	var b keyBuffer
	fill := func() (kept []string) {
		for i := range 200 {
			key := append(b.spare(), strings.Repeat(string(rune('a'+i%26)), i)...)
			if i%3 == 0 { // A function may also return other memory.
				key = slices.Clone(key)
			}
			kept = append(kept, b.keep(key))
		}
		return kept
	}
	for i, key := range fill() {
		if key != strings.Repeat(string(rune('a'+i%26)), i) {
			t.Fatalf("key %d is %q", i, key)
		}
	}
	total, first := len(b.bytes), &b.bytes[0]
	b.reset()
	fill()
	if &b.bytes[0] != first || cap(b.bytes) > 2*total {
		t.Errorf("the second use grew the buffer, or it has %d bytes for %d", cap(b.bytes), total)
	}

	b.keep(make([]byte, MaxPooledBytes))
	b.reset()
	if cap(b.bytes) > 0 {
		t.Errorf("%d bytes are kept", cap(b.bytes))
	}
}

func TestFieldMustLieWhollyInsideTheRecord(t *testing.T) {
	for offset, inside := range map[uintptr]bool{0: true, 16: true, 17: false, 24: false, ^uintptr(0): false} {
		_, panicked := try(func() uintptr { return checkedOffset("AscField", 24, 8, func() uintptr { return offset }) })
		if (panicked == nil) != inside {
			t.Errorf("offset %d: panicked with %v", offset, panicked)
		}
	}
}

func TestPrefetchBlockStaysInTheTable(t *testing.T) {
	const stride, rows = 80, BlockRows + 10
	var covered int
	r := Reader{Table: Table{Memory: make([]byte, stride*rows), Stride: stride}}
	r.Prefetch = func(x []byte, size int, indices []int64) {
		covered = size * len(indices)
		if covered == 0 || covered > len(x) || indices[len(indices)-1] != int64(len(indices)-1) {
			t.Errorf("the indices %v of the size %d do not suit %d bytes", indices, size, len(x))
		}
	}
	for start, want := range map[int]int{0: BlockRows * stride, rows - 4: 4 * stride, rows: 0} {
		covered = 0
		r.PrefetchBlock(start)
		if covered != want {
			t.Errorf("from row %d, %d bytes are fetched, want %d", start, covered, want)
		}
	}
}
