package kernels

import . "github.com/bsort/bsort/asm/machine"

// codingHistograms emits VectorHistogram and ExtractDictionary for a machine that counts eight values in a pass.
func (g *Gen) codingHistograms(m MaskRegisterMachine) {
	g.begin("VectorHistogram", "vectorHistogram", vectorHistogramSignature)
	lo, shift := g.splat(g.size, "lo"), g.splat(g.size, "shift")
	packed, n := g.codeKeys(m, func(at Mem) Vec {
		return g.lowBytes(m, at, lo, func(v Vec) { m.Rotate(g.size, v, shift) })
	})
	g.countBits(m, packed, n)
	g.Return()

	g.extractDictionary(m)
}

// lowBytes reads MaskKeys keys, and returns a new vector with the low byte of each one's distance from lo.
// It calls change on each vector of distances before it takes their bytes.
func (g *Gen) lowBytes(m MaskRegisterMachine, keys Mem, lo Vec, change func(Vec)) Vec {
	vs := g.vectors(g.size)
	for j, v := range vs {
		g.fetchAhead(keys.Plus(j * m.Bytes()))
		m.VLoad(v, keys.Plus(j*m.Bytes()))
		m.VOp(Sub, g.size, v, v, lo)
		change(v)
	}
	for ; len(vs) > 1; vs = vs[2:] {
		vs = append(vs, m.EvenBytes(vs[0], vs[1]))
	}
	return vs[0]
}

// codeKeys stores a byte for each key, in order; the last vector may overlap the one before.
// Zeros fill the last vectorStep, and are taken off their count. It returns the bytes and their
// number.
func (g *Gen) codeKeys(m MaskRegisterMachine, code func(keys Mem) Vec) (packed, n Reg) {
	packed, n = g.Arg("packed"), g.Len("x")
	x := g.Arg("x")
	i := g.Reg()
	last := g.minus(n, MaskKeys)
	counts := g.Arg("counts")
	defer g.Free(x, i, last, counts)
	g.Load(4, i, At(counts, 0))
	g.Op(Add, i, i, n)
	g.pad(packed, n, 0)
	g.Op(Sub, i, i, n)
	g.Store(4, At(counts, 0), i)

	g.Mov(i, Imm(0))
	g.Loop("code")
	g.limit(i, last)
	codes := code(g.key(x, i))
	m.VStore(Elem(packed, i, 1), codes)
	m.FreeVec(codes)
	g.Cmp(i, last)
	g.Lea(i, At(i, MaskKeys))
	g.Jump(LT, "code")
	return packed, n
}

// countBits is countEach with a pass for eight values, which a table turns into the bits
// of a byte. The tables are windows on one array.
func (g *Gen) countBits(m MaskRegisterMachine, packed, n Reg) {
	const values = 2 * MaskKeys
	window := g.Table(Lanes(1, 2*values, func(i int) int { return 1 << uint(i-values) }))
	counts := g.Arg("counts")
	left := g.Len("counts")
	i := g.Reg()
	count := m.BitCounter()
	g.Label("group")
	table := [2]Vec{g.load(At(window, values)), g.load(At(window, values+MaskKeys))}
	sums := g.zeros(vectorStep / MaskKeys)
	v := m.Vec()
	g.Mov(i, Imm(0))
	g.each("step", i, n, vectorStep, func() {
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

// extractDictionary holds the dictionary in registers, as a table for each byte of its products. The
// top byte of a key's product names its slot in all of them.
func (g *Gen) extractDictionary(m MaskRegisterMachine) {
	g.begin("ExtractDictionary", "extractDictionary", "(counts []uint32, rest, x []K, products *[128]K, codes *[128]byte, multiplier K, packed []byte) int")
	read := func(load func(d Vec, at Mem), at Mem) []Vec {
		vs := g.vectors(g.size)
		for j, v := range vs {
			load(v, at.Plus(j*m.Bytes()))
		}
		return g.planes(vs)
	}
	products := g.Arg("products")
	codes := g.Arg("codes")
	multiplier := g.splat(g.size, "multiplier")
	low, high := read(m.VLoad, At(products, 0)), read(m.VLoad, At(products, MaskKeys*g.size))
	code := [2]Vec{g.load(At(codes, 0)), g.load(At(codes, MaskKeys))}
	g.Free(products, codes)

	g.countOrKeep(m, func(at Mem) (codes, flags Vec) {
		key := read(func(d Vec, at Mem) { g.fetchAhead(at); m.Multiply(g.size, d, multiplier, at) }, at)
		slot, found := m.Vec(), m.Vec()
		m.Halve(slot, key[g.size-1])
		for j, plane := range key {
			m.Lookup(found, slot, [2]Vec{low[j], high[j]})
			if j == 0 {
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

// countOrKeep finishes a kernel that has a code and a flag for each of MaskKeys keys. It
// counts the codes, and keeps the keys whose flag is not zero.
//
// Keeping is a pass of its own. A load may have to wait for the addresses of all earlier stores,
// and in a single pass those would wait for the latest flags.
// A step branches past its work only while no recent step has kept a key, since only then is that branch well predicted.
func (g *Gen) countOrKeep(m MaskRegisterMachine, code func(keys Mem) (codes, flags Vec)) {
	const recentSteps = 4
	packed, n := g.codeKeys(m, func(at Mem) Vec {
		codes, flags := code(at)
		m.Mark(codes, flags)
		m.FreeVec(flags)
		return codes
	})
	x := g.Arg("x")
	whole := g.Len("x")
	to := g.Arg("rest")
	i := g.constant(0)
	quiet := g.constant(0)
	g.each("whole", i, whole, vectorStep, func() {
		first, second, some := g.Reg(), g.Reg(), g.Reg()
		defer g.Free(first, second, some)
		m.Marks(first, Elem(packed, i, 1))
		m.Marks(second, Elem(packed, i, 1).Plus(MaskKeys))
		g.Op(Or, some, first, second)
		g.Cmp(some, Imm(0))
		g.Lea(some, At(i, recentSteps*vectorStep))
		g.MovIf(NE, quiet, some)
		g.jumpIf(i, GE, quiet, "quiet")
		m.Keep(g.size, to, At(x, 0), first)
		m.Keep(g.size, to, At(x, MaskKeys*g.size), second)
		g.Label("quiet")
		g.Op(Add, x, x, Imm(vectorStep*g.size))
	})
	g.Free(whole, quiet)
	kept := g.keepSingly(x, to, i, n, func(others Reg) { m.Marks(others, Elem(packed, i, 1)) })
	g.Free(x, i)
	g.countBits(m, packed, n)
	g.Return(kept)
}
