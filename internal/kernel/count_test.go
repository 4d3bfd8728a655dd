package kernel

import (
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
)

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
