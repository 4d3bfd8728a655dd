package bsort

import (
	"errors"
	"runtime"
	"slices"
	"strings"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
)

// A meter counts the keys that pass through each kernel.
type meter struct {
	keys     map[string]int
	flags    int // calls of Flags, whose keys count as replaced
	sorted64 int // the keys of 64 bits that went through a network
	longest  int // the most bytes in one call
}

// metered runs f with a meter on the active tier.
func metered(f func()) *meter {
	defer use(active.Tier)()
	m := &meter{keys: map[string]int{}}
	attach(m, active.K8)
	attach(m, active.K16)
	attach(m, active.K32)
	attach(m, active.K64)
	f()
	return m
}

func attach[K keys.Key](m *meter, s *kernel.Set[K]) {
	k := *s
	count := func(name string, n int) int {
		m.keys[name] += n
		if keys.Bits[K]() == 64 && strings.HasSuffix(name, "network") {
			m.sorted64 += n
		}
		m.longest = max(m.longest, n*raw.Size[K]())
		return n
	}
	split := func(x []K, steps, low int) int {
		if m.longest = max(m.longest, min(steps, len(x))*raw.Size[K]()); low >= 0 {
			m.keys[splitter()] += len(x)
		}
		return low
	}
	s.Partition = func(x []K, t K, steps int, state *kernel.PartitionState) int {
		return split(x, steps, k.Partition(x, t, steps, state))
	}
	for _, f := range []*kernel.CodecPartition[K]{&s.PartitionElements, &s.PartitionEncoding} {
		for i, partition := range *f {
			f[i] = func(x []K, t K, steps int, state *kernel.PartitionState, neg, flip, add K) int {
				return split(x, steps, partition(x, t, steps, state, neg, flip, add))
			}
		}
	}
	s.Encode = func(x []K, neg, flip, add K) { k.Encode(x[:count("encode", len(x))], neg, flip, add) }
	s.Decode = func(x []K, neg, flip, add K) { k.Decode(x[:count("decode", len(x))], neg, flip, add) }
	s.Ascending = func(x []K, neg, flip, add K) int { return count("ascending", k.Ascending(x, neg, flip, add)) }
	s.Below = func(x []K, t, neg, flip, add K) int { return count("below", k.Below(x, t, neg, flip, add)) }
	s.Reverse = func(a, b []K) { count("reverse", 2*len(a)); k.Reverse(a, b) }
	s.Bounds = func(x []K) (K, K, K) { return k.Bounds(x[:count("bounds", len(x))]) }
	s.Narrow = func(dst []byte, src []K, lo K, shift int) { k.Narrow(dst, src[:count("narrow", len(src))], lo, shift) }
	s.Widen = func(dst []K, src []byte, lo K, shift int) { k.Widen(dst[:count("widen", len(dst))], src, lo, shift) }
	s.TableHistogram = func(counts []uint32, x []K, lo K, shift, mask, stride int) {
		k.TableHistogram(counts, x[:count("tally", len(x))], lo, shift, mask, stride)
	}
	s.Fill = func(x []K, counts []uint32, key, step K) int {
		if len(counts) == 1 {
			count("fill", min(len(x), int(counts[0])))
		} else {
			count("fill", len(x))
		}
		return k.Fill(x, counts, key, step)
	}
	s.Repeat = func(x []K, counts []uint32, keys []K) int { return k.Repeat(x[:count("fill", len(x))], counts, keys) }
	s.Copies = func(x []K, value K) K { return k.Copies(x[:count("copies", len(x))], value) }
	s.VectorHistogram = func(counts []uint32, x []K, lo K, shift int, packed []byte) {
		k.VectorHistogram(counts, x[:count("census", len(x))], lo, shift, packed)
	}
	s.Replace = func(x []K, old, new K) (done, replaced int) {
		done, replaced = k.Replace(x, old, new)
		return count("replace", done), replaced
	}
	s.Lookup = func(counts []uint32, table, x, fresh []K, multiplier uint64, shift int) (done, added int) {
		done, added = k.Lookup(counts, table, x, fresh, multiplier, shift)
		return count("lookup", done), added
	}
	s.Claim = func(table, x []K, stride int, multiplier uint64, shift int) {
		count("claim", len(x)/stride)
		k.Claim(table, x, stride, multiplier, shift)
	}
	s.Condense = func(counts []uint32, rest, x, table []K, multiplier uint64, shift int) int {
		return k.Condense(counts, rest, x[:count("condense", len(x))], table, multiplier, shift)
	}
	s.Expand = func(dst, src, table []K, counts []uint32, multiplier uint64, shift int) (room, left int) {
		room, left = k.Expand(dst, src, table, counts, multiplier, shift)
		count("expand", len(dst)-room)
		return room, left
	}
	s.ExtractOne = func(dst, src []K, value K) int { return k.ExtractOne(dst, src[:count("sieve", len(src))], value) }
	s.ExtractOneSparse = func(dst, src []K, value K) int {
		return k.ExtractOneSparse(dst, src[:count("sparse", len(src))], value)
	}
	for i, network := range k.Networks {
		s.Networks[i] = func(dst, src []K, flip K) { network(dst, src[:count("network", len(src))], flip) }
	}
	for i, network := range k.FloatNetworks {
		if network != nil {
			s.FloatNetworks[i] = func(dst, src []K, neg, flip, add K) {
				network(dst, src[:count("float network", len(src))], neg, flip, add)
			}
		}
	}
	for i, strain := range k.ExtractList {
		s.ExtractList[i] = func(counts []uint32, rest, x, values []K) int {
			return strain(counts, rest, x[:count("strain", len(x))], values)
		}
	}
	if k.BitonicMerge != nil {
		for _, f := range []*func(a, b []K){&s.HalfCleaner, &s.ReverseHalfCleaner} {
			step := *f
			*f = func(a, b []K) { count("merge", len(a)+len(b)); step(a, b) }
		}
		for _, f := range []*func(a, b []K, down int){&s.BitonicSort, &s.BitonicMerge} {
			step := *f
			*f = func(a, b []K, down int) { count("merge", len(a)+len(b)); step(a, b, down) }
		}
	}
	if k.ExtractWideRange != nil {
		s.ExtractWideRange = func(counts []uint32, rest, x []K, lo K, shift int, packed []byte) int {
			return k.ExtractWideRange(counts, rest, x[:count("glean", len(x))], lo, shift, packed)
		}
	}
	if k.Occupied != nil {
		s.Occupied = func(places, counts []uint32) int { return k.Occupied(places, counts[:count("occupied", len(counts))]) }
	}
	if k.Prefixes != nil {
		s.Prefixes = func(tags []int32, saved, x []K, neg, flip, origin K, drop int, windows *[4]int32, bias int32, up int, places int32) {
			k.Prefixes(tags, saved, x[:count("tag", len(x))], neg, flip, origin, drop, windows, bias, up, places)
		}
		s.Gather = func(x, saved []K, tags []int32, places int32) {
			k.Gather(x[:count("collect", len(x))], saved, tags, places)
		}
	}
	if k.Flags != nil {
		s.Flags = func(x []K, first, second K) (int, bool) {
			m.flags++
			return k.Flags(x[:count("replace", len(x))], first, second)
		}
	}
	if k.ExtractRange != nil {
		s.ExtractRange = func(counts []uint32, rest, x []K, lo K) int {
			return k.ExtractRange(counts, rest, x[:count("muster", len(x))], lo)
		}
	}
	if k.Wide() {
		s.MergeTwoBlocks = func(x []K, neg, flip, add K) { k.MergeTwoBlocks(x[:count("splice", len(x))], neg, flip, add) }
		s.ExtractDictionary = func(counts []uint32, rest, x []K, products *[kernel.Slots]K, codes *[kernel.Slots]byte, multiplier K, packed []byte) int {
			return k.ExtractDictionary(counts, rest, x[:count("pluck", len(x))], products, codes, multiplier, packed)
		}
		s.MergeCounts = func(x []K, left int, woven []K, counts []uint32, neg, flip, add K) {
			k.MergeCounts(x[:count("weave", len(x))], left, woven, counts, neg, flip, add)
		}
	}
	for shape, name := range []string{kernel.Linear: "linear", kernel.Log: "log", kernel.Value: "value"} {
		s.Digits[shape] = func(digits, counts []uint16, x []K, origin K, drop int, bias, base int32, shift, last int) {
			k.Digits[shape](digits, counts, x[:count(name, len(x))], origin, drop, bias, base, shift, last)
		}
	}
}

// splitter tells the splits of the loop from those of a medium range, which use the same kernels.
func splitter() string {
	var callers [8]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); strings.Contains(frame.Function, "leaf.bisect") {
			return "bisect"
		}
	}
	return "split"
}

// passes returns the keys that went through the named kernels, or all, over n.
func (m *meter) passes(n int, names ...string) (sum float64) {
	for name, keys := range m.keys {
		if len(names) == 0 || slices.Contains(names, name) {
			sum += float64(keys) / float64(n)
		}
	}
	return sum
}

// medium returns the keys that went through the steps of a medium range.
func (m *meter) medium() int { return m.keys["bisect"] + m.keys["merge"] }

func meterSort[E number](name string, n int) func() *meter {
	return func() *meter {
		x := pattern.Make[E](name, n, 1)
		return metered(func() { Sort(x) })
	}
}

// bothWays sorts copies of x in each direction, under a meter.
func bothWays[E number](x []E) (*meter, error) {
	_, want, err := expected(x)
	m := metered(func() {
		err = errors.Join(err, gives("Sort", Sort, x, want), gives("SortDescending", SortDescending, x, reversed(want)))
	})
	return m, err
}
