package kernel

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/testkit/guard"
)

// A bench holds a tier's kernels, their Go twins, and guarded memory for every
// slice that a kernel is given.
type bench[K keys.Key] struct {
	*testing.T
	*rand.Rand
	k, twin        *Set[K]
	rows, rowTwins *RowSet
	regions        []guard.Region
	used           int
	atEnd          bool
	n              int // the length under test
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
	b := &bench[K]{Rand: rand.New(rand.NewPCG(1, 2)), k: New[K](tiers), twin: New[K](nil), rows: NewRowSet(tiers), rowTwins: NewRowSet(nil)}
	for range 6 {
		b.regions = append(b.regions, guard.New(t, 48<<10))
	}
	if top := tiers[len(tiers)-1]; top > tier.Scalar && (b.k.Lanes == 1 || keys.Bits[K]() >= 16 && b.k.MaxNetwork == 0) {
		t.Fatalf("%v has no vector kernels for %T", top, K(0))
	}
	tests := map[string]func(){
		"codec": b.codec, "ascending": b.ascending, "longRun": b.longRun, "longRuns": b.longRuns, "below": b.below,
		"reverse": b.reverse, "bounds": b.bounds,
		"tableHistogram": b.tableHistogram, "fill": b.fill, "repeat": b.repeat, "vectorHistogram": b.vectorHistogram, "replace": b.replace,
		"lookup": b.lookup, "extractOne": b.extractOne,
	}
	if keys.Bits[K]() >= 16 {
		tests["tiny"], tests["network"] = b.tiny, b.network
	}
	if b.k.Columns != nil {
		tests["columns"] = b.columns
	}
	if keys.Bits[K]() == 64 {
		tests["textDigits"], tests["classify"] = b.textDigits, b.classify
		tests["appendDigits"], tests["prefetch"] = b.appendDigits, b.prefetch
	}
	if b.k.MaxList > 0 {
		tests["extractList"] = b.extractList
	}
	if b.k.ExtractRange != nil {
		tests["extractRange"] = b.extractRange
	}
	if b.k.Prefixes != nil {
		tests["prefixes"] = b.prefixes
	}
	if b.k.MergeOutliers != nil {
		tests["mergeOutliers"] = b.mergeOutliers
	}
	if b.k.SortSample != nil {
		tests["sortSample"] = b.sortSample
	}
	if b.k.Masked {
		tests["extractDictionary"], tests["mergeCounts"], tests["mergeTwoBlocks"] = b.extractDictionary, b.mergeCounts, b.mergeTwoBlocks
	}
	if keys.Bits[K]() >= 32 {
		tests["rising"] = b.rising
		tests["convert"], tests["digits"], tests["scatter"], tests["oddEven"] = b.convert, b.digits, b.scatter, b.oddEven
	}
	for name, test := range tests {
		t.Run(fmt.Sprintf("%T/%s", K(0), name), func(t *testing.T) {
			b.T = t
			for b.n = 1; b.n <= b.lengths(); b.n++ {
				for _, b.atEnd = range []bool{false, true} {
					// For the emulators' sake, -short takes longer slices to one end only, in no period.
					if b.used = 0; !testing.Short() || b.n <= 32 || bits.OnesCount(uint(b.n))%2 == Bit(b.atEnd) {
						test()
					}
				}
			}
		})
	}
}

// lengths returns the greatest length under test.
func (b *bench[K]) lengths() int { return max(400, b.k.MaxNetwork) }

// guarded returns a copy of x that borders an inaccessible page.
func guarded[T any, K keys.Key](b *bench[K], x []T) []T {
	b.used++
	return guard.Place(b.regions[b.used%len(b.regions)], x, b.atEnd)
}

func equal[T comparable, K keys.Key](b *bench[K], what string, got, want []T) {
	if !slices.Equal(got, want) {
		b.Helper()
		b.Fatalf("n=%d: %s:\n got %v\nwant %v", b.n, what, got, want)
	}
}

func sorted[K keys.Key](x []K) []K {
	x = slices.Clone(x)
	slices.Sort(x)
	return x
}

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

// steps returns n keys that lie up to steps times 1<<shift above lo.
func (b *bench[K]) steps(lo K, shift int, steps uint64) []K {
	x := make([]K, b.n)
	for i := range x {
		x[i] = lo + K(b.Uint64N(steps+1)<<shift)
	}
	return x
}

