// Package scratch lends sorts their working memory without allocating.
//
// The memory is a static array of slots, which costs nothing until touched. A
// sync.Pool would allocate after every collection, and the stack would have to
// be grown and cleared even for a short sort.
package scratch

import (
	"runtime"
	"sync/atomic"

	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
)

const (
	// Size is the size of a slot in bytes.
	Size = 256 << 10
	// Small is the size of the stack memory that serves when no slot is free.
	Small = 56 << 10
	// Align is the alignment of everything taken from an Arena: a cache line.
	Align = 64
)

var (
	memory [(slots*Size + Align) / 8]uint64
	taken  [slots]struct {
		atomic.Bool
		_ [2*Align - 4]byte
	}
	// A search starts at one of the first "starts" slots: enough to keep cores apart,
	// and few enough to find one's memory in the cache.
	starts = uint32(min(2*runtime.NumCPU(), slots))
)

// An Arena is memory with arbitrary contents. Taking from a copy of an Arena
// borrows: the original still holds it all.
type Arena []byte

// Take removes n elements from the front of an arena. T must hold no pointers.
func Take[T any](a *Arena, n int) []T {
	rest := (*a)[(n*raw.Size[T]()+Align-1)&-Align:]
	x := raw.View[T](*a)[:n:n]
	*a = rest
	return x
}

// Aligned returns an arena of the given size inside words.
func Aligned(words []uint64, size int) Arena {
	return raw.View[byte](words)[-raw.Address(&words[0])%Align:][:size:size]
}

// With calls f with an arena that is its own until it returns.
func With(f func(Arena)) {
	i := claim()
	if i < 0 {
		onStack(f)
		return
	}
	defer taken[i].Store(false)
	f(Aligned(memory[i*Size/8:], Size))
}

// Ensure calls f with a, or is With if a is nil.
func Ensure(a Arena, f func(Arena)) {
	if a == nil {
		With(f)
	} else {
		f(a)
	}
}

// claim takes a free slot and returns its number, or -1.
func claim() int {
	// To the race detector, passing a slot on would order two unrelated goroutines, and so
	// hide their own races.
	if race.Enabled {
		return -1
	}
	var here byte // the stack's address tells goroutines apart
	start := int(uint64(uint32(raw.Address(&here)>>13)*0x9e3779b1) * uint64(starts) >> 32)
	for n := range slots {
		if i := (start + n) % slots; !taken[i].Load() && taken[i].CompareAndSwap(false, true) {
			return i
		}
	}
	return -1
}

//go:noinline
func onStack(f func(Arena)) {
	var words [(Small + Align) / 8]uint64
	f(Aligned(raw.Hide(words[:]), Small))
}
