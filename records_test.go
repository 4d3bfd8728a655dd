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
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

func checkStable[E number](in input) error {
	x := makeInput[E](in)
	return checkStableOn(x, func(a, b []E) bool { return check.Same(a, b) == nil })
}

func checkStableOn[E cmp.Ordered](x []E, same func(a, b []E) bool) error {
	return errors.Join(
		checkDirection(x, same, 1, ArgSort, SortPairs, SortByKey),
		checkDirection(x, same, -1, ArgSortDescending, SortPairsDescending, SortByKeyDescending))
}

// checkDirection compares the stable sorts with slices.SortStableFunc. Values
// are pointers, to the indices.
func checkDirection[E cmp.Ordered](x []E, same func(a, b []E) bool, sign int,
	argSort func([]E) []int, sortPairs func([]E, []*int), sortByKey func([]*int, func(*int) E),
) error {
	indices, values := upTo(len(x)-1), make([]*int, len(x))
	for i := range values {
		values[i] = &indices[i]
	}
	want, wantKeys := slices.Clone(values), make([]E, len(x))
	slices.SortStableFunc(want, func(a, b *int) int { return sign * cmp.Compare(x[*a], x[*b]) })
	for i, p := range want {
		wantKeys[i] = x[*p]
	}

	keys := slices.Clone(x)
	if !slices.EqualFunc(argSort(keys), want, func(i int, p *int) bool { return i == *p }) || !same(keys, x) {
		return fmt.Errorf("ArgSort in direction %d is wrong, or changed its input", sign)
	}
	got := slices.Clone(values)
	if sortPairs(keys, got); !slices.Equal(got, want) || !same(keys, wantKeys) {
		return fmt.Errorf("SortPairs in direction %d is wrong", sign)
	}
	var calls []int
	sortByKey(values, func(p *int) E { calls = append(calls, *p); return x[*p] })
	if !slices.Equal(values, want) || !slices.Equal(calls, indices) {
		return fmt.Errorf("SortByKey in direction %d is wrong, or did not ask once for each key", sign)
	}
	return nil
}

func TestStable(t *testing.T) {
	eachInput(t, coreSuites, []int{0, 1, 2, 3, 17, 200, 3000}, func(s suite, in input) error { return s.stable(in) })
}

func TestSortByKeyPanicLeavesInputAlone(t *testing.T) {
	x := []int{3, 2, 1, 0}
	defer func() {
		if recover() != "no key" || !slices.Equal(x, []int{3, 2, 1, 0}) {
			t.Errorf("the panic was lost, or x changed: %v", x)
		}
	}()
	SortByKey(x, func(v int) int {
		if v == 0 {
			panic("no key")
		}
		return v
	})
}

// TestStableWithWideValues moves values that are fetched ahead, and empty ones.
func TestStableWithWideValues(t *testing.T) {
	type record struct {
		key  int64
		name string
	}
	keys := pattern.Make[int64]("clusters", 50_000, 1)
	records := make([]record, len(keys))
	for i, key := range keys {
		records[i] = record{key, fmt.Sprint(i)}
	}
	want := slices.Clone(records)
	slices.SortStableFunc(want, func(a, b record) int { return cmp.Compare(a.key, b.key) })
	if SortByKey(records, func(r record) int64 { return r.key }); !slices.Equal(records, want) {
		t.Error("SortByKey is wrong")
	}
	before := check.DigestOf(keys)
	if SortPairs(keys, make([]struct{}, len(keys))); check.Sorted(keys, before) != nil {
		t.Error("SortPairs is wrong")
	}
}

// TestStableAlmostReversed puts one tie, or one rise, at each place in reversed keys.
func TestStableAlmostReversed(t *testing.T) {
	for _, step := range []int{0, 1} {
		for at := range 26 {
			x := reversed(upTo(26))
			x[at+1] = x[at] + step
			if err := errors.Join(checkStableOn(x, slices.Equal), checkStableOn(reversed(x), slices.Equal)); err != nil {
				t.Errorf("%v: %v", x, err)
			}
		}
	}
}

// TestSortByStringKeyWithSmallElements has too little memory for all the keys at once.
func TestSortByStringKeyWithSmallElements(t *testing.T) {
	names := pattern.MakeText("paths", 1<<16, 1)
	for _, n := range []int{300, 20_000} {
		x := pattern.Make[uint16]("uniform", n, 1)
		want := slices.Clone(x)
		slices.SortStableFunc(want, func(a, b uint16) int { return cmp.Compare(names[b][:9], names[a][:9]) })
		if SortByKeyDescending(x, func(v uint16) string { return names[v][:9] }); !slices.Equal(x, want) {
			t.Errorf("n=%d: wrong", n)
		}
	}
}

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
}

