package kernels

import . "github.com/bsort/bsort/asm/machine"

// SortSample emits the kernel that sorts and describes a small sample.
func (g *Gen) SortSample() {
	const keys = 16
	g.begin("SortSample", "sortSample", "(sample []K) (descents, ascents, distinct uint64, varying K)")
	m := g.m
	sample := g.Arg("sample")
	vs := g.vectors(keys / g.lanes())
	first := g.Reg()
	g.Load(g.size, first, At(sample, 0))
	origin := m.Splat(g.size, first)
	varying := g.zeros(1)[0]
	before := m.Vec()
	slide, greater := m.Slide, func(d Reg, a, b Vec) { m.Greater(g.size, d, a, b) }
	if s, ok := m.(WordCompareMachine); ok {
		slide, greater = s.SlideWhole, func(d Reg, a, b Vec) { s.MatchGreater(g.size, before, a, b); s.LaneSigns(d, before) }
		// The keys were just stored one by one, and a load of several would wait for them to reach the cache.
		for at := 0; at < keys*g.size; at += g.size {
			s.LoadPart(vs[at/m.Bytes()], At(sample, at), at%m.Bytes(), g.size)
		}
	} else {
		m.VLoadAll(vs, At(sample, 0))
	}
	for _, v := range vs {
		m.VOp(Xor, g.size, before, v, origin)
		m.VOp(Or, g.size, varying, varying, before)
	}
	// neighbours returns a mask of the keys that are less, or greater, than the one before.
	neighbours := func(vs []Vec, less bool) Reg {
		mask, bits := g.constant(0), g.Reg()
		defer g.Free(bits)
		for i, v := range vs {
			slide(g.size, before, v, append([]Vec{origin}, vs...)[i])
			if less {
				greater(bits, before, v)
			} else {
				greater(bits, v, before)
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
