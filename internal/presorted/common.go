package presorted

import (
	"math/bits"
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// picks is the number of elements that a poll asks. Each step between them is one shorter than the
// last, lest they follow a period of the slice.
const picks = 8

// A Poll is what a few elements say about a slice that may hold little but one value. With
// a fifth field the compiler would keep it in memory, which costs a short sort a tenth.
type Poll[K keys.Key] struct {
	Common K
	Share  Share
	Other  K // what all the rest seem to be; Common if they differ or are very rare
	Rest   Rest
}

// Share is how much of a slice seems to be its common value.
type Share uint8

const (
	Little    Share = iota
	Some            // so much that a sample is worth taking
	Most            // so much that it is quicker to sieve out than to split off
	NearlyAll       // so much that no other value is worth counting with it
)

// Rest is what else a poll knows of the elements that are not its common value.
type Rest uint8

const (
	Unknown  Rest = iota
	Repeated      // more than one was seen; this says something only beside an Other
	Coded         // they seem to be few and neighbours, which a census could count
)

// TakePoll asks x, which has at least 64 elements. A rare value would go unseen, so
// descent is the index of an element that differs from the one before, or 0.
func TakePoll[K keys.Key](k *kernel.Set[K], x []K, descent int) Poll[K] {
	stride := len(x) / picks
	a, b, c := *raw.At(x, stride), *raw.At(x, 4*stride), *raw.At(x, 7*stride)
	common, same := a&b|a&c|b&c, 0
	var some, all K = 0, -1 // the bits in which some, and all, of the others differ from it
	for i, step := stride/2, stride; step > stride-picks; i, step = i+step, step-1 {
		d := *raw.At(x, i) ^ common
		equal := kernel.Bit(d == 0)
		same, some, all = same+equal, some|d, all&(d|K(-equal))
	}
	flags, others := len(x) >= tuning.MinFlags(k.Lanes), picks-same
	if flags {
		blind := len(x) <= tuning.BlindBytes(k.Wide())/raw.Size[K]()
		if descent == 0 && others == 0 {
			n := max(len(x)&-kernel.Bit(blind), tuning.QuietRun)
			descent = scan.Ascending(k, x[:n], keys.Codec[K]{}) % n
		}
		if flags = descent < tuning.QuietRun || others > 0 || blind; flags && descent > 0 {
			d := x[descent] ^ x[descent-1]
			some, all, others = some|d, all&d, others+1
		}
	}
	// One sighting will do for 0 and 1, which a sieve takes twice as long over if the rarer is not so rare.
	two := kernel.Bit(some == all) & (kernel.Bit(others > 1) | kernel.Bit(flags) | kernel.Bit(some == 1))
	p := Poll[K]{Common: common, Share: Share(kernel.Bit(same >= picks/4) + kernel.Bit(2*same > picks) + kernel.Bit(same >= picks-1)), Other: common ^ some&K(-two), Rest: Rest(kernel.Bit(others > 1))}
	if len(x) < tuning.MinCoded(k.Lanes, k.MaxNetwork, k.Wide()) || some == all {
		return p
	}
	if k.ExtractWideRange != nil && some != 0 && keys.Span(0, some)>>bits.TrailingZeros64(uint64(some)) < kernel.Slots {
		p.Rest = Coded
	}
	switch {
	case p.Share == NearlyAll:
	case len(x) >= tuning.LargeSampleFrom:
		p.Common, p.Share = majority(x)
		p.Other = p.Common
	case p.Rest == Coded: // a census of all is then the faster
		p.Share = Little
	}
	return p
}

// Thick reports whether a muster would beat a sieve, where a poll found only one value and a
// neighbour of it. A poll often misses a sixth of the slice, so this counts a stretch from the middle.
func Thick[K keys.Key](k *kernel.Set[K], x []K, p Poll[K]) bool {
	apart := keys.Span(min(p.Common, p.Other), max(p.Common, p.Other))
	if p.Share != NearlyAll || len(x) < tuning.MinRecount || apart == 0 || apart >= kernel.RangeStep {
		return false
	}
	others := tuning.Recounted - int(k.Copies(x[len(x)/2:][:tuning.Recounted], p.Common))
	return others >= tuning.Recounted/tuning.ThickShare
}

// Near reports whether the elements that a poll asks, but for a tail, are close enough together for
// a muster. One of them must differ, or two in a short slice, as a sieve is otherwise faster.
func Near[K keys.Key](k *kernel.Set[K], x []K) bool {
	stride := len(x) / picks
	centre, far, same, most := *raw.At(x, stride), 0, 0, tuning.MaxFarPolled(len(x), k.Wide())
	for i, step := stride/2, stride; step > stride-picks && far <= most; i, step = i+step, step-1 {
		v := *raw.At(x, i)
		far, same = far+kernel.Bit(keys.Span(centre-K(k.MaxRange), v) >= 2*uint64(k.MaxRange)), same+kernel.Bit(v == centre)
	}
	return far <= most && picks-far-same > kernel.Bit(len(x) < tuning.MinFlags(k.Lanes))
}

// majority returns the value that over half of a large sample has, if there is one, by
// Boyer and Moore's vote.
func majority[K keys.Key](x []K) (value K, share Share) {
	var picks [tuning.LargeSample]K
	sample.Pick(picks[:], x)
	lead := 0
	for _, v := range picks[:] {
		value ^= (value ^ v) & K(-kernel.Bit(lead == 0))
		lead += 2*kernel.Bit(v == value) - 1
	}
	return value, Most * Share(kernel.Bit(2*int(kernel.Copies(picks[:], value)) > len(picks)))
}

// Leading returns a number of elements at the start of x that all are value, given that
// the first run of them are in order. A short run is not worth the test.
func Leading[K keys.Key](x []K, run int, value K) int {
	switch { // the last few are likely to be others
	case run < tuning.QuietRun || x[0] != value:
	case x[run-8] == value:
		return run - 7
	case x[run-run/8] == value:
		return run - run/8
	}
	return 0
}

// Surround takes a slice that is all value before its last n elements. Those of the n that
// belong before value come first; it moves them to the front, in their order.
func Surround[K keys.Key](k *kernel.Set[K], x []K, n int, value K, c keys.Codec[K]) {
	others, key := x[len(x)-n:], c.Encode(value)
	if n <= tuning.FewSwaps || c.Encode(others[tuning.FewSwaps]) > key {
		for i := 0; i < n && c.Encode(others[i]) < key; i++ {
			others[i], x[i] = value, others[i]
		}
		return
	}
	below := sort.Search(n, func(i int) bool { return c.Encode(others[i]) >= key })
	scan.MoveDown(x, others[:below])
	left := x[max(below, len(x)-n) : len(x)-n+below]
	scan.Fill(k, left, len(left), value)
}
