package kernel

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/guard"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tier"
)

// A bench holds a tier's kernels, their Go twins, and guarded memory for every
// slice that a kernel is given.
type bench[K keys.Key] struct {
	*testing.T
	*rand.Rand
	k, twin *Set[K]
	regions []guard.Region
	used    int
	atEnd   bool
	n       int // the length under test
}

func TestKernels(t *testing.T) {
	available := tier.Available()
	for i, name := range tier.Names {
		t.Run(name, func(t *testing.T) {
			upTo := slices.Index(available, tier.Tier(i))
			if upTo < 0 {
				t.Skip("this tier does not run here")
			}
			testSet[int8](t, available[:upTo+1])
			testSet[int16](t, available[:upTo+1])
			testSet[int32](t, available[:upTo+1])
			testSet[int64](t, available[:upTo+1])
		})
	}
}

func testSet[K keys.Key](t *testing.T, tiers []tier.Tier) {
	b := &bench[K]{Rand: rand.New(rand.NewPCG(1, 2)), k: New[K](tiers), twin: New[K](nil)}
	for range 4 {
		b.regions = append(b.regions, guard.New(t, 32<<10))
	}
	if top := tiers[len(tiers)-1]; top > tier.Scalar && (b.k.Lanes == 1 || keys.Bits[K]() >= 16 && b.k.MaxNetwork == 0) {
		t.Fatalf("%v has no vector kernels for %T", top, K(0))
	}
	tests := map[string]func(){
		"codec": b.codec, "ascending": b.ascending, "equalEnds": b.equalEnds, "below": b.below,
		"reverse": b.reverse, "bounds": b.bounds,
		"tally": b.tally, "fill": b.fill, "copies": b.copies, "census": b.census, "replace": b.replace,
		"lookup": b.lookup, "sieve": b.sieve, "prefetch": b.prefetch,
	}
	if keys.Bits[K]() >= 16 {
		tests["network"], tests["merge"] = b.network, b.merge
	}
	if keys.Bits[K]() >= 32 {
		tests["convert"], tests["digits"], tests["scatter"], tests["finish"] = b.convert, b.digits, b.scatter, b.finish
	}
	for name, test := range tests {
		t.Run(fmt.Sprintf("%T/%s", K(0), name), func(t *testing.T) {
			b.T = t
			for b.n = 1; b.n <= max(400, b.k.MaxNetwork); b.n++ {
				for _, b.atEnd = range []bool{false, true} {
					b.used = 0
					test()
				}
			}
		})
	}
}

// guarded returns a copy of x that borders an inaccessible page.
func guarded[T any, K keys.Key](b *bench[K], x []T) []T {
	b.used++
	return guard.Place(b.regions[b.used%len(b.regions)], x, b.atEnd)
}

func equal[T comparable, K keys.Key](b *bench[K], what string, got, want []T) {
	b.Helper()
	if !slices.Equal(got, want) {
		b.Fatalf("n=%d: %s:\n got %v\nwant %v", b.n, what, got, want)
	}
}

func sorted[K keys.Key](x []K) []K { return slices.Sorted(slices.Values(x)) }

// keys returns n random keys, some of them extreme.
func (b *bench[K]) keys(n int) []K {
	x := make([]K, n)
	for i := range x {
		if x[i] = K(b.Uint64()); b.IntN(16) == 0 {
			x[i] = []K{keys.Min[K](), -1, 0, keys.Max[K]()}[b.IntN(4)]
		}
	}
	return x
}

// steps returns n keys that lie up to so many steps of 1<<shift above lo.
func (b *bench[K]) steps(lo K, shift int, steps uint64) []K {
	x := make([]K, b.n)
	for i := range x {
		x[i] = lo + K(b.Uint64N(steps+1)<<shift)
	}
	return x
}

func (b *bench[K]) anyCodec() keys.Codec[K] {
	class := keys.Class(b.IntN(2 + Bit(keys.Bits[K]() >= 32)))
	return keys.NewCodec[K](class, keys.Order(b.IntN(4)))
}

func (b *bench[K]) codec() {
	if b.n < b.k.Lanes {
		return
	}
	c, x := b.anyCodec(), b.keys(b.n)
	got, want := guarded(b, x), slices.Clone(x)
	b.k.Encode(got, c.Neg, c.Flip, c.Add)
	b.twin.Encode(want, c.Neg, c.Flip, c.Add)
	equal(b, "encoded", got, want)
	b.k.Decode(got, c.Neg, c.Flip, c.Add)
	equal(b, "decoded", got, x)
}

