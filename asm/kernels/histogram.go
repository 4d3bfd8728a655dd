package kernels

import . "github.com/bsort/bsort/asm/machine"

// VectorHistograms emits the kernels that turn each key into a byte, and count the bytes.
func (g *Gen) VectorHistograms() {
	coder, wide := g.m.(MaskRegisterMachine)
	matcher, matches := g.m.(LaneFlagMachine)
	g.fact("AnyVectorKeys", wide || matches && g.size > 1)
	switch {
	case wide:
		g.codingHistograms(coder)
		g.mergeCounts(coder)
	case matches && g.size > 1:
		g.saturatingHistogram(matcher)
	default:
		g.vectorHistogram()
	}
}

// vectorStep is kernel.VectorStep.
const vectorStep = 128

const vectorHistogramSignature = "(counts []uint32, x []K, lo K, shift int, packed []byte)"

// vectorHistogram first packs the keys into bytes, in any order: each vector of keys becomes one byte of every lane.
// Short keys are shifted within wider lanes, which is right because only zeros cross from one key to the next.
func (g *Gen) vectorHistogram() {
	g.begin("VectorHistogram", "vectorHistogram", vectorHistogramSignature)
	m, bytes := g.m, g.m.Bytes()
	x := g.Arg("x")
	n := g.Len("x")
	packed := g.Arg("packed")
	i := g.constant(0)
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
			m.VOp(Shr, wide, next, next, shift)
			if j > 0 {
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
	m.FreeVec(lo, shift)
	g.Free(x, i)
	g.countEach(packed, n)
	g.Return()
}

// countEach adds n bytes to the counts, in a pass for each value.
func (g *Gen) countEach(packed, n Reg) {
	m, bytes := g.m, g.m.Bytes()
	counts := g.Arg("counts")
	values := g.Len("counts")
	i := g.Reg()
	j := g.constant(0)
	count := g.Reg()
	g.each("value", j, values, 1, func() {
		value, sums := m.Splat(1, j), g.zeros(min(unroll, vectorStep/bytes))
		g.Mov(i, Imm(0))
		g.each("step", i, n, len(sums)*bytes, func() { g.countEqual(1, sums, Elem(packed, i, 1), value) })
		g.Load(4, count, Elem(counts, j, 4))
		g.Op(Add, count, count, g.total(1, sums))
		g.Store(4, Elem(counts, j, 4), count)
	})
}

// pad rounds n up to a whole vectorStep, and fills the last such step of packed with a byte.
func (g *Gen) pad(packed, n Reg, with int) {
	padding := g.filled(1, with)
	defer g.m.FreeVec(padding)
	g.Op(Add, n, n, Imm(vectorStep-1))
	g.Op(And, n, n, Imm(-vectorStep))
	for at := -vectorStep; at < 0; at += g.m.Bytes() {
		g.m.VStore(Elem(packed, n, 1).Plus(at), padding)
	}
}

// keepSingly takes keys i to n, which start at x, in blocks of MaskKeys. It copies those that
// have a bit in the block's mask to the address in to, which lies in rest. It returns, in that
// register, how many keys rest then has.
func (g *Gen) keepSingly(x, to, i, n Reg, mask func(others Reg)) (kept Reg) {
	others := g.Reg()
	g.each("block", i, n, MaskKeys, func() {
		mask(others)
		g.jumpIf(others, EQ, Imm(0), "kept")
		g.keepEach("keep", x, to, others)
		g.Label("kept")
		g.Op(Add, x, x, Imm(MaskKeys*g.size))
	})
	g.Free(others)
	rest := g.Arg("rest")
	defer g.Free(rest)
	g.Op(Sub, to, to, rest)
	g.Op(Shr, to, to, log2(g.size))
	return to
}

// keepEach copies the keys from x whose bits are set in mask, which is not zero, to the address
// in to. It advances that, and clears mask.
func (g *Gen) keepEach(label string, x, to, mask Reg) {
	r := g.Reg()
	defer g.Free(r)
	g.Label(label)
	g.TrailingZeros(r, mask)
	g.Load(g.size, r, g.key(x, r))
	g.Store(g.size, At(to, 0), r)
	g.Op(Add, to, to, Imm(g.size))
	g.Lea(r, At(mask, -1))
	g.Op(And, mask, mask, r)
	g.jumpIf(mask, NE, Imm(0), label)
}
