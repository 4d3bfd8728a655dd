package kernel

import (
	"math/bits"
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

func (b *bench[K]) tableHistogram() {
	size := 16
	x, lo, shift, stride := guarded(b, b.keys(b.n)), K(b.Uint64()), b.IntN(2)*b.IntN(4), b.IntN(2)*size
	if keys.Bits[K]() < 32 && b.n%11 == 0 { // a counter for every key
		size, lo, shift, stride = 1<<keys.Bits[K](), []K{keys.Min[K](), 0, 1}[b.n%3], 0, b.IntN(2)<<keys.Bits[K]()
	}
	sums := func(s *Set[K]) []uint32 {
		counts := make([]uint32, size+(Tables-1)*stride)
		if size <= 256 {
			counts = guarded(b, counts)
		}
		s.TableHistogram(counts, x, lo, shift, size-1, stride)
		for i, n := range counts[size:] {
			counts[i%size] += n
		}
		return counts[:size]
	}
	equal(b, "counts", sums(b.k), sums(b.twin))
}

func (b *bench[K]) fill() {
	key, step := K(b.Uint64()), K(b.Uint64())
	b.runs(func(k *Set[K], x []K, counts []uint32) int { return k.Fill(x, counts, key, step) })
}

func (b *bench[K]) repeat() {
	keys := b.keys(40)
	b.runs(func(k *Set[K], x []K, counts []uint32) int {
		return k.Repeat(x, counts, guarded(b, keys[:len(counts)]))
	})
}

// runs checks a kernel that writes up to 40 counted keys, in short runs and in long ones.
func (b *bench[K]) runs(write func(k *Set[K], x []K, counts []uint32) int) {
	want, total, scale := make([]uint32, 1+b.IntN(40)), 0, 1+6*b.IntN(2)
	for i := range want {
		want[i] = uint32(b.IntN(3) * b.IntN(scale<<b.IntN(8)))
		total += int(want[i])
	}
	counts, x, wantX := guarded(b, want), guarded(b, make([]K, scale*b.n)), make([]K, scale*b.n)
	equal(b, "index", []int{write(b.k, x, counts)}, []int{write(b.twin, wantX, want)})
	equal(b, "counts", counts, want)
	equal(b, "keys", x[:min(total, len(x))], wantX[:min(total, len(x))])
}

// histogramShape returns a length up to the longest, and counts to add to. Those go from the
// most to a single one, which fills a sum the most.
func (b *bench[K]) histogramShape() (n int, counts []uint32) {
	counts = make([]uint32, []int{1, 1 + b.IntN(16), 1 + b.IntN(Slots), Slots}[b.IntN(4)])
	for i := range counts {
		counts[i] = b.Uint32()
	}
	n = (1 + b.n%(MaxVectorKeys/VectorStep)) * VectorStep
	if b.k.AnyVectorKeys {
		return max(n-b.IntN(2)*b.IntN(VectorStep), MinVectorKeys), counts[:min(len(counts), Slots-1+Bit(b.k.Masked))]
	}
	return n, counts
}

// packed returns the least room that a vectorHistogram of n keys may be given.
func (b *bench[K]) packed(n int) []byte {
	return guarded(b, make([]byte, (n+VectorStep-1)&-VectorStep))
}

// histogramShift returns any shift with which the keys of all counts differ.
func (b *bench[K]) histogramShift(counts []uint32) int {
	return b.IntN(keys.Bits[K]() - max(bits.Len(uint(len(counts)-1)), 1) + 1)
}

func (b *bench[K]) vectorHistogram() {
	n, want := b.histogramShape()
	lo, shift, keys := b.keys(1)[0], b.histogramShift(want), make([]K, n)
	for i := range keys {
		keys[i] = lo + K(b.IntN(len(want)))<<shift
	}
	counts, x := guarded(b, want), guarded(b, keys)
	b.k.VectorHistogram(counts, x, lo, shift, b.packed(n))
	b.twin.VectorHistogram(want, keys, lo, shift, nil)
	equal(b, "counts", counts, want)
	equal(b, "keys", x, keys)
}

// extractRange mixes keys that have a count with the next above and below, and with others that differ
// in a bit. A single value fills half a byte the soonest.
func (b *bench[K]) extractRange() {
	n, counts := b.histogramShape()
	all := RangeStep * (1 + b.IntN(b.k.MaxRange/RangeStep))
	counts = slices.Repeat(counts[:1], all)
	lo, x, other := b.keys(1)[0], make([]K, n), b.sometimes()
	first, values := b.IntN(all), 1+b.IntN(2)*(all-1)
	for i := range x {
		if x[i] = lo + K((first+b.IntN(values))%all); other() {
			x[i] = []K{x[i] ^ 1<<b.IntN(keys.Bits[K]()), lo + K(all), lo - 1}[b.IntN(3)]
		}
	}
	b.countOrKeep(counts, x, func(counts []uint32, rest, x []K) int {
		return b.k.ExtractRange(counts, rest, x, lo)
	}, func(counts []uint32, x []K) int { return ExtractRange(counts, x, x, lo) })
}

// extractDictionary mixes keys of the dictionary with others, whose products differ from theirs in one bit.
func (b *bench[K]) extractDictionary() {
	n, counts := b.histogramShape()
	multiplier, known := K(b.Uint64())|1, b.keys(len(counts))
	products, codes := (*[Slots]K)(guarded(b, make([]K, Slots))), (*[Slots]byte)(guarded(b, make([]byte, Slots)))
	for i, key := range known {
		products[Slot(key*multiplier)], codes[Slot(key*multiplier)] = key*multiplier, byte(i)
	}
	inverse := multiplier // by Newton's method
	for range 5 {
		inverse *= 2 - multiplier*inverse
	}
	x, other := make([]K, n), b.sometimes()
	for i := range x {
		if x[i] = known[b.IntN(len(known))]; other() {
			x[i] = (x[i]*multiplier ^ 1<<b.IntN(keys.Bits[K]())) * inverse
		}
	}
	b.countOrKeep(counts, x, func(counts []uint32, rest, x []K) int {
		return b.k.ExtractDictionary(counts, rest, x, products, codes, multiplier, b.packed(n))
	}, func(counts []uint32, x []K) int {
		return ExtractDictionary(counts, x, x, products, codes, multiplier, nil)
	})
}

// extractList mixes the values, of which one may repeat, with keys that differ from them in one bit. Now and then
// it has the most keys, nearly all the last value, which the others must each let pass.
func (b *bench[K]) extractList() {
	long := b.IntN(2)
	n := []int{ShortList, b.k.MaxList}[long]
	values, counts := slices.Compact(sorted(b.keys(4*n))), make([]uint32, n)
	b.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	x, other := make([]K, b.n), b.sometimes()
	if b.n < b.k.Lanes && !b.k.Masked {
		return
	}
	for i := range x {
		if x[i] = values[b.IntN(n)]; other() {
			x[i] ^= 1 << b.IntN(keys.Bits[K]())
		}
	}
	if b.n%100 == 1 && keys.Bits[K]() == 16 {
		x = append(x, slices.Repeat(values[n-1:n], MaxListKeys-b.n)...)
	}
	for i := range counts {
		counts[i] = b.Uint32() >> 1
	}
	values = guarded(b, values[:n])
	values[n-2] = values[n-2-b.IntN(2)]
	b.countOrKeep(counts, x, func(counts []uint32, rest, x []K) int { return b.k.ExtractList[long](counts, rest, x, values) },
		func(counts []uint32, x []K) int { return ExtractList(counts, x, x, values) })
}

// sometimes returns a coin that comes up always, next to never, or at some rate between.
func (b *bench[K]) sometimes() func() bool {
	once := 1 << b.IntN(13)
	return func() bool { return b.IntN(once) == 0 }
}

// countOrKeep compares such a kernel with its twin, in place for every other length.
func (b *bench[K]) countOrKeep(want []uint32, wantX []K, kernel func(counts []uint32, rest, x []K) int, twin func(counts []uint32, x []K) int) {
	counts, x := guarded(b, want), guarded(b, wantX)
	rest := x
	if b.n%2 == 0 {
		rest = guarded(b, make([]K, len(x)))
	}
	equal(b, "the rest", rest[:kernel(counts, rest, x)], wantX[:twin(want, wantX)])
	equal(b, "counts", counts, want)
}

// mergeCounts has runs of any length from zero, both of copies and between them. Out of order, the
// elements must still be kept within their slice.
func (b *bench[K]) mergeCounts() {
	c, counted, left := b.anyCodec(), slices.Compact(sorted(b.keys(1+b.IntN(1<<b.IntN(7))))), b.n-1
	counts, n := make([]uint32, len(counted)), left
	for i := range counts {
		counts[i] = uint32(b.IntN(1 << b.IntN(7)))
		n += int(counts[i])
	}
	if n < b.k.Lanes {
		return
	}
	want := b.keys(n)
	disordered := guarded(b, want)
	b.k.MergeCounts(disordered, left, counted, counts, c.Neg, c.Flip, c.Add)

	slices.Sort(want[:left])
	Decode(want, c.Neg, c.Flip, c.Add)
	x := guarded(b, want)
	b.k.MergeCounts(x, left, guarded(b, counted), guarded(b, counts), c.Neg, c.Flip, c.Add)
	MergeCounts(want, left, counted, counts, c.Neg, c.Flip, c.Add)
	equal(b, "elements", x, want)
}

func (b *bench[K]) replace() {
	n, old := b.n, b.keys(1)[0]
	if b.n%5 == 0 {
		n = 32<<10/raw.Size[K]() - b.n // more than a byte could count, and from any alignment
	}
	if n < b.k.Lanes {
		return
	}
	want, new, olds := slices.Repeat([]K{old}, n), old^1<<b.IntN(keys.Bits[K]()), 1+b.IntN(4)
	for i := range want {
		if b.IntN(4) >= olds {
			want[i] = new
		}
	}
	clean := n // the keys before a third one
	if b.n%3 == 0 {
		at := []int{b.IntN(n), b.IntN(min(n, 3*b.k.Lanes)), n - 1}[b.IntN(3)]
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

func (b *bench[K]) extractOne() {
	n := b.n & -ExtractOneStep
	if n == 0 {
		return
	}
	if b.k.Masked && b.atEnd {
		n = b.n - b.IntN(2)*b.IntN(b.n-n+1)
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
	wantKept := b.twin.ExtractOne(want, want[:n], value)
	check := func(name string, got []K, kept int) {
		equal(b, name+": keys", sorted(got[b.n-kept:]), sorted(want[b.n-wantKept:]))
		equal(b, name+": the rest", got[:b.n-kept], slices.Repeat([]K{value}, b.n-kept))
	}
	check("ExtractOne", dense, b.k.ExtractOne(dense, dense[:n], value))
	check("ExtractOneSparse", sparse, b.k.ExtractOneSparse(sparse, sparse[:n], value))
}