// makeRows gives each field a pattern of its own. Most have many ties.
func makeRows(n int, seed uint64) []row {
	r := rand.New(rand.NewPCG(seed, 1))
	pick := func() string { return pattern.All[r.IntN(len(pattern.All))] }
	small, wide := pattern.Make[int8](pick(), n, seed), pattern.Make[uint64](pick(), n, seed)
	ratio, score := pattern.Make[float32](pick(), n, seed), pattern.Make[float64](pick(), n, seed)
	names, seconds := pattern.MakeText(pattern.Texts[r.IntN(len(pattern.Texts))], n, seed), pattern.Make[int64](pick(), n, seed)
	now, shift, x := time.Now(), 4+r.IntN(60), make([]row, n)
	for i := range x {
		x[i] = row{&i, small[i], wide[i], ratio[i], score[i], names[i], [20]byte{}, r.IntN(2) == 0, time.Unix(seconds[i]>>shift, int64(r.IntN(3)*499_999_999))}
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
	order   [2]Order[row]
	compare func(a, b row) int
}

func keyOf[K Key](key func(row) K, compare func(a, b K) int) rowKey {
	return rowKey{[2]Order[row]{Asc(key), Desc(key)}, func(a, b row) int { return compare(key(a), key(b)) }}
}

func compareOddness(a, b row) int { return *a.id%2 - *b.id%2 }

var rowKeys = []rowKey{
	keyOf(func(r row) int8 { return r.small }, cmp.Compare),
	keyOf(func(r row) uint16 { return uint16(r.wide >> 3) }, cmp.Compare),
	keyOf(func(r row) int32 { return int32(r.wide) % 5 }, cmp.Compare),
	keyOf(func(r row) uint64 { return r.wide }, cmp.Compare),
	keyOf(func(r row) time.Duration { return time.Duration(r.wide) }, cmp.Compare),
	keyOf(func(r row) celsius { return celsius(r.ratio) }, cmp.Compare),
	keyOf(func(r row) float64 { return r.score }, cmp.Compare),
	keyOf(func(r row) string { return r.name }, cmp.Compare),
	keyOf(func(r row) []byte { return []byte(r.name[len(r.name)/2:]) }, bytes.Compare),
	keyOf(func(r row) [20]byte { return r.hash }, func(a, b [20]byte) int { return bytes.Compare(a[:], b[:]) }),
	keyOf(func(r row) [6]byte { return [6]byte(r.hash[:]) }, func(a, b [6]byte) int { return bytes.Compare(a[:], b[:]) }),
	keyOf(func(r row) bool { return r.flag }, func(a, b bool) int { return kernel.Bit(a) - kernel.Bit(b) }),
	keyOf(func(r row) time.Time { return r.at }, func(a, b time.Time) int { return a.Round(0).Compare(b.Round(0)) }),
	{[2]Order[row]{Order[row]{}.ThenFunc(compareOddness), Order[row]{}.ThenFunc(func(a, b row) int { return compareOddness(b, a) })}, compareOddness},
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

// checkOrder compares every method of an Order with slices.SortStableFunc. It then moves one
// element of the result, and sorts that too.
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
	if o.SortParallel(got, 1+turn&3); !sameRows(got, want) {
		return errors.New("SortParallel is wrong")
	}
	for _, k := range []int{min(n, turn&15), n / 17, n / 2} {
		copy(got, rows)
		if o.PartialSort(got, k); !sameRows(got[:k], want[:k]) || !holdsAll(got, rows) {
			return fmt.Errorf("PartialSort is wrong, with k=%d", k)
		}
	}
	if n > 0 {
		from, to := int(uint(turn)*31%uint(n)), int(uint(turn)*7919%uint(n))
		got = slices.Insert(slices.Delete(slices.Clone(want), from, from+1), to, want[from])
		slices.Reverse(got[:n*(turn&1)])
	}
	want = slices.SortedStableFunc(slices.Values(got), compare)
	if o.Sort(got); !sameRows(got, want) {
		return errors.New("Sort is wrong after one element has moved")
	}
	return nil
}

func TestOrder(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(uint64(active.tier), 2))
		for turn := range 240 {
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
		for _, list := range [][]byte{{24, 0}, {25, 0}} {
			if err := checkOrder(list, rows, turn); err != nil {
				t.Fatalf("turn %d, keys %v: %v", turn, list, err)
			}
		}
	}
}

func TestParallelOrder(t *testing.T) {
	for i, list := range [][]byte{{22, 15, 4}, {24}, {4, 22, 12, 26}} {
		if skip(i, team.Grain) {
			continue
		}
		o, compare := orderOf(list)
		x := makeRows(2*team.Grain+5, uint64(i))
		rows := slices.Clone(x)
		o.SortParallel(x, 2)
		if !holdsAll(x, rows) || !slices.IsSortedFunc(x, func(a, b row) int { return cmp.Or(compare(a, b), *a.id-*b.id) }) {
			t.Errorf("keys %v: wrong", list)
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
					if Sort(x); !slices.Equal(x, upTo(n-1)) || recovered != map[bool]any{true: "no key"}[at > 0 && calls.Load() >= int64(at)] {
						t.Fatalf("order %d, call %d, n=%d, panic at %d: lost an element, or recovered %v", i, k, n, at, recovered)
					}
				}
			}
		}
	}
}

func TestPermute(t *testing.T) {
	for _, n := range []int{0, 1, 2, 50, 256, 257, 5000} {
		order := rand.New(rand.NewPCG(1, 2)).Perm(n)
		rows, before := makeRows(n, 1), slices.Clone(order)
		x := slices.Clone(rows)
		Permute(x, order)
		if !slices.Equal(order, before) || !slices.EqualFunc(x, order, func(r row, i int) bool { return r.id == rows[i].id }) {
			t.Errorf("n=%d: wrong, or order changed", n)
		}
	}
}
