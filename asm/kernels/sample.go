package kernels

import . "github.com/bsort/bsort/asm/machine"

// SortSample emits the kernel that sorts and describes a sample of two vectors.
func (g *Gen) SortSample() {
	const rows = 2
	g.begin("SortSample", "sortSample", "(sample []K) (descents, ascents, distinct uint64, varying K)")
	m, sample, vs, first := g.m, g.Arg("sample"), g.vectors(rows), g.Reg()
	g.Load(g.size, first, At(sample, 0))
	origin, varying := m.Splat(g.size, first), g.zeros(1)[0]
	m.VLoadAll(vs, At(sample, 0))
	for _, v := range vs {
		m.(Coder).AddDifference(varying, v, origin)
	}
	// neighbours returns a mask of the keys that are less, or greater, than the one before.
	neighbours := func(vs []Vec, less bool) Reg {
		mask, bits, before := g.constant(0), g.Reg(), m.Vec()
		defer g.Free(bits)
		defer m.FreeVec(before)
		for i, v := range vs {
			if m.Slide(g.size, before, v, []Vec{origin, vs[0]}[i]); less {
				m.Greater(g.size, bits, before, v)
			} else {
				m.Greater(g.size, bits, v, before)
			}
			g.Op(Shl, bits, bits, Imm(i*g.lanes()))
			g.Op(Or, mask, mask, bits)
		}
		return mask
	}
	descents, ascents := neighbours(vs, true), neighbours(vs, false)

	vs = g.sortRows(vs)
	for i, v := range vs {
		m.VStore(At(sample, i*m.Bytes()), v)
	}
	distinct := neighbours(vs, false)
	g.Op(Or, distinct, distinct, Imm(1))
	g.Return(descents, ascents, distinct, g.reduce(Or, g.size, varying))
}
