package kernels

import . "github.com/bsort/bsort/asm/machine"

// Censuses emits the kernels that turn each key into a byte, and count the bytes.
func (g *Gen) Censuses() {
	if m, ok := g.m.(Matcher); ok && g.size > 1 {
		g.saturatingCensuses(m)
		return
	}
	g.fact("AnyCensus", false)
	g.census()
	if m, ok := g.m.(Coder); ok {
		g.glean(m)
		g.pluck(m)
		g.weave(m)
	}
}

// censusStep is kernel.CensusStep.
const censusStep = 128

const (
	censusSignature = "(counts []uint32, x []K, lo K, shift int, packed []byte)"
	gleanSignature  = "(counts []uint32, rest, x []K, lo K, shift int, packed []byte) int"
)

// census first packs the keys into bytes, in any order: each vector becomes one byte of
// every lane. Short keys are shifted in wider lanes, as only zeros cross between them.
func (g *Gen) census() {
	g.begin("Census", "census", censusSignature)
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
	m.FreeVec(lo, shift)
	g.Free(x, i)
	if m, ok := m.(Coder); ok {
		g.countBits(m, packed, n)
	} else {
		g.countEach(packed, n)
	}
	g.Return()
}

// countEach adds n bytes to the counts, in a pass for each value.
func (g *Gen) countEach(packed, n Reg) {
	m, bytes := g.m, g.m.Bytes()
	counts, values, i, j, count := g.Arg("counts"), g.Len("counts"), g.Reg(), g.constant(0), g.Reg()
	g.each("value", j, values, 1, func() {
		value, sums := m.Splat(1, j), g.zeros(min(unroll, censusStep/bytes))
		g.Mov(i, Imm(0))
		g.each("step", i, n, len(sums)*bytes, func() { g.countEqual(1, sums, Elem(packed, i, 1), value) })
		g.Load(4, count, Elem(counts, j, 4))
		g.Op(Add, count, count, g.total(1, sums))
		g.Store(4, Elem(counts, j, 4), count)
	})
}

// countBits is countEach with a pass for eight values, which a table turns into the bits
// of a byte. The tables are windows on one array.
func (g *Gen) countBits(m Coder, packed, n Reg) {
	const values = 2 * MaskKeys
	window := g.Table(Lanes(1, 2*values, func(i int) int { return 1 << uint(i-values) }))
	counts, left, i, count := g.Arg("counts"), g.Len("counts"), g.Reg(), m.BitCounter()
	g.Label("group")
	table, sums, v := [2]Vec{g.load(At(window, values)), g.load(At(window, values+MaskKeys))}, g.zeros(censusStep/MaskKeys), m.Vec()
	g.Mov(i, Imm(0))
	g.each("step", i, n, censusStep, func() {
		for j, sum := range sums {
			m.VLoad(v, Elem(packed, i, 1).Plus(j*MaskKeys))
			m.Lookup(v, v, table)
			count(v, v)
			m.VOp(Add, 1, sum, sum, v)
		}
	})
	m.AddColumns(At(counts, 0), left, sums)
	g.Op(Add, counts, counts, Imm(8*4))
	g.Op(Sub, window, window, Imm(8))
	g.Op(Sub, left, left, Imm(8))
	g.jumpIf(left, GT, Imm(0), "group")
}

// planes consumes the vectors of MaskKeys keys, and returns one for each byte of a key,
// from the lowest.
func (g *Gen) planes(vs []Vec) []Vec {
	for range log2(g.size) {
		next := make([]Vec, len(vs))
		for j := range len(vs) / 2 {
			next[j], next[j+len(vs)/2] = g.m.Unzip(1, vs[2*j], vs[2*j+1])
		}
		vs = next
	}
	return vs
}

// pluck holds the dictionary in registers, as a table for each byte of its products. The
// top byte of a key's product names its slot in all of them.
func (g *Gen) pluck(m Coder) {
	g.begin("Pluck", "pluck", "(counts []uint32, rest, x []K, products *[128]K, codes *[128]byte, multiplier K, packed []byte) int")
	read := func(load func(d Vec, at Mem), at Mem) []Vec {
		vs := g.vectors(g.size)
		for j, v := range vs {
			load(v, at.Plus(j*m.Bytes()))
		}
		return g.planes(vs)
	}
	products, codes, multiplier := g.Arg("products"), g.Arg("codes"), g.splat(g.size, "multiplier")
	low, high := read(m.VLoad, At(products, 0)), read(m.VLoad, At(products, MaskKeys*g.size))
	code := [2]Vec{g.load(At(codes, 0)), g.load(At(codes, MaskKeys))}
	g.Free(products, codes)

	g.countOrKeep(m, func(at Mem) (codes, flags Vec) {
		key := read(func(d Vec, at Mem) { g.fetchAhead(at); m.Multiply(g.size, d, multiplier, at) }, at)
		slot, found := m.Vec(), m.Vec()
		m.Halve(slot, key[g.size-1])
		for j, plane := range key {
			if m.Lookup(found, slot, [2]Vec{low[j], high[j]}); j == 0 {
				m.VOp(Xor, 1, plane, plane, found)
			} else {
				m.AddDifference(key[0], plane, found)
			}
		}
		m.Lookup(slot, slot, code)
		m.FreeVec(append(key[1:], found)...)
		return slot, key[0]
	})
}

