package bsort

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// A row has a field of each kind of key. Its id is its first index.
type row struct {
	id    *int
	small int8
	wide  uint64
	ratio float32
	score float64
	name  string
	hash  [20]byte
	flag  bool
	at    time.Time
	embedded
}

type embedded struct{ tail []byte }

// makeRows gives each field a pattern of its own. Most have many ties.
func makeRows(n int, seed uint64) []row {
	r := rand.New(rand.NewPCG(seed, 1))
	pick := func() string { return pattern.All[r.IntN(len(pattern.All))] }
	small, wide := pattern.Make[int8](pick(), n, seed), pattern.Make[uint64](pick(), n, seed)
	ratio, score := pattern.Make[float32](pick(), n, seed), pattern.Make[float64](pick(), n, seed)
	names, seconds := pattern.MakeText(pattern.Texts[r.IntN(len(pattern.Texts))], n, seed), pattern.Make[int64](pick(), n, seed)
	now, shift, x := time.Now(), 4+r.IntN(60), make([]row, n)
	for i := range x {
		x[i] = row{id: &i, small: small[i], wide: wide[i], ratio: ratio[i], score: score[i], name: names[i], flag: r.IntN(2) == 0}
		x[i].at = time.Unix(seconds[i]>>shift, int64(r.IntN(3)*499_999_999))
		x[i].tail = []byte(names[i][max(len(names[i])-9, 0):])
		copy(x[i].hash[r.IntN(2)*12:], names[i])
		switch r.IntN(40) {
		case 0:
			x[i].at, x[i].score = x[i].at.In(time.FixedZone("", 3600)), math.NaN()
		case 1:
			x[i].at, x[i].score = now.Add(time.Duration(r.IntN(2))), math.Copysign(0, -1)
		case 2:
			x[i].at, x[i].score = []time.Time{{}, now.Round(0)}[seed%2], 0
		}
	}
	return x
}

// A rowKey is a key in both directions, and a comparison that is written without this package.
type rowKey struct {
	name    string
	order   [2]Order[row]
	compare func(a, b row) int
}

func funcKey[K Key](name string, key func(row) K, compare func(a, b K) int) rowKey {
	return rowKey{name, [2]Order[row]{Asc(key), Desc(key)}, func(a, b row) int { return compare(key(a), key(b)) }}
}

func fieldKey[K Key](name string, field func(*row) *K, compare func(a, b K) int) rowKey {
	return rowKey{name, [2]Order[row]{AscField(field), DescField(field)}, func(a, b row) int { return compare(*field(&a), *field(&b)) }}
}

func appendedKey(name string, key func([]byte, row) []byte) rowKey {
	return rowKey{name, [2]Order[row]{AscAppend(key), DescAppend(key)}, func(a, b row) int { return bytes.Compare(key(nil, a), key(nil, b)) }}
}

func compareOddness(a, b row) int     { return *a.id%2 - *b.id%2 }
func compareBools(a, b bool) int      { return kernel.Bit(a) - kernel.Bit(b) }
func compareTimes(a, b time.Time) int { return a.Round(0).Compare(b.Round(0)) }
func compareHashes(a, b [20]byte) int { return bytes.Compare(a[:], b[:]) }

var rowKeys = []rowKey{
	funcKey("small", func(r row) int8 { return r.small }, cmp.Compare),
	funcKey("16 bits", func(r row) uint16 { return uint16(r.wide >> 3) }, cmp.Compare),
	funcKey("remainder", func(r row) int32 { return int32(r.wide) % 5 }, cmp.Compare),
	funcKey("wide", func(r row) uint64 { return r.wide }, cmp.Compare),
	funcKey("duration", func(r row) time.Duration { return time.Duration(r.wide) }, cmp.Compare),
	funcKey("ratio", func(r row) celsius { return celsius(r.ratio) }, cmp.Compare),
	funcKey("score", func(r row) float64 { return r.score }, cmp.Compare),
	funcKey("name", func(r row) string { return r.name }, cmp.Compare),
	funcKey("bytes", func(r row) []byte { return []byte(r.name[len(r.name)/2:]) }, bytes.Compare),
	funcKey("hash", func(r row) [20]byte { return r.hash }, compareHashes),
	funcKey("short hash", func(r row) [6]byte { return [6]byte(r.hash[:]) }, func(a, b [6]byte) int { return bytes.Compare(a[:], b[:]) }),
	funcKey("flag", func(r row) bool { return r.flag }, compareBools),
	funcKey("time", func(r row) time.Time { return r.at }, compareTimes),
	{"oddness", [2]Order[row]{Order[row]{}.ThenFunc(compareOddness), Order[row]{}.ThenFunc(func(a, b row) int { return compareOddness(b, a) })}, compareOddness},

	fieldKey("small field", func(r *row) *int8 { return &r.small }, cmp.Compare),
	fieldKey("wide field", func(r *row) *uint64 { return &r.wide }, cmp.Compare),
	fieldKey("ratio field", func(r *row) *float32 { return &r.ratio }, cmp.Compare),
	fieldKey("score field", func(r *row) *float64 { return &r.score }, cmp.Compare),
	fieldKey("name field", func(r *row) *string { return &r.name }, cmp.Compare),
	fieldKey("embedded field", func(r *row) *[]byte { return &r.tail }, bytes.Compare),
	fieldKey("hash field", func(r *row) *[20]byte { return &r.hash }, compareHashes),
	fieldKey("element of an array", func(r *row) *byte { return &r.hash[13] }, cmp.Compare),
	fieldKey("flag field", func(r *row) *bool { return &r.flag }, compareBools),
	fieldKey("time field", func(r *row) *time.Time { return &r.at }, compareTimes),

	appendedKey("appended name", func(dst []byte, r row) []byte { return append(append(dst, r.name...), byte(r.small)) }),
	appendedKey("appended zeros", func(dst []byte, r row) []byte { return append(dst, make([]byte, r.wide%3)...) }),
}