func (b *bench[K]) below() {
	n := b.n & -(4 * b.k.Lanes)
	if n == 0 {
		return
	}
	c, x := b.anyCodec(), guarded(b, sorted(b.keys(n)))
	slices.Reverse(x)
	thresholds := []K{keys.Min[K](), keys.Max[K](), x[b.n%n], x[b.IntN(n)], x[n-1] + 1}
	Decode(x, c.Neg, c.Flip, c.Add)
	for _, t := range thresholds {
		equal(b, "index", []int{b.k.Below(x, t, c.Neg, c.Flip, c.Add)}, []int{b.twin.Below(x, t, c.Neg, c.Flip, c.Add)})
	}
}

func (b *bench[K]) ascending() {
	if b.n <= b.k.Lanes {
		return
	}
	c, x := b.anyCodec(), guarded(b, sorted(b.keys(b.n)))
	Decode(x, c.Neg, c.Flip, c.Add)
	for _, at := range []int{b.n, b.n - 1, b.IntN(b.n), 1} {
		if at < b.n {
			x[at] = c.Decode(keys.Min[K]())
		}
		equal(b, "run", []int{b.k.Ascending(x, c.Neg, c.Flip, c.Add)}, []int{b.twin.Ascending(x, c.Neg, c.Flip, c.Add)})
	}
}

// equalEnds tests Ascending on one value with another somewhere, for which it has a loop.
func (b *bench[K]) equalEnds() {
	c, x := b.anyCodec(), guarded(b, slices.Repeat(b.keys(1), 500+2*b.n))
	for _, at := range []int{0, len(x) - 2, b.IntN(len(x) - 1), b.IntN(len(x)-1) & -b.k.Lanes} {
		if at > 0 {
			x[at] ^= 1 << b.IntN(keys.Bits[K]())
		}
		equal(b, "run", []int{b.k.Ascending(x, c.Neg, c.Flip, c.Add)}, []int{b.twin.Ascending(x, c.Neg, c.Flip, c.Add)})
	}
}

func (b *bench[K]) reverse() {
	n := b.n & -b.k.Lanes
	x := b.keys(2 * n)
	front, back := guarded(b, x[:n]), guarded(b, x[n:])
	b.k.Reverse(front, back)
	b.twin.Reverse(x[:n], x[n:])
	equal(b, "keys", slices.Concat(front, back), x)
}

func (b *bench[K]) bounds() {
	if b.n < 2*b.k.Lanes {
		return
	}
	x := guarded(b, b.steps(K(b.Uint64()), 2, 7))
	x[b.IntN(b.n)], x[b.n-1] = x[0]^1<<b.IntN(keys.Bits[K]()), x[0]^K(b.IntN(2))
	var got, want [3]K
	got[0], got[1], got[2] = b.k.Bounds(x)
	want[0], want[1], want[2] = b.twin.Bounds(x)
	equal(b, "lo, hi, varying", got[:], want[:])
}

func (b *bench[K]) convert() {
	if b.n%ConvertStep != 0 {
		return
	}
	lo, shift := K(b.Uint64()), b.IntN(keys.Bits[K]())
	x := b.steps(lo, shift, 1<<min(keys.Bits[K]()/2, keys.Bits[K]()-shift)-1)
	wide, want := guarded(b, x), make([]byte, b.n*raw.Size[K]()/2)
	narrow := raw.View[byte](wide)[:len(want)]
	if b.n/ConvertStep%2 == 0 {
		narrow = guarded(b, want)
	}
	b.k.Narrow(narrow, wide, lo, shift)
	b.twin.Narrow(want, x, lo, shift)
	equal(b, "narrow keys", narrow, want)
	clear(wide[b.n/2:])
	b.k.Widen(wide, narrow, lo, shift)
	equal(b, "restored keys", wide, x)
}

func (b *bench[K]) tally() {
	size := 16
	x, lo, shift, stride := guarded(b, b.keys(b.n)), K(b.Uint64()), b.IntN(2)*b.IntN(4), b.IntN(2)*size
	if keys.Bits[K]() < 32 && b.n%11 == 0 { // a counter for every key
		size, lo, shift, stride = 1<<keys.Bits[K](), []K{keys.Min[K](), 0, 1}[b.n%3], 0, b.IntN(2)<<keys.Bits[K]()
	}
	sums := func(s *Set[K]) []uint32 {
		counts := make([]uint32, size+(TallyWays-1)*stride)
		if size <= 256 {
			counts = guarded(b, counts)
		}
		s.Tally(counts, x, lo, shift, size-1, stride)
		for i, n := range counts[size:] {
			counts[i%size] += n
		}
		return counts[:size]
	}
	equal(b, "counts", sums(b.k), sums(b.twin))
}

