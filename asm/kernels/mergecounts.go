package kernels

import . "github.com/bsort/bsort/asm/machine"

// mergeCounts works down from the ends. Whole vectors move under a branch, so that they do not wait
// for each other's comparisons. Masks are kept from reaching before x where that is easy,
// since lanes that are masked off still take a hundred cycles or more on an absent page.
func (g *Gen) mergeCounts(m Coder) {
	g.begin("MergeCounts", "mergeCounts", "(x []K, left int, keys []K, counts []uint32, "+codecParams+")")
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