// keyNumber returns the byte that stands for one of the rowKeys and a direction.
func keyNumber(name string, descending bool) byte {
	return byte(2*slices.IndexFunc(rowKeys, func(k rowKey) bool { return k.name == name }) + kernel.Bit(descending))
}

// orderOf takes each byte of list as one of the rowKeys and a direction.
func orderOf(list []byte) (o Order[row], compare func(a, b row) int) {
	for _, b := range list {
		o = o.Then(rowKeys[int(b/2)%len(rowKeys)].order[b%2])
	}
	return o, func(x, y row) int {
		for _, b := range list {
			if c := rowKeys[int(b/2)%len(rowKeys)].compare(x, y); c != 0 {
				return cmp.Compare(c, 0) * (1 - 2*int(b%2))
			}
		}
		return 0
	}
}

func sameRows(a, b []row) bool {
	return slices.EqualFunc(a, b, func(a, b row) bool { return a.id == b.id && a.name == b.name && a.at == b.at })
}

// holdsAll reports whether x is a permutation of rows, which are in the order of their ids.
func holdsAll(x, rows []row) bool {
	return sameRows(slices.SortedFunc(slices.Values(x), func(a, b row) int { return *a.id - *b.id }), rows)
}

// checkOrder compares the serial methods of an Order with slices.SortStableFunc.
// It then moves a few elements of the result, reverses it on some turns, and sorts that too.
func checkOrder(list []byte, rows []row, turn int) error {
	o, compare := orderOf(list)
	n := len(rows)
	want := slices.SortedStableFunc(slices.Values(rows), compare)
	for i := 1; i < min(n, 300); i++ {
		if cmp.Compare(o.Compare(rows[i-1], rows[i]), 0) != compare(rows[i-1], rows[i]) {
			return fmt.Errorf("Compare is wrong on %v and %v", rows[i-1], rows[i])
		}
	}
	got := slices.Clone(rows)
	o.Sort(got)
	if !sameRows(got, want) {
		return errors.New("Sort is wrong")
	}
	for _, k := range []int{min(n, turn&15), n / 17, n / 2} {
		copy(got, rows)
		o.PartialSort(got, k)
		if !sameRows(got[:k], want[:k]) || !holdsAll(got, rows) {
			return fmt.Errorf("PartialSort is wrong, with k=%d", k)
		}
	}

	got = slices.Clone(want)
	for r, faults := rand.New(rand.NewPCG(uint64(turn), 1)), min(n, turn%4*(1+n/200)); faults > 0; faults-- {
		scan.Shift(got, r.IntN(n), r.IntN(n))
	}
	slices.Reverse(got[:n*(turn/4&1)])
	want = slices.SortedStableFunc(slices.Values(got), compare)
	top := slices.Clone(got)
	o.Sort(got)
	o.PartialSort(top, n/17)
	if !sameRows(got, want) || !sameRows(top[:n/17], want[:n/17]) {
		return errors.New("Sort or PartialSort is wrong on rows that are nearly in order")
	}
	return nil
}

func TestOrder(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(uint64(active.tier), 2))
		for turn := range 300 {
			list, n := binary.LittleEndian.AppendUint32(nil, r.Uint32())[:turn%5], r.IntN(2<<(turn%12))
			if skip(turn/5, n) {
				continue
			}
			if err := checkOrder(list, makeRows(n, uint64(turn)), turn); err != nil {
				t.Fatalf("turn %d, keys %v, n=%d: %v", turn, list, n, err)
			}
		}
	})
}

