package kernels

import . "github.com/bsort/bsort/asm/machine"

// Comparisons emits the kernels that count by comparing vectors.
func (g *Gen) Comparisons() {
	g.census()
	g.replace()
	if g.size > 1 {
		g.copies()
	}
}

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

// censusStep is kernel.CensusStep.
const censusStep = 128

// census first packs the keys into bytes, in any order: each vector becomes one byte of
// every lane. Short keys are shifted in wider lanes, as only zeros cross between them.
func (g *Gen) census() {
	g.begin("Census", "census", "(counts []uint32, x []K, lo K, shift int, packed []byte)")
	m, bytes := g.m, g.m.Bytes()
	x, n, packed, i := g.Arg("x"), g.Len("x"), g.Arg("packed"), g.constant(0)
	wide := max(g.size, 4)
	lo, shift := g.splat(g.size, "lo"), g.shiftCount(Shr, wide, "shift")
	g.each("pack", i, n, bytes, func() {
		var v Vec
		for j := range g.size {
			if j*bytes%64 == 0 {
				g.fetchAhead(At(x, j*bytes))
			}
			next := g.load(At(x, j*bytes))
			m.VOp(Sub, g.size, next, next, lo)
			if m.VOp(Shr, wide, next, next, shift); j > 0 {
				m.VShl(g.size, v, v, 8)
				m.VOp(Or, g.size, next, next, v)
				m.FreeVec(v)
			}
			v = next
		}
		m.VStore(Elem(packed, i, 1), v)
		g.Op(Add, x, x, Imm(g.size*bytes))
		m.FreeVec(v)
	})

	counts, values, j, count := g.Arg("counts"), g.Len("counts"), g.constant(0), g.Reg()
	g.each("value", j, values, 1, func() {
		value, sums := m.Splat(1, j), g.zeros(min(unroll, censusStep/bytes))
		g.Mov(i, Imm(0))
		g.each("step", i, n, len(sums)*bytes, func() { g.countEqual(1, sums, Elem(packed, i, 1), value) })
		g.Load(4, count, Elem(counts, j, 4))
		g.Op(Add, count, count, g.total(1, sums))
		g.Store(4, Elem(counts, j, 4), count)
	})
	g.Return()
}

// replace adds up each block's comparisons with old, and those with new: together they
// come to one for each key, unless there is a third.
func (g *Gen) replace() {
	g.begin("Replace", "replace", "(x []K, old, new K) (done, replaced int)")
	m, bytes := g.m, g.m.Bytes()
	x, n, i, strays := g.Arg("x"), g.Len("x"), g.constant(0), g.Reg()
	old, fresh, zero, sum := g.splat(g.size, "old"), g.splat(g.size, "new"), g.zeros(1)[0], g.zeros(1)
	sumSize := g.size
	if g.size < 4 { // too short to hold a sum, so wider lanes take it over
		sumSize = 8
	}
	loop := func(label string, vectors int) {
		all, found, known, t := g.filled(g.size, -vectors), m.Vec(), m.Vec(), m.Vec()
		defer m.FreeVec(all, found, known, t)
		g.each(label, i, n, vectors*g.lanes(), func() {
			at := g.key(x, i)
			m.Equal(g.size, found, old, at)
			m.Equal(g.size, known, fresh, at)
			for j := bytes; j < vectors*bytes; j += bytes {
				if (j+bytes)%64 == 0 {
					g.fetchAhead(at.Plus(j))
				}
				m.Equal(g.size, t, old, at.Plus(j))
				m.VOp(Add, g.size, found, found, t)
				m.Equal(g.size, t, fresh, at.Plus(j))
				m.VOp(Add, g.size, known, known, t)
			}
			m.VOp(Add, g.size, known, known, found)
			m.Greater(g.size, strays, known, all)
			g.jumpIf(strays, NE, Imm(0), "stop")
			if sumSize == g.size {
				m.VOp(Sub, g.size, sum[0], sum[0], found)
			} else {
				m.VOp(Sub, g.size, found, zero, found)
				m.SumBytes(found)
				m.VOp(Add, sumSize, sum[0], sum[0], found)
			}
			for j := range vectors {
				m.VStore(at.Plus(j*bytes), fresh)
			}
		})
	}
	loop("block", 2*unroll)
	loop("single", 1)
	g.Label("stop")
	replaced := g.total(sumSize, sum)
	g.Op(And, replaced, replaced, Imm(Largest(4))) // one lane
	g.Return(i, replaced)
}
