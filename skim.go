package bsort

import (
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// skim puts the first few elements of a long x in place, and reports whether it did.
// Where a split would rewrite all of x, it reads on until an element beats the
// n'th best so far. Those gather at the front, and are thinned out to n in rounds.
//
// In random order, each round covers about as much of x as all before it. Where
// rounds come much faster, as in a rising series, skim gives up.
func skim[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], n int, a scratch.Arena) bool {
	room := n + max(n, tuning.MinSkimRound)
	for at, rounds := room, 0; rounds <= bits.Len(uint(at/n))+tuning.SkimSlack; rounds++ {
		sortIn(k, x[:room], c, &goal{from: n - 1, to: n}, a)
		t := c.Encode(x[n-1])
		for kept := n; kept < room; kept, at = kept+1, at+1 {
			if at += scan.Below(k, x[at:], t, c); at == len(x) {
				sortIn(k, x[:kept], c, &goal{to: n}, a)
				return true
			}
			x[kept], x[at] = x[at], x[kept]
		}
	}
	return false
}
