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
// It overwrites x as it counts: with first up to where the count so far says that they
// will end, and then with second. Only the error of that guess is written twice.
func Two[K keys.Key](k *kernel.Set[K], x []K, a, b K, c keys.Codec[K]) bool {
	swap := (a ^ b) & K(-kernel.Bit(c.Encode(b) < c.Encode(a)))
	first, second := a^swap, b^swap
	done, firsts, turn := 0, 0, 0 // x[:turn] is first, and x[turn:done] second
	for ok := true; ok && done < len(x); kernel.Checkpoint() {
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
	if firsts < turn {
		scan.Fill(k, x[firsts:turn], turn-firsts, second)
	} else {
		scan.Fill(k, x[turn:firsts], firsts-turn, first)
	}
	return done == len(x)
}

// replace is kernel.Set.Replace, for a length that need not fill whole vectors.
func replace[K keys.Key](k *kernel.Set[K], x []K, old, new K) (done, replaced int) {
	whole := len(x) & -k.Lanes
	if done, replaced = k.Replace(x[:whole], old, new); done < whole {
		return done, replaced
	}
	n, more := kernel.Replace(x[whole:], old, new)
	return done + n, replaced + more
}
