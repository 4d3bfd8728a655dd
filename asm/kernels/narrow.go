package kernels

import . "github.com/bsort/bsort/asm/machine"

// Conversions emits the kernels that halve the width of keys and restore it. The
// way back runs downwards, so that it can work in place.
func (g *Gen) Conversions() {
	m, half := g.m, g.size/2
	begin := func(field, name, params string, op Op, signSize int) (dst, src Reg, lo, shift, sign Vec) {
		g.begin(field, name, "("+params+", lo K, shift int)")
		return g.Arg("dst"), g.Arg("src"),
			g.splat(g.size, "lo"), g.shiftCount(op, g.size, "shift"), g.filled(signSize, 1<<(8*half-1))
	}

	dst, src, lo, shift, sign := begin("Narrow", "narrow", "dst []byte, src []K", Shr, 4)
	i := g.constant(0)
	g.each("convert", i, g.Len("src"), m.Bytes()/4, func() {
		v := g.offsets32(g.key(src, i), lo, shift)
		if m.VOp(Xor, 4, v, v, sign); half == 2 {
			m.StoreHalves(Elem(dst, i, half), v)
		} else {
			m.VStore(Elem(dst, i, half), v)
		}
	})
	g.Return()

	dst, src, lo, shift, sign = begin("Widen", "widen", "dst []K, src []byte", Shl, g.size)
	n, v := g.Len("dst"), m.Vec()
	g.Loop("convert")
	g.Op(Sub, n, n, Imm(half/2*g.lanes()))
	for j := half/2 - 1; j >= 0; j-- {
		m.LoadHalves(g.size, v, Elem(src, n, half).Plus(j*m.Bytes()/2))
		m.VOp(Xor, g.size, v, v, sign)
		m.VOp(Shl, g.size, v, v, shift)
		m.VOp(Add, g.size, v, v, lo)
		m.VStore(g.key(dst, n).Plus(j*m.Bytes()), v)
	}
	g.jumpIf(n, GT, Imm(0), "convert")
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
