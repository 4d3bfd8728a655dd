package kernels

import . "github.com/bsort/bsort/asm/machine"

// Conversions emits the kernels that turn 2-byte or 8-byte keys into 4-byte
// ones and back. The way back runs downwards, so that it can work in place.
func (g *Gen) Conversions() {
	m, step, wide := g.m, g.m.Bytes()/4, max(g.size, 4)
	begin := func(field, name, params string, op Op, signSize int) (dst, src, n Reg, lo, shift, sign, low16 Vec) {
		g.begin(field, name, "("+params+", lo K, shift int)")
		if g.size == 2 {
			low16 = g.filled(4, 1<<16-1)
		}
		return g.Arg("dst"), g.Arg("src"), g.Len("src"),
			g.splat(wide, "lo"), g.shiftCount(op, wide, "shift"), g.filled(signSize, 1<<31), low16
	}

	dst, src, n, lo, shift, sign, low16 := begin("ToInt32", "toInt32", "dst []int32, src []K", Shr, 4)
	i := g.constant(0)
	g.each("convert", i, n, step, func() {
		var v Vec
		if g.size == 8 {
			v = g.offsets32(g.key(src, i), lo, shift)
		} else {
			v = m.Vec()
			m.LoadHalves(4, v, g.key(src, i))
			m.VOp(Sub, 4, v, v, lo)
			m.VOp(And, 4, v, v, low16)
			m.VOp(Shr, 4, v, v, shift)
		}
		m.VOp(Xor, 4, v, v, sign)
		m.VStore(Elem(dst, i, 4), v)
	})
	g.Return()

	dst, src, n, lo, shift, sign, low16 = begin("FromInt32", "fromInt32", "dst []K, src []int32", Shl, wide)
	restore := func(v Vec) {
		m.VOp(Xor, wide, v, v, sign)
		m.VOp(Shl, wide, v, v, shift)
		m.VOp(Add, wide, v, v, lo)
	}
	g.Loop("convert")
	g.Op(Sub, n, n, Imm(step))
	if g.size == 8 {
		v := m.Vec()
		for half := 1; half >= 0; half-- {
			m.LoadHalves(8, v, Elem(src, n, 4).Plus(half*m.Bytes()/2))
			restore(v)
			m.VStore(g.key(dst, n).Plus(half*m.Bytes()), v)
		}
	} else {
		v := g.load(Elem(src, n, 4))
		restore(v)
		m.VOp(And, 4, v, v, low16)
		m.StoreHalves(g.key(dst, n), v)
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
