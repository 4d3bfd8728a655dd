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
	// A search for a free slot begins at one of the first few, and starts is their number.
	// They are enough to keep cores apart, and few enough that a slot's memory is often still in the cache.
	starts = uint32(min(2*runtime.NumCPU(), slots))
)

// An Arena is memory with arbitrary contents.
// Take shortens only the Arena that it is given, so a function that takes from a copy gives the memory back when it returns.
type Arena []byte

// Take removes n elements from the front of an arena. T must hold no pointers.
func Take[T any](a *Arena, n int) []T {
	x := raw.View[T](*a)[:n:n]
	*a = (*a)[(n*raw.Size[T]()+Align-1)&-Align:]
	return x
}

// Aligned returns an arena of the given size inside words.
func Aligned(words []uint64, size int) Arena {
	return raw.View[byte](words)[-raw.Address(&words[0])%Align:][:size:size]
}

// A Slot is static memory that belongs to one goroutine until it is released.
type Slot int

// Claim takes a free slot, and reports whether there was one.
// If there was none, the caller declares a Room in a function that is not inlined.
func Claim() (Slot, bool) {
	// To the race detector, passing a slot on would order two unrelated goroutines, and so hide their races.
	if race.Enabled {
		return 0, false
	}
	var here byte // The address of the stack tells goroutines apart.
	hash := uint32(raw.Address(&here)>>13) * 0x9e3779b1
	start := int(uint64(hash) * uint64(starts) >> 32)
	for n := range slots {
		i := (start + n) % slots
		if !taken[i].Load() && taken[i].CompareAndSwap(false, true) {
			return Slot(i), true
		}
	}
	return 0, false
}

// Arena returns the slot's memory.
func (s Slot) Arena() Arena { return Aligned(memory[s*(Size/8):], Size) }

// Release gives the slot back.
func (s Slot) Release() { taken[s].Store(false) }

// A Room is the memory that serves when no slot is free.
type Room [(Small + Align) / 8]uint64

// Arena returns the room's memory.
func (r *Room) Arena() Arena { return Aligned(r[:], Small) }

// With calls f with an arena that is its own until it returns.
// It allocates if no slot is free, so it is only for the workers of a parallel sort.
func With(f func(Arena)) {
	slot, ok := Claim()
	if !ok {
		f(new(Room).Arena())
		return
	}
	defer slot.Release()
	f(slot.Arena())
}