func (b *bench[K]) fill() {
	want, total := make([]uint32, 1+b.IntN(40)), 0
	for i := range want {
		want[i] = uint32(b.IntN(3) * b.IntN(1<<b.IntN(8)))
		total += int(want[i])
	}
	counts, x, wantX, key, step := guarded(b, want), guarded(b, make([]K, b.n)), make([]K, b.n), K(b.Uint64()), K(b.Uint64())
	equal(b, "index", []int{b.k.Fill(x, counts, key, step)}, []int{b.twin.Fill(wantX, want, key, step)})
	equal(b, "counts", counts, want)
	equal(b, "keys", x[:min(total, b.n)], wantX[:min(total, b.n)])
}

func (b *bench[K]) copies() {
	value := b.keys(1)[0]
	x := guarded(b, b.steps(value, b.IntN(keys.Bits[K]()), 1)[:min(int64(b.n), int64(keys.Max[K]()))&-int64(b.k.Lanes)])
	equal(b, "copies", []K{b.k.Copies(x, value)}, []K{b.twin.Copies(x, value)})
}

// census goes up to the longest x, and to a single value, which fills a sum the most.
func (b *bench[K]) census() {
	n := b.n * CensusStep
	if n > CensusKeys {
		return
	}
	want, lo, keys := make([]uint32, 1+b.IntN(2)*b.IntN(1<<b.IntN(9))), b.keys(1)[0], make([]K, n)
	for i := range want {
		want[i] = b.Uint32()
	}
	shift := b.IntN(min(8*raw.Size[K]()-bits.Len(uint(len(want)-1))+1, 8*raw.Size[K]()))
	for i := range keys {
		keys[i] = lo + K(b.IntN(len(want)))<<shift
	}
	counts, x := guarded(b, want), guarded(b, keys)
	b.k.Census(counts, x, lo, shift, guarded(b, make([]byte, n)))
	b.twin.Census(want, keys, lo, shift, nil)
	equal(b, "counts", counts, want)
	equal(b, "keys", x, keys)
}

func (b *bench[K]) replace() {
	n, old := b.n&-b.k.Lanes, b.keys(1)[0]
	if b.n%50 == 0 {
		n = 32 << 10 / raw.Size[K]() // more than a byte could count
	}
	want, new, olds := slices.Repeat([]K{old}, n), old^1<<b.IntN(keys.Bits[K]()), 1+b.IntN(4)
	for i := range want {
		if b.IntN(4) >= olds {
			want[i] = new
		}
	}
	clean := n // the keys before a third one
	if n > 0 && b.n%3 == 0 {
		at := b.IntN(n)
		if want[at] ^= 1 << b.IntN(keys.Bits[K]()); want[at] != old && want[at] != new {
			clean = at
		}
	}
	x := guarded(b, want)
	done, replaced := b.k.Replace(x, old, new)
	if done > clean || done <= clean-8*b.k.Lanes || done < n && clean == n {
		b.Fatalf("n=%d: stopped at %d, with the first other key at %d", n, done, clean)
	}
	_, wantReplaced := b.twin.Replace(want[:done], old, new)
	equal(b, "replaced", []int{replaced}, []int{wantReplaced})
	equal(b, "keys", x, want)
}

func (b *bench[K]) lookup() {
	const slots, shift, multiplier = 32, 59, 0x9e3779b97f4a7c15
	values, start, room := b.keys(1+b.IntN(16)), make([]K, slots), b.IntN(16)
	for _, key := range values[:b.IntN(len(values))] {
		start[Hash(int64(key), multiplier, shift)^b.IntN(2)] = key
	}
	start[0] = 0
	x := guarded(b, make([]K, b.n))
	for i := range x {
		x[i] = values[b.IntN(len(values))]
	}
	run := func(s *Set[K]) (results []int, tableAndFresh []K) {
		counts, table, fresh := guarded(b, make([]uint32, 2*slots)), guarded(b, start), guarded(b, make([]K, room))
		b.used -= 3
		done, added := s.Lookup(counts, table, x, fresh, multiplier, shift)
		for pair := range slices.Chunk(counts, 2) {
			results = append(results, int(pair[0]+pair[1]))
		}
		return append(results, done, added), slices.Concat(table, fresh)
	}
	got, gotKeys := run(b.k)
	want, wantKeys := run(b.twin)
	equal(b, "counts, done, added", got, want)
	equal(b, "table and fresh keys", gotKeys, wantKeys)
}