// glean rotates where census shifts, so that a key between two steps is far above them all.
func (g *Gen) glean(m Coder) {
	g.begin("Glean", "glean", gleanSignature)
	values := g.Len("counts")
	lo, shift, beyond, last := g.splat(g.size, "lo"), m.Splat(g.size, g.Arg("shift")), m.Splat(g.size, values), m.Splat(1, g.minus(values, 1))
	g.countOrKeep(m, func(at Mem) (codes, flags Vec) {
		vs := g.vectors(g.size)
		for j, v := range vs {
			g.fetchAhead(at.Plus(j * m.Bytes()))
			m.VLoad(v, at.Plus(j*m.Bytes()))
			m.VOp(Sub, g.size, v, v, lo)
			m.Rotate(g.size, v, shift)
			m.VOp(MinUnsigned, g.size, v, v, beyond)
		}
		for ; len(vs) > 1; vs = vs[2:] {
			vs = append(vs, m.EvenBytes(vs[0], vs[1]))
		}
		codes, flags = vs[0], m.Vec()
		m.VOp(MinUnsigned, 1, flags, codes, last)
		m.VOp(Xor, 1, flags, flags, codes)
		return codes, flags
	})
}

// countOrKeep finishes a kernel that has a code and a flag for each of MaskKeys keys. It
// counts the codes, and keeps the keys whose flag is not zero.
func (g *Gen) countOrKeep(m Coder, code func(keys Mem) (codes, flags Vec)) {
	x, n, to, packed, i := g.Arg("x"), g.Len("x"), g.Arg("rest"), g.Arg("packed"), g.constant(0)
	recent := g.constant(0)
	g.each("block", i, n, MaskKeys, func() {
		codes, flags := code(g.key(x, i))
		m.Keep(g.size, to, recent, g.key(x, i), flags, codes)
		m.VStore(Elem(packed, i, 1), codes)
		m.FreeVec(codes, flags)
	})
	g.Free(x, i, recent)
	g.countBits(m, packed, n)
	g.Op(Sub, to, to, g.Arg("rest"))
	g.Op(Shr, to, to, log2(g.size))
	g.Return(to)
}

// weave works down from the ends. Whole vectors move under a branch, so that they do not wait
// for each other's comparisons. Masks are kept from reaching before x where that is easy,
// since lanes that are masked off still take a hundred cycles or more on an absent page.
func (g *Gen) weave(m Coder) {
	g.begin("Weave", "weave", "(x []K, left int, keys []K, counts []uint32, "+codecParams+")")
	x, to, from, keys, i, counts := g.Arg("x"), g.Len("x"), g.Arg("left"), g.Arg("keys"), g.Len("keys"), g.Arg("counts")
	g.Lea(to, g.key(x, to))
	g.Lea(from, g.key(x, from))
	n, end, v, key, front := g.Reg(), g.Reg(), m.Vec(), m.Vec(), g.load(At(x, 0))
	g.withCodecs(func(c codec, label string) {
		g.Label(label)
		g.Op(Sub, i, i, Imm(1))
		g.Load(g.size, n, g.key(keys, i))
		t := m.Splat(g.size, n)
		element := m.Vec()
		m.VMov(element, t)
		c.decode(element)
		compare := func() {
			c.encodeTo(key, v)
			m.Greater(g.size, n, key, t)
			m.Ones(n)
		}

		g.Label(label + "Move")
		g.Op(Sub, n, from, x)
		g.jumpIf(n, GE, Imm(m.Bytes()), label+"Whole")
		g.Op(Shr, n, n, log2(g.size))
		m.VMov(v, element)
		m.Raise(g.size, v, front, n)
		compare()
		g.Jump(Always, label+"Part")
		g.Label(label + "Whole")
		m.VLoad(v, At(from, -m.Bytes()))
		compare()
		g.jumpIf(n, LT, Imm(g.lanes()), label+"Part")
		m.VStore(At(to, -m.Bytes()), v)
		g.Op(Sub, from, from, Imm(m.Bytes()))
		g.Op(Sub, to, to, Imm(m.Bytes()))
		g.Jump(Always, label+"Move")
		g.Label(label + "Part")
		m.StoreLast(g.size, to, v, n)
		g.Op(Shl, n, n, log2(g.size))
		g.Op(Sub, from, from, n)
		g.Op(Sub, to, to, n)

		g.Load(4, n, Elem(counts, i, 4))
		g.jumpIf(n, LT, Imm(g.lanes()), label+"Last")
		g.Mov(end, to)
		g.Op(Shl, n, n, log2(g.size))
		g.Op(Sub, to, to, n)
		g.Lea(n, At(to, m.Bytes()))
		m.VStore(At(end, -m.Bytes()), element)
		g.Op(And, end, end, Imm(-m.Bytes()|(g.size-1))) // to the boundary below, by whole keys
		g.jumpIf(end, LE, n, label+"Filled")
		g.Label(label + "Fill")
		m.VStore(At(end, -m.Bytes()), element)
		g.Op(Sub, end, end, Imm(m.Bytes()))
		g.jumpIf(end, GT, n, label+"Fill")
		g.Label(label + "Filled")
		m.VStore(At(to, 0), element)
		g.jumpIf(i, GT, Imm(0), label)
		g.Return()
		g.Label(label + "Last")
		m.StoreLast(g.size, to, element, n)
		g.Op(Shl, n, n, log2(g.size))
		g.Op(Sub, to, to, n)
		g.jumpIf(i, GT, Imm(0), label)
		g.Return()
		m.FreeVec(t, element)
	})
}
