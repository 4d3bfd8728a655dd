package kernels

import . "github.com/bsort/bsort/asm/machine"

// Fills emits the kernel that writes counted keys back. It stores whole vectors, even past
// the end of a run, since the next run overwrites the excess. Only runs that reach the last
// vector of x take care.
func (g *Gen) Fills() {
	g.begin("Fill", "fill", "(x []K, counts []uint32, key, step K) int")
	m, bytes := g.m, g.m.Bytes()
	p, end, counts, n := g.Arg("x"), g.Len("x"), g.Arg("counts"), g.Len("counts")
	v, step := g.splat(g.size, "key"), g.splat(g.size, "step")
	g.Lea(end, g.key(p, end))
	safe, i, stop, c := g.minus(end, bytes), g.constant(0), g.Reg(), g.Reg()

	g.Loop("run")
	g.Load(4, c, Elem(counts, i, 4))
	g.Lea(stop, g.key(p, c))
	g.jumpIf(stop, GT, safe, "careful")
	g.Label("vector")
	m.VStore(At(p, 0), v)
	g.Op(Add, p, p, Imm(bytes))
	g.jumpIf(p, LT, stop, "vector")
	g.Mov(p, stop)
	g.Label("next")
	m.VOp(Add, g.size, v, v, step)
	g.Op(Add, i, i, Imm(1))
	g.jumpIf(i, LT, n, "run")
	g.Return(i)

	g.Label("careful")
	g.jumpIf(c, EQ, Imm(0), "next") // as most are in a long tail
	g.Mov(c, stop)
	g.limit(stop, end)
	g.Op(Sub, c, c, stop)
	g.Op(Shr, c, c, log2(g.size))
	g.Lea(safe, At(stop, -bytes))
	g.jumpIf(p, GT, safe, "short")
	m.VStore(At(safe, 0), v)
	g.each("whole", p, stop, bytes, func() { m.VStore(At(p, 0), v) })
	g.Mov(p, stop)
	g.Label("short")
	m.FirstLane(safe, v)
	g.each("single", p, stop, g.size, func() { g.Store(g.size, At(p, 0), safe) })
	g.Lea(safe, At(end, -bytes))
	g.jumpIf(p, LT, end, "next")
	g.Store(4, Elem(counts, i, 4), c)
	g.Return(i)
}
