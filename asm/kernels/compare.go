package kernels

import . "github.com/bsort/bsort/asm/machine"

// These kernels count by comparing vectors: an equal lane is -1, which a sum subtracts.

// zeros returns n new vectors of zeros.
func (g *Gen) zeros(n int) []Vec {
	vs := g.vectors(n)
	for _, v := range vs {
		g.m.VOp(Xor, 1, v, v, v)
	}
	return vs
}

// countEqual adds to each sum the lanes that equal value in one of the vectors that lie
// end to end. With a single sum, each addition would wait for the last.
func (g *Gen) countEqual(size int, sums []Vec, at Mem, value Vec) {
	for j, sum := range sums {
		v := g.m.Vec()
		g.m.Equal(size, v, value, at.Plus(j*g.m.Bytes()))
		g.m.VOp(Sub, size, sum, sum, v)
		g.m.FreeVec(v)
	}
}

// total consumes sums and returns a new register with the total of their lanes. Bytes
// must not overflow when added lane by lane, nor wider lanes at all.
func (g *Gen) total(size int, sums []Vec) Reg {
	defer g.m.FreeVec(sums...)
	for _, sum := range sums[1:] {
		g.m.VOp(Add, size, sums[0], sums[0], sum)
	}
	if size == 1 {
		g.m.SumBytes(sums[0])
		size = 8
	}
	return g.reduce(Add, size, sums[0])
}

func (g *Gen) copies() {
	g.begin("Copies", "copies", "(x []K, value K) K")
	x, n, i, value, sums := g.Arg("x"), g.Len("x"), g.constant(0), g.splat(g.size, "value"), g.zeros(unroll)
	g.each("step", i, n, unroll*g.lanes(), func() { g.countEqual(g.size, sums, g.key(x, i), value) })
	g.each("single", i, n, g.lanes(), func() { g.countEqual(g.size, sums[:1], g.key(x, i), value) })
	g.Return(g.total(g.size, sums))
}

// census first packs the keys into bytes, in any order: each vector becomes one byte of
// every lane, by Horner's rule, and lo is taken from them all at once.
func (g *Gen) census() {
	g.begin("Census", "census", "(counts []uint32, x []K, lo K, packed []byte)")
	m, bytes := g.m, g.m.Bytes()
	x, n, packed, i := g.Arg("x"), g.Len("x"), g.Arg("packed"), g.constant(0)
	horner := func(next func(j int) Vec) Vec {
		sum := next(0)
		for j := 1; j < g.size; j++ {
			v := next(j)
			m.VShl(g.size, sum, sum, 8)
			m.VOp(Add, g.size, sum, sum, v)
			m.FreeVec(v)
		}
		return sum
	}
	origin := horner(func(int) Vec { return g.splat(g.size, "lo") })
	g.each("pack", i, n, bytes, func() {
		v := horner(func(j int) Vec {
			if j*bytes%64 == 0 {
				g.fetchAhead(At(x, j*bytes))
			}
			return g.load(At(x, j*bytes))
		})
		m.VOp(Sub, g.size, v, v, origin)
		m.VStore(Elem(packed, i, 1), v)
		g.Op(Add, x, x, Imm(g.size*bytes))
		m.FreeVec(v)
	})

	counts, values, j, count := g.Arg("counts"), g.Len("counts"), g.constant(0), g.Reg()
	g.each("value", j, values, 1, func() {
		value, sums := m.Splat(1, j), g.zeros(unroll)
		g.Mov(i, Imm(0))
		g.each("step", i, n, unroll*bytes, func() { g.countEqual(1, sums, Elem(packed, i, 1), value) })
		g.Load(4, count, Elem(counts, j, 4))
		g.Op(Add, count, count, g.total(1, sums))
		g.Store(4, Elem(counts, j, 4), count)
	})
	g.Return()
}

// replace counts the bytes of the keys that it replaces.
func (g *Gen) replace() {
	g.begin("Replace", "replace", "(x []K, old, new K) (done, replaced int)")
	m, bytes := g.m, g.m.Bytes()
	x, n, i, strays := g.Arg("x"), g.Len("x"), g.constant(0), g.Reg()
	old, fresh, yes, sum := g.splat(g.size, "old"), g.splat(g.size, "new"), g.filled(1, -1), g.zeros(1)
	step := func(vectors int) {
		found, known := g.vectors(vectors), g.vectors(vectors)
		for j := range vectors {
			at := g.key(x, i).Plus(j * bytes)
			if vectors > 1 && j*bytes%64 == 0 {
				g.fetchAhead(at)
			}
			m.Equal(g.size, found[j], old, at)
			m.Equal(g.size, known[j], fresh, at)
			if m.VOp(Or, 1, known[j], known[j], found[j]); j > 0 {
				m.VOp(And, 1, known[0], known[0], known[j])
				m.VOp(Add, 1, found[0], found[0], found[j])
			}
		}
		m.Greater(1, strays, known[0], yes)
		g.jumpIf(strays, NE, Imm(0), "stop")
		m.VOp(Sub, 1, sum[0], sum[0], found[0])
		for j := range vectors {
			m.VStore(g.key(x, i).Plus(j*bytes), fresh)
		}
		m.FreeVec(append(found, known...)...)
	}
	g.each("step", i, n, unroll*g.lanes(), func() { step(unroll) })
	g.each("single", i, n, g.lanes(), func() { step(1) })
	g.Label("stop")
	replaced := g.total(1, sum)
	g.Op(Shr, replaced, replaced, log2(g.size))
	g.Return(i, replaced)
}
