package counting

import (
	"math"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// InRuns looks at tuning.Sample places for equal keys that lie together, as in rows that are
// grouped by them. It reports whether so many have them.
func InRuns[K keys.Key](x []K, places int) bool {
	spare := tuning.Sample - places
	for i := kernel.Tables; i < len(x) && spare >= 0; i += len(x)/tuning.Sample + 1 {
		spare -= kernel.Bit(x[i] != x[i-kernel.Tables])
	}
	return spare >= 0
}

// Grouped is Distinct for keys that come in long runs, each of which it enters at once. Where
// the runs prove short, it gives up, unless few keys have differed so far. It then goes on
// key by key.
func Grouped[K keys.Key](k *kernel.Set[K], x []K, a scratch.Arena, sort func([]K, scratch.Arena)) bool {
	if uint64(len(x)) > math.MaxUint32 {
		return false
	}
	var t tab[K]
	t.init(len(x), len(x)/tuning.MinGroup+1, 0, &a)
	at := 0
	for spare := len(x) / tuning.GroupSlack; at < len(x) && spare >= 0; {
		n := runLength(x[at:])
		if at, spare = at+n, spare+n-tuning.MinGroup; !t.add(x[at-1], uint32(n)) {
			return false
		}
	}
	if at < len(x) && (len(t.seen) > at/tuning.KeysPerDistinct(k.MediumLanes(), k.Wide()) || !t.addAll(k, x[at:])) {
		return false
	}
	t.write(k, x, a, sort)
	return true
}

// runLength returns how many keys at the start of x, which is not empty, are equal.
func runLength[K keys.Key](x []K) int {
	v, n := x[0], 1
	for ; n+8 <= len(x); n += 8 {
		if b := (*[8]K)(x[n:]); b[0] != v || b[1] != v || b[2] != v || b[3] != v || b[4] != v || b[5] != v || b[6] != v || b[7] != v {
			break
		}
	}
	for n < len(x) && x[n] == v {
		n++
	}
	return n
}