// TestOrderOfTimesAtTheEdges mixes times from both sides of where an instant stops fitting 64 bits, and of
// where Unix seconds wrap around. A second key decides their ties.
func TestOrderOfTimesAtTheEdges(t *testing.T) {
	edges := []int64{time.Time{}.Unix(), -1 << 33, 0, 1 << 33, math.MaxInt64 + time.Time{}.Unix() - 2, math.MinInt64}
	r := rand.New(rand.NewPCG(1, 2))
	for turn := range 4 * len(edges) {
		rows := makeRows([]int{10, 600}[turn%2], uint64(turn))
		for i := range rows {
			edge := edges[(turn/4+r.IntN(1+turn&2))%len(edges)]
			rows[i].at = time.Unix(edge+r.Int64N(4)-2, []int64{0, 1, 999_999_999}[r.IntN(3)])
		}
		for _, list := range [][]byte{{keyNumber("time", false), 0}, {keyNumber("time field", true), 0}} {
			if err := checkOrder(list, rows, turn); err != nil {
				t.Fatalf("turn %d, keys %v: %v", turn, list, err)
			}
		}
	}
}

// TestOrderWithBadKeys wants every element to remain when a key panics or contradicts itself.
func TestOrderWithBadKeys(t *testing.T) {
	var calls, limit atomic.Int64
	noise := func() uint64 {
		n := calls.Add(1)
		if n == limit.Load() {
			panic("no key")
		}
		return uint64(n) * 0x9e3779b97f4a7c15 >> (n % 3 * 31)
	}
	names := pattern.MakeText("paths", 64, 1)
	orders := []Order[int]{
		Asc(func(int) uint64 { return noise() }),
		Asc(func(int) bool { return noise()&1 == 0 }).Then(Desc(func(int) string { return names[noise()%64][noise()%9:] })),
		Desc(func(int) time.Time { return time.Unix(int64(noise()>>8), 1) }).Then(Asc(func(int) [8]byte { return [8]byte{7: byte(noise())} })),
		Asc(func(v int) int { return v % 2 }).ThenFunc(func(int, int) int { return int(noise()%3) - 1 }),
		Order[int]{}.ThenFunc(func(a, b int) int { return cmp.Compare(a, b) * (1 - 2*kernel.Bit(noise()%97 == 0)) }),
		AscAppend(func(dst []byte, _ int) []byte { return append(dst, names[noise()%64]...)[noise()%9:] }),
	}
	for i, o := range orders {
		for j, n := range []int{5, 40, 200, 3000, 2 * team.Grain} {
			for k, sort := range []func([]int){func(x []int) { o.SortParallel(x, 2) }, func(x []int) { o.PartialSort(x, 3) }} {
				for _, at := range []int{0, 2, n / 2, n + 1, 2 * n} {
					if skip(i+j+k+at, n) {
						continue
					}
					calls.Store(0)
					limit.Store(int64(at))
					x := upTo(n - 1)
					recovered := func() (v any) {
						defer func() { v = recover() }()
						sort(x)
						return nil
					}()
					Sort(x)
					if !slices.Equal(x, upTo(n-1)) || recovered != map[bool]any{true: "no key"}[at > 0 && calls.Load() >= int64(at)] {
						t.Fatalf("order %d, call %d, n=%d, panic at %d: lost an element, or recovered %v", i, k, n, at, recovered)
					}
				}
			}
		}
	}
}

// TestAppendedKeysThatMisuseTheBuffer wants every element to remain when a key ignores, shortens or keeps dst.
func TestAppendedKeysThatMisuseTheBuffer(t *testing.T) {
	names := pattern.MakeText("paths", 3000, 1)
	var kept []byte
	for name, key := range map[string]func(dst []byte, v int) []byte{
		"ignores":   func(_ []byte, v int) []byte { return []byte(names[v]) },
		"gives nil": func([]byte, int) []byte { return nil },
		"shortens":  func(dst []byte, v int) []byte { return append(dst[:len(dst)/2], names[v]...)[:v%5] },
		"keeps": func(dst []byte, v int) []byte {
			clear(kept[:min(cap(kept), 100)])
			kept = dst
			return append(dst, names[v]...)
		},
	} {
		for _, n := range []int{5, 100, len(names)} {
			x, o := reversed(upTo(n-1)), AscAppend(key).Then(DescAppend(key))
			o.PartialSort(x, 3)
			o.Sort(x)
			Sort(x)
			if !slices.Equal(x, upTo(n-1)) {
				t.Errorf("a key that %s, n=%d: lost an element", name, n)
			}
		}
	}
}

// TestKeyMaySort has a key that sorts records of the same type, with memory from the same pool.
func TestKeyMaySort(t *testing.T) {
	byValue := Asc(func(v int) int { return v })
	x := reversed(upTo(99))
	x[0], x[50] = x[50], x[0]
	Asc(func(v int) int {
		inner := rand.New(rand.NewPCG(1, 2)).Perm(len(x))
		byValue.Sort(inner)
		return inner[v]
	}).Sort(x)
	if !slices.Equal(x, upTo(99)) {
		t.Errorf("got %v", x)
	}
}