func (b *bench[K]) anyCodec() keys.Codec[K] {
	class := keys.Class(b.IntN(2 + Bit(keys.Bits[K]() >= 32)))
	return keys.NewCodec[K](class, keys.Ordering(b.IntN(4)))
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

// rising tests Ascending on floats that are mostly numbers, which the processor can compare. Two
// neighbours then change places, often ones that it cannot tell apart.
func (b *bench[K]) rising() {
	if b.n <= b.k.Lanes {
		return
	}
	c, x, infinity := keys.NewCodec[K](keys.Float, keys.Ordering(b.IntN(4))), make([]K, b.n), keys.Max[K]()&^(1<<keys.MantissaBits[K]()-1)
	special := []K{0, 1, infinity, infinity + 1, infinity + 2}[b.IntN(5)]
	for i := range x {
		x[i] = c.Encode([]K{K(b.Uint64N(uint64(infinity))), special}[Bit(b.IntN(8) == 0)] | keys.Min[K]()&K(-b.IntN(2)))
	}
	x = guarded(b, sorted(x))
	Decode(x, c.Neg, c.Flip, c.Add)
	for _, at := range []int{0, b.IntN(b.n), slices.Index(x, special), slices.Index(x, special|keys.Min[K]())} {
		before := max(at-1, 0)
		at = max(at, 0)
		x[before], x[at] = x[at], x[before]
		equal(b, "run", []int{b.k.Ascending(x, c.Neg, c.Flip, c.Add)}, []int{b.twin.Ascending(x, c.Neg, c.Flip, c.Add)})
		x[before], x[at] = x[at], x[before]
	}
}

// longRun tests Ascending on one value with another somewhere, for which it has a loop.
func (b *bench[K]) longRun() {
	c, x := b.anyCodec(), guarded(b, slices.Repeat(b.keys(1), b.k.Lanes+2*b.n))
	for _, at := range []int{0, len(x) - 1, len(x) - 2, b.IntN(len(x) - 1), b.IntN(len(x)-1) & -b.k.Lanes} {
		if at > 0 {
			x[at] ^= 1 << b.IntN(keys.Bits[K]())
		}
		equal(b, "run", []int{b.k.Ascending(x, c.Neg, c.Flip, c.Add)}, []int{b.twin.Ascending(x, c.Neg, c.Flip, c.Add)})
	}
}

// longRuns has several such runs in order, and then a descent near the end of one, where the
// kernel changes loops.
func (b *bench[K]) longRuns() {
	var x []K
	var ends []int
	for i, key := range sorted(b.keys(4)) {
		x = append(x, slices.Repeat([]K{key}, []int{11*b.k.Lanes + b.n, 11*b.k.Lanes + b.IntN(400), 1 + b.IntN(30*b.k.Lanes), b.n}[i])...)
		ends = append(ends, len(x))
	}
	c := b.anyCodec()
	x = guarded(b, x)
	Decode(x, c.Neg, c.Flip, c.Add)
	for i := len(ends); i >= 0; i-- {
		if i < len(ends) {
			x[min(ends[i]-1+b.IntN(16*b.k.Lanes), len(x)-1)] = c.Decode(keys.Min[K]())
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

// mergeOutliers has the twin finish what the kernel leaves.
func (b *bench[K]) mergeOutliers() {
	c, want, mid := b.anyCodec(), b.keys(b.n), b.n-b.IntN(b.n)>>b.IntN(3)
	slices.Sort(want[:mid])
	slices.Sort(want[mid:])
	Decode(want, c.Neg, c.Flip, c.Add)
	x, outliers := guarded(b, want), guarded(b, want[mid:])
	left, gap := b.k.MergeOutliers(x, outliers, c.Neg, c.Flip, c.Add)
	if min(left, gap) >= b.k.Lanes {
		b.Fatalf("n=%d: stopped early, at %d and %d", b.n, left, gap)
	}
	MergeOutliers(x[:left+gap], outliers[:gap], c.Neg, c.Flip, c.Add)
	MergeOutliers(want, outliers, c.Neg, c.Flip, c.Add)
	equal(b, "elements", x, want)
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

func (b *bench[K]) appendDigits() {
	if b.n < MinAppended {
		return
	}
	rowBits, drop := b.IntN(40), b.IntN(64)
	width, lo := b.IntN(min(63-rowBits, 64-drop)+1), int64(b.Uint64())
	want, ranks := raw.View[int64](b.keys(b.n)), guarded(b, raw.View[int64](b.keys(b.n)))
	got := guarded(b, want)
	b.rows.AppendDigits(got, ranks, lo, 1<<width-1, 1<<rowBits-1, drop, width, rowBits)
	b.rowTwins.AppendDigits(want, ranks, lo, 1<<width-1, 1<<rowBits-1, drop, width, rowBits)
	equal(b, "words", got, want)
}

func (b *bench[K]) convert() {
	if b.n <= MinNarrow {
		return
	}
	i := b.IntN(keys.Bits[K]() / 32)
	width, lo, shift := 16<<i, K(b.Uint64()), b.IntN(keys.Bits[K]())
	x, flip := b.steps(lo, shift, 1<<min(width, keys.Bits[K]()-shift)-1), int32(1)<<(width-1)-int32(b.IntN(2))
	wide, want := guarded(b, x), make([]byte, b.n*width/8)
	narrow := raw.View[byte](wide)[:len(want)]
	if b.IntN(2) == 0 {
		narrow = guarded(b, want)
	}
	b.k.Narrow[i](narrow, wide, lo, shift, flip)
	b.twin.Narrow[i](want, x, lo, shift, flip)
	equal(b, "narrow keys", narrow, want)
	clear(wide[b.n/2+1:])
	b.k.Widen[i](wide, narrow, lo, shift, flip)
	equal(b, "restored keys", wide, x)
}

// prefetch has no result, so all to check is that it stays in its indices and
// changes nothing.
func (b *bench[K]) prefetch() {
	const size, records = 24, 100
	want, indices := b.keys(size*records/raw.Size[K]()), make([]int64, b.n)
	for i := range indices {
		indices[i] = int64(b.IntN(records))
	}
	for _, k := range []*RowSet{b.rows, b.rowTwins} {
		x, at := guarded(b, want), guarded(b, indices)
		k.Prefetch(raw.View[byte](x), size, at)
		equal(b, "records", x, want)
		equal(b, "indices", at, indices)
	}
}
