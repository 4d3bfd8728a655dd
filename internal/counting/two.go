package counting

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scan"
)

// Two sorts x in the order of c if it holds nothing but a and b, which differ, and reports
// whether it did. x is a permutation of itself either way.
//
// It overwrites x as it counts: with the first value up to where the count so far says that
// those will end, and then with the second. Only the error of that guess is written twice.
func Two[K keys.Key](k *kernel.Set[K], x []K, a, b K, c keys.Codec[K]) bool {
	first, second := inOrder(a, b, c)
	done, firsts, turn := 0, 0, 0 // x[:turn] is first, and x[turn:done] second
	for ok := true; ok && done < len(x); {
		part := x[done:min(len(x), done+kernel.ReplaceBytes/raw.Size[K]())]
		var n, replaced int
		if turn == done && float64(firsts)*float64(len(x)) >= float64(done)*float64(done) {
			n, replaced = replace(k, part, second, first)
			firsts, turn = firsts+n-replaced, turn+n
		} else {
			n, replaced = replace(k, part, first, second)
			firsts += replaced
		}
		done, ok = done+n, n == len(part)
	}
	moveTurn(k, x, turn, firsts, first, second)
	return done == len(x)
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

// replace is kernel.Set.Replace, for any length.
func replace[K keys.Key](k *kernel.Set[K], x []K, old, new K) (done, replaced int) {
	whole := len(x) & -k.Lanes
	for done < whole {
		end := min(whole, done+kernel.ReplaceBytes/raw.Size[K]())
		n, more := k.Replace(x[done:end], old, new)
		if done, replaced = done+n, replaced+more; done < end {
			return done, replaced
		}
		kernel.Checkpoint()
	}
	n, more := kernel.Replace(x[whole:], old, new)
	return done + n, replaced + more
}
