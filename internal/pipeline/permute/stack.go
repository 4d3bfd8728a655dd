package permute

import (
	"encoding/binary"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
)

// WithoutHeap is Apply for small elements, where no room may be allocated. It overwrites rows, which are under 1<<32.
//
// A few elements are gathered from a copy on the stack.
// That copy has to be cleared first, so it comes in several sizes.
func WithoutHeap[E any](prefetch kernel.PrefetchFunc, x []E, rows []int64) {
	switch {
	case len(x) <= 128:
		withRoomFor128(prefetch, x, rows)
	case len(x) <= 1024 && raw.Size[E]() <= 24:
		withRoomFor1024(prefetch, x, rows)
	default:
		swapIntoPlace(x, rows)
	}
}

//go:noinline
func withRoomFor128[E any](prefetch kernel.PrefetchFunc, x []E, rows []int64) {
	var room [128]E
	Apply(prefetch, x, rows, room[:])
}

//go:noinline
func withRoomFor1024[E any](prefetch kernel.PrefetchFunc, x []E, rows []int64) {
	var room [1024]E
	Apply(prefetch, x, rows, room[:])
}

// A link takes the memory of one row number.
// from is the index of the element that belongs here, and to is where the element that is here belongs.
type link struct{ from, to uint32 }

// swapIntoPlace fills each index in turn by one swap.
// Following a cycle would make every move wait for the one before. Swaps have no such chain, and need no branch.
func swapIntoPlace[E any](x []E, rows []int64) {
	start, end := Moved(rows)
	links := raw.View[link](rows)[:end]
	if binary.NativeEndian.Uint16([]byte{0, 1}) == 1 { // On a big-endian machine, the row number is the second half.
		for i := start; i < end; i++ {
			links[i].from = links[i].to
		}
	}
	for i := start; i < end; i++ {
		links[links[i].from].to = uint32(i)
	}
	for i := start; i < end; i++ {
		l := links[i]
		links[l.to].from, links[l.from].to = l.from, l.to
		x[i], x[l.from] = x[l.from], x[i]
	}
}
