package counting

import (
	"sort"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/tuning"
)

// Two sorts x in the order of c if it holds nothing but a and b, which differ, and reports
// whether it did. x is a permutation of itself either way.
//
// It overwrites x as it counts: with the first value up to where the count so far says that
// those will end, and then with the second. Only the error of that guess is written twice.
func Two[K keys.Key](k *kernel.Set[K], x []K, a, b K, c keys.Codec[K]) bool {
	first, second := inOrder(a, b, c)
	if areFlags(k, x, a, b) {
		return flags(k, x, first, second)
	}
	turn, firsts, ok := 0, 0, true // x[:turn] is first, and x[turn:done] second
	end := min(len(x), tuning.GuessBytes/raw.Size[K]())
	for ok && end > turn {
		n, replaced := scan.Replace(k, x[turn:end], second, first)
		turn, firsts, ok = turn+n, firsts+n-replaced, turn+n == end
		end = int(min(float64(firsts)/float64(turn+1)*float64(len(x)), 4*float64(turn))) & -k.Lanes
	}
	done := turn
	if ok && turn < len(x) {
		n, replaced := scan.Replace(k, x[turn:], first, second)
		done, firsts = turn+n, firsts+replaced
	}
	moveTurn(k, x, turn, firsts, first, second)
	return done == len(x)
}

// Mostly is Two where b is rare, and x[:known] is all a. It guesses that all the rest is too, which
// is from a vector to a Chunk long.
func Mostly[K keys.Key](k *kernel.Set[K], x []K, known int, a, b K, c keys.Codec[K]) bool {
	if first, second := inOrder(a, b, c); areFlags(k, x[known:], a, b) && (known == 0 || a == first) {
		return flags(k, x[known:], first, second)
	}
	// Whole vectors to the end spare a last one that overlaps, and so waits for a store.
	known = max(known-(known-len(x))&(k.Lanes-1), 0)
	n, rare := k.Replace(x[known:], b, a)
	if at, count := (known+n-rare)&-kernel.Bit(c.Encode(a) < c.Encode(b)), [1]uint32{uint32(rare)}; rare > 0 {
		k.Fill(x[at:at+rare], raw.Hide(count[:]), b, 0)
	}
	return known+n == len(x)
}

// areFlags reports whether two values and x suit the kernel that needs no guess.
func areFlags[K keys.Key](k *kernel.Set[K], x []K, a, b K) bool {
	return k.Flags != nil && keys.Span(min(a, b), max(a, b)) <= kernel.MaxFlagSpan && len(x) >= 2*kernel.FlagBytes/raw.Size[K]() && len(x) <= tuning.Chunk
}

// flags is Two for those. The kernel may owe more than x holds only if x changes under it.
func flags[K keys.Key](k *kernel.Set[K], x []K, first, second K) bool {
	owed, sorted := k.Flags(x, first, second)
	if owed > 0 {
		moveTurn(k, x, min(owed, len(x)), 0, first, second)
	} else if owed < 0 {
		moveTurn(k, x, max(len(x)+owed, 0), len(x), first, second)
	}
	return sorted
}

// Blocks is Two for the values at the ends of x[:run], which is in some order, and so need not
// be read again.
func Blocks[K keys.Key](k *kernel.Set[K], x []K, run int, c keys.Codec[K]) bool {
	a, b := x[0], x[run-1]
	turn := sort.Search(run-1, func(i int) bool { return x[i] != a })
	if a == b || x[turn] != b {
		return false
	}
	n, more := scan.Replace(k, x[run:], a, b)
	if as, done := turn+more, run+n; c.Encode(a) < c.Encode(b) {
		scan.Fill(k, x[turn:as], more, a)
	} else {
		bs := min(turn, done-as)
		scan.Fill(k, x[:bs], bs, b)
		scan.Fill(k, x[done-as:done], as, a)
	}
	return run+n == len(x)
}

// inOrder takes no branch, which would be mispredicted half the time.
func inOrder[K keys.Key](a, b K, c keys.Codec[K]) (first, second K) {
	swap := (a ^ b) & K(-kernel.Bit(c.Encode(b) < c.Encode(a)))
	return a ^ swap, b ^ swap
}

// moveTurn moves the place where copies of first give way to copies of second.
func moveTurn[K keys.Key](k *kernel.Set[K], x []K, from, to int, first, second K) {
	if to < from {
		scan.Fill(k, x[to:from], from-to, second)
	} else {
		scan.Fill(k, x[from:to], to-from, first)
	}
}
