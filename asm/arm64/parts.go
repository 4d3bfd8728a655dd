package arm64

import (
	"fmt"

	"github.com/bsort/bsort/asm/machine"
)

// This file makes NEON a machine.PartLoadMachine.

// laneName returns the name of the lane that holds a part of a vector.
func laneName(a machine.Vec, offset, bytes int) string {
	return fmt.Sprintf("V%d.%c[%d]", a-1, "BHSD"[log2(bytes)], offset/bytes)
}

func (v *neon) LoadPart(d machine.Vec, m machine.Mem, offset, bytes int) {
	switch {
	case bytes == v.Bytes():
		v.VLoad(d, m)
	case offset == 0 && bytes >= 4: // This does not wait for the old contents of d.
		v.ins(floatMove(bytes), v.address(bytes, m), fp(d))
	default:
		v.ins("VLD1", v.plainAddress(m), laneName(d, offset, bytes))
	}
}

func (v *neon) StorePart(m machine.Mem, a machine.Vec, bytes int) {
	switch {
	case bytes == v.Bytes():
		v.VStore(m, a)
	case bytes >= 4:
		v.ins(floatMove(bytes), fp(a), v.address(bytes, m))
	default:
		v.ins("VST1", laneName(a, 0, bytes), v.plainAddress(m))
	}
}

func floatMove(bytes int) string { return map[int]string{4: "FMOVS", 8: "FMOVD"}[bytes] }

// plainAddress formats m as one register, by way of transit.
func (v *neon) plainAddress(m machine.Mem) string {
	if m.Index != 0 || m.Off != 0 {
		v.Lea(transit, m)
		m.Base = transit
	}
	return fmt.Sprintf("(%s)", gp(m.Base))
}

func (v *neon) Select(d, a, flags machine.Vec)             { v.word("bit", 1, d, a, flags) }
func (v *neon) MatchGreater(size int, d, a, b machine.Vec) { v.word("cmgt", size, d, a, b) }
func (v *neon) SwapBytes(r machine.Reg)                    { v.ins("REV", gp(r), v.written(r)) }