func (b *bench[K]) sieve() {
	n := b.n & -SieveStep
	if n == 0 {
		return
	}
	want, value := b.keys(b.n), b.keys(1)[0]
	for range b.IntN(3 * b.n) {
		want[b.IntN(b.n)] = value
	}
	if b.n%2 == 0 { // long quiet stretches, ended by keys that differ in one bit
		want = slices.Repeat([]K{value}, b.n)
		for range b.IntN(4) {
			want[b.IntN(b.n)] ^= 1 << b.IntN(keys.Bits[K]())
		}
	}
	for i := n; i < b.n; i++ {
		want[i] = value
	}
	dense, sparse := guarded(b, want), guarded(b, want)
	wantKept := b.twin.Sieve(want, want[:n], value)
	check := func(name string, got []K, kept int) {
		equal(b, name+": keys", sorted(got[b.n-kept:]), sorted(want[b.n-wantKept:]))
		equal(b, name+": the rest", got[:b.n-kept], slices.Repeat([]K{value}, b.n-kept))
	}
	check("Sieve", dense, b.k.Sieve(dense, dense[:n], value))
	check("SieveSparse", sparse, b.k.SieveSparse(sparse, sparse[:n], value))
}

// huddle brings keys within an eighth of all values of the first, which may be at
// either extreme, so that some tiers compare them as floats. So many strays lie
// anywhere, or just out of that reach.
func (b *bench[K]) huddle(x []K, strays int) {
	first := []K{keys.Min[K](), keys.Max[K](), 0, x[0]}[b.IntN(4)]
	for i, v := range x {
		x[i] = first + v>>2
	}
	reach := keys.Max[K]()>>2 + 1
	for range strays {
		x[b.IntN(len(x))] = []K{first + reach, first - reach - 1, K(b.Uint64())}[b.IntN(3)]
	}
	x[0] = first
}

func (b *bench[K]) network() {
	if b.n < b.k.MinNetwork || b.n > b.k.MaxNetwork {
		return
	}
	network := b.k.Networks[bits.Len(uint(b.n-1))]
	src, dst := guarded(b, make([]K, b.n)), guarded(b, make([]K, b.n))
	rounds := 2
	if keys.Bits[K]() == 64 { // some are compared as floats, depending on the keys
		rounds = 12
	}
	for round := range rounds {
		copy(src, b.keys(b.n))
		if round > 0 {
			b.huddle(src, round%3)
		}
		want := sorted(src)
		if round == 0 && (b.n <= 128 || b.n%64 == 0) { // the twin takes quadratic time
			Insertion(dst, src)
			equal(b, "insertion", dst, want)
			clear(dst)
		}
		flip := []K{0, -1, keys.Min[K](), keys.Max[K]()}[b.IntN(4)]
		Encode(src, 0, flip, 0)
		Encode(want, 0, flip, 0)
		network(dst, src, flip)
		equal(b, "copy", dst, want)
		network(src, src, flip)
		equal(b, "in place", src, want)
	}

	if floats := b.k.FloatNetworks[bits.Len(uint(b.n-1))]; floats != nil {
		c, want := keys.NewCodec[K](keys.Float, keys.Order(b.IntN(4))), b.keys(b.n)
		copy(src, want)
		slices.Sort(want)
		Decode(src, c.Neg, c.Flip, c.Add)
		Decode(want, c.Neg, c.Flip, c.Add)
		floats(src, src, c.Neg, c.Flip, c.Add)
		equal(b, "floats", src, want)
	}

	if b.n > 16 || b.atEnd || testing.Short() && b.n > 10 {
		return
	}
	for zeroOne := range 1 << b.n { // a proof, by the zero-one principle
		for i := range src {
			src[i] = K(zeroOne >> i & 1)
		}
		network(dst, src, 0)
		if zeros := b.n - bits.OnesCount(uint(zeroOne)); !slices.IsSorted(dst) || slices.Index(append(dst, 1), 1) != zeros {
			b.Fatalf("%v became %v", src, dst)
		}
	}
}

// prefetch has no result, so all to check is that it stays in its indices and
// changes nothing.
func (b *bench[K]) prefetch() {
	const size, records = 24, 100
	want, indices := b.keys(size*records/raw.Size[K]()), make([]K, b.n)
	for i := range indices {
		indices[i] = K(b.IntN(records))
	}
	for _, k := range []*Set[K]{b.k, b.twin} {
		x, at := guarded(b, want), guarded(b, indices)
		k.Prefetch(raw.View[byte](x), size, at)
		equal(b, "records", x, want)
		equal(b, "indices", at, indices)
	}
}
