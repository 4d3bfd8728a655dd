package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
)

// Conversions emits the kernels that turn keys into narrower ones, and back.
//
// Both work in place, one upwards and one downwards. The step that they take last may overlap
// the one before, so they read its input first.
func (g *Gen) Conversions() {
	for size := 2; size < g.size; size *= 2 {
		g.narrow(size)
		g.widen(size)
	}
}

// beginConversion starts the kernel for narrow keys of a size.
func (g *Gen) beginConversion(field, name, slices string, size int) {
	g.begin(fmt.Sprintf("%s[%d]", field, size/4), fmt.Sprint(name, 8*size), "("+slices+", lo K, shift int, flip int32)")
}

func (g *Gen) narrow(size int) {
	g.beginConversion("Narrow", "narrowTo", "dst []byte, src []K", size)
	m, step := g.m, g.m.Bytes()/4
	dst := g.Arg("dst")
	src := g.Arg("src")
	n := g.Len("src")
	i := g.constant(0)
	lo := g.splat(g.size, "lo")
	shift := g.shiftCount(Shr, g.size, "shift")
	flip := g.splat(4, "flip")
	store := func(at Mem, v Vec) {
		m.VOp(Xor, 4, v, v, flip)
		if size == 2 {
			m.StoreHalves(at, v)
		} else {
			m.VStore(at, v)
		}
	}
	last := g.offsets32(g.key(src, n).Plus(-step*g.size), lo, shift)
	g.each("convert", i, n, step, func() { store(Elem(dst, i, size), g.offsets32(g.key(src, i), lo, shift)) })
	store(Elem(dst, n, size).Plus(-step*size), last)
	g.Return()
}

func (g *Gen) widen(size int) {
	g.beginConversion("Widen", "widenFrom", "dst []K, src []byte", size)
	m, step := g.m, g.m.Bytes()/4
	dst := g.Arg("dst")
	src := g.Arg("src")
	n := g.Len("dst")
	lo := g.splat(g.size, "lo")
	shift := g.shiftCount(Shl, g.size, "shift")
	flip := g.splat(g.size, "flip")
	if g.size == 8 { // the argument's sign must not reach the upper half
		m.VOp(And, g.size, flip, flip, g.filled(g.size, 1<<32-1))
	}
	load := func(at Mem) []Vec {
		vs := g.vectors(step / g.lanes())
		for j, v := range vs {
			m.LoadWidened(g.size, size, v, at.Plus(j*g.lanes()*size))
		}
		return vs
	}
	store := func(at Mem, vs []Vec) {
		for j, v := range vs {
			m.VOp(Xor, g.size, v, v, flip)
			m.VOp(Shl, g.size, v, v, shift)
			m.VOp(Add, g.size, v, v, lo)
			m.VStore(at.Plus(j*m.Bytes()), v)
		}
	}
	first := load(At(src, 0))
	g.Loop("convert")
	g.Op(Sub, n, n, Imm(step))
	store(g.key(dst, n), load(Elem(src, n, size)))
	g.jumpIf(n, GT, Imm(step), "convert")
	store(At(dst, 0), first)
	g.Return()
}

// offsets32 returns a new vector of 4-byte lanes: (key - origin) >> shift for as
// many keys as it has lanes.
func (g *Gen) offsets32(at Mem, origin, shift Vec) Vec {
	offset := func(at Mem) Vec {
		v := g.load(at)
		g.m.VOp(Sub, g.size, v, v, origin)
		g.m.VOp(Shr, g.size, v, v, shift)
		return v
	}
	v := offset(at)
	if g.size == 8 {
		w := offset(at.Plus(g.m.Bytes()))
		g.m.Join(v, v, w)
		g.m.FreeVec(w)
	}
	return v
}
