package counting

import (
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/team"
	"github.com/bsort/bsort/internal/tuning"
)

// SortParallel sorts integers of 8 or 16 bits in the order of c. Each worker
// counts a share of x, and then refills that share from the totals.
func SortParallel[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], workers int) {
	values, lo := 1<<keys.Bits[K](), c.Decode(keys.Min[K]())
	totals := make([]atomic.Int64, values)
	inShares := func(f func(start int, part []K, a []uint32)) {
		team.Run(workers, func(w int) {
			start, end := team.Share(len(x), workers, w)
			tables := make([]uint32, max(values, kernel.Tables*(1<<8+stagger)))
			for part := range slices.Chunk(x[start:end], math.MaxInt32) {
				f(start, part, tables)
				start += len(part)
			}
		})
	}
	inShares(func(_ int, part []K, tables []uint32) {
		for i, n := range tally(k, part, lo, 0, values-1, false, tables) {
			totals[i].Add(int64(n))
		}
	})
	inShares(func(start int, part []K, counts []uint32) {
		at := -start // where the value's run starts, seen from the part
		for i := range totals {
			next := at + int(totals[i].Load())
			counts[i], at = uint32(max(min(next, len(part))-max(at, 0), 0)), next
		}
		fill(k, part, lo, 1, counts[:values])
	})
}

// TwoParallel is Two with a share of x for each worker, and a guess from a sample.
func TwoParallel[K keys.Key](k *kernel.Set[K], x []K, a, b K, c keys.Codec[K], workers int) bool {
	first, second := inOrder(a, b, c)
	picks := make([]K, tuning.ParallelSample)
	sample.Pick(picks, x)
	n, seconds := kernel.Replace(picks, second, first)
	if n < len(picks) {
		return false
	}
	turn := len(x) - len(x)/n*seconds

	type piece struct {
		x              []K
		old, new       K
		done, replaced int
	}
	pieces := make([][2]piece, workers)
	team.Run(workers, func(w int) {
		start, end := team.Share(len(x), workers, w)
		middle := min(max(start, turn), end)
		for i, p := range [2]piece{{x: x[start:middle], old: second, new: first}, {x: x[middle:end], old: first, new: second}} {
			p.done, p.replaced = scan.Replace(k, p.x, p.old, p.new)
			pieces[w][i] = p
		}
	})
	firsts, done := turn, 0
	for _, p := range pieces {
		firsts, done = firsts-p[0].replaced+p[1].replaced, done+p[0].done+p[1].done
	}
	if done == len(x) {
		moveTurn(k, x, turn, firsts, first, second)
		return true
	}
	team.Run(workers, func(w int) {
		for _, p := range pieces[w] {
			scan.Fill(k, p.x[:p.replaced], p.replaced, p.old)
		}
	})
	return false
}

// FewParallel is Few for the Runs of a sample, in the manner of SortParallel.
func FewParallel[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], s *sample.Sample[K], workers int) bool {
	return byTotals(k, x, c, workers, func(part []K, found map[K]int) (ok bool) {
		scratch.With(func(a scratch.Arena) {
			for _, run := range compare(k, part, Runs(s, c, a)) {
				found[run.Value], ok = found[run.Value]+run.copies, true
			}
		})
		return ok
	})
}

// DistinctParallel is the same for Distinct.
func DistinctParallel[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], expected, workers int) bool {
	return byTotals(k, x, c, workers, func(part []K, found map[K]int) (ok bool) {
		scratch.With(func(a scratch.Arena) {
			var t tab[K]
			ok = t.count(k, part, expected, &a)
			for i, n := range t.copies(&a) {
				found[t.seen[i]] = int(n)
			}
		})
		return ok
	})
}

// byTotals sorts x if count succeeds on every share, and reports whether it did.
func byTotals[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], workers int, count func(part []K, found map[K]int) bool) bool {
	var mu sync.Mutex
	totals, ok := map[K]int{}, true
	team.Run(workers, func(w int) {
		start, end := team.Share(len(x), workers, w)
		found := map[K]int{}
		counted := count(x[start:end], found)
		mu.Lock()
		defer mu.Unlock()
		ok = ok && counted
		for v, n := range found {
			totals[c.Encode(v)] += n
		}
	})
	if !ok {
		return false
	}
	order := slices.Sorted(maps.Keys(totals))
	team.Run(workers, func(w int) {
		start, end := team.Share(len(x), workers, w)
		at := 0
		for _, key := range order {
			if from := max(at, start); from < end {
				scan.Fill(k, x[from:end], min(at+totals[key], end)-from, c.Decode(key))
			}
			at += totals[key]
		}
	})
	return true
}
