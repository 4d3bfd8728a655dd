package arm64

import (
	"fmt"

	"github.com/bsort/bsort/asm/machine"
)

// This file makes NEON a machine.LaneFlagMachine and a machine.BitmaskMachine.
// NEON has no instruction that gathers a bit from each lane, so each method narrows or sums its flags.

func (v *neon) Match(size int, d, a, b machine.Vec) { v.word("cmeq", size, d, a, b) }
func (v *neon) MatchLess(size int, d, a, b machine.Vec) {
	v.word(fmt.Sprint("fcmgt ", size), size, d, b, a)
}

// Matches gives four bits for each byte.
func (v *neon) Matches(_ int, mask machine.Reg, flags machine.Vec) {
	v.word("shrn", 1, flags, flags)
	v.FirstLane(mask, flags)
}

func (v *neon) AllMatch(int) int { return -1 }

// Dropper stores every key through a general register, and moves on past those that did not match.
func (v *neon) Dropper(size int) func(to machine.Reg, keys machine.Mem, mask machine.Reg) {
	return func(to machine.Reg, keys machine.Mem, mask machine.Reg) {
		r := v.Reg()
		defer v.Free(r)
		v.ins("MVN", gp(mask), v.written(mask))
		for lane := range v.Bytes() / size {
			v.Load(size, r, keys.Plus(lane*size))
			v.Store(size, machine.At(to, 0), r)
			v.ins("UBFX", fmt.Sprint("$", 4*size*lane), gp(mask), "$1", v.written(r))
			v.Lea(to, machine.Elem(to, r, size))
		}
	}
}

// Saturate packs 2-byte lanes whatever the size, and keeps their order.
func (v *neon) Saturate(a, b machine.Vec) machine.Vec {
	v.word("sqxtn", 1, a, a)
	v.word("sqxtn2", 1, a, b)
	v.FreeVec(b)
	return a
}

func (v *neon) Unshuffle(int, machine.Vec) {}

// bitWeights returns a new vector in which each of eight neighbouring bytes has another bit.
func (v *neon) bitWeights() machine.Vec {
	return v.constant(1, func(i int) int { return 1 << (i % 8) })
}

func (v *neon) Signs(d machine.Reg, a machine.Vec) {
	t, weights := v.Vec(), v.bitWeights()
	defer v.FreeVec(t, weights)
	v.Sign(1, t, a)
	v.word("and", 1, t, t, weights)
	for range 3 {
		v.word("addp", 1, t, t, t)
	}
	v.ins("VMOV", fmt.Sprintf("V%d.H[0]", t-1), v.written(d))
}

// Differing narrows the comparisons to bytes, weights those, and sums them by eights.
func (v *neon) Differing(size int, value machine.Vec) func(machine.Reg, machine.Mem) {
	weights := v.bitWeights()
	// join consumes a and b, and returns the result of an instruction on them.
	join := func(name string, a, b machine.Vec) machine.Vec {
		v.word(name, 1, a, a, b)
		v.FreeVec(b)
		return a
	}
	// gather returns the flags of an even number of vectors in one vector.
	var gather func(keys machine.Mem, vectors int) machine.Vec
	gather = func(keys machine.Mem, vectors int) machine.Vec {
		var a, b machine.Vec
		if vectors == 2 {
			a, b = v.Vec(), v.Vec()
			v.VLoadAll([]machine.Vec{a, b}, keys)
			v.Match(size, a, a, value)
			v.Match(size, b, b, value)
		} else {
			a = gather(keys, vectors/2)
			b = gather(keys.Plus(vectors/2*v.Bytes()), vectors/2)
		}
		if vectors > size {
			return join("addp", a, b)
		}
		a = join("uzp1", a, b)
		if vectors == size {
			v.word("and", 1, a, a, weights)
		}
		return a
	}
	return func(d machine.Reg, keys machine.Mem) {
		a := gather(keys, machine.MaskKeys*size/v.Bytes())
		defer v.FreeVec(a)
		v.word("addp", 1, a, a, a)
		v.FirstLane(d, a)
		v.ins("RBIT", gp(d), gp(d))
		v.ins("MVN", gp(d), gp(d))
	}
}
