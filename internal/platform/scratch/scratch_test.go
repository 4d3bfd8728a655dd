package scratch

import (
	"runtime"
	"testing"

	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
)

func isAligned[T any](x []T) bool { return raw.Address(&x[0])%Align == 0 }

func TestSlotsAreDisjointAndComeBack(t *testing.T) {
	if race.Enabled {
		t.Skip("no slot is lent under -race")
	}
	for range 2 {
		var held []Slot
		for slot, ok := Claim(); ok; slot, ok = Claim() {
			a := slot.Arena()
			for _, other := range held {
				if raw.Overlap(a, other.Arena()) {
					t.Fatalf("slots %d and %d overlap", slot, other)
				}
			}
			if len(a) != Size || !isAligned(a) {
				t.Fatalf("slot %d has %d bytes, or is not aligned", slot, len(a))
			}
			held = append(held, slot)
		}
		// On wasm, every slot adds to a program's initial memory.
		if len(held) != slots || runtime.GOARCH == "wasm" && len(held)*Size > 1<<20 {
			t.Errorf("%d slots could be claimed", len(held))
		}
		With(func(a Arena) {
			if len(a) != Small || !isAligned(a) {
				t.Errorf("with no slot free, the arena has %d bytes, or is not aligned", len(a))
			}
		})
		for _, slot := range held {
			slot.Release()
		}
	}
}

func TestTake(t *testing.T) {
	whole := new(Room).Arena()
	a := whole
	first, second := Take[uint16](&a, 33), Take[int64](&a, 1)
	if cap(first) != 33 || !isAligned(second) || raw.Overlap(first, second) || raw.Overlap(second, a) || len(whole)-len(a) != 3*Align {
		t.Errorf("took %d bytes in all, or the parts overlap or are not aligned", len(whole)-len(a))
	}
}
