package kernels

import . "github.com/bsort/bsort/asm/machine"

// From longRun vectors on, aligning the stores is worth its branches. On Zen 2 they are then up to twice as fast.
const longRun = 16

// Fills emits the kernels that write counted keys back.
func (g *Gen) Fills() {
	g.begin("Fill", "fill", "(x []K, counts []uint32, key, step K) int")
	v, step := g.splat(g.size, "key"), g.splat(g.size, "step")
	g.runs(func(Reg) Vec { return v }, func() { g.m.VOp(Add, g.size, v, v, step) })

	g.begin("Repeat", "repeat", "(x []K, counts []uint32, keys []K) int")
	keys, key := g.Arg("keys"), g.Reg()
	g.runs(func(i Reg) Vec {
		g.Load(g.size, key, g.key(keys, i))
		v := g.m.Splat(g.size, key)
		g.Loop("loaded") // aligns the loop of stores as in Fill, which speeds long runs by a third
		return v
	}, func() {})
}

// runs emits a loop that writes counts[i] keys from the vector that load gives, and then calls advance.
// It stores whole vectors, even past the end of a run, since the next run overwrites the excess.
// Only a run that reaches the last step of x has to stop exactly.
func (g *Gen) runs(load func(i Reg) Vec, advance func()) {
	m, bytes := g.m, g.m.Bytes()
	p := g.Arg("x")
	end := g.Len("x")
	counts := g.Arg("counts")
	n := g.Len("counts")
	g.Lea(end, g.key(p, end))
	// With short vectors, a step stores eight keys, or else the length of most runs would be mispredicted.
	step := bytes
	if bytes == 16 {
		step = max(bytes, 8*g.size)
	}
	safe := g.minus(end, step)
	i := g.constant(0)
	stop := g.Reg()
	c := g.Reg()

	g.Loop("run")
	v := load(i)
	g.Load(4, c, Elem(counts, i, 4))
	g.Lea(stop, g.key(p, c))
	g.jumpIf(stop, GT, safe, "careful")
	g.jumpIf(c, GE, Imm(longRun*g.lanes()), "long")
	g.Label("vector")
	for offset := 0; offset < step; offset += bytes {
		m.VStore(At(p, offset), v)
	}
	g.Op(Add, p, p, Imm(step))
	g.jumpIf(p, LT, stop, "vector")
	g.Mov(p, stop)
	g.Label("next")
	advance()
	g.Op(Add, i, i, Imm(1))
	g.jumpIf(i, LT, n, "run")
	g.Return(i)

	g.Label("long")
	g.fillAligned("aligned", p, stop, v)
	g.Jump(Always, "vector")

	g.Label("careful")
	g.jumpIf(c, EQ, Imm(0), "next") // as most are in a long tail
	g.Mov(c, stop)
	g.limit(stop, end)
	g.Op(Sub, c, c, stop)
	g.Op(Shr, c, c, log2(g.size))
	g.Lea(safe, At(stop, -bytes))
	g.jumpIf(p, GT, safe, "short")
	m.VStore(At(safe, 0), v)
	g.Op(Sub, safe, stop, p)
	g.jumpIf(safe, LT, Imm(longRun*bytes), "rest")
	g.fillAligned("last", p, stop, v)
	g.Label("rest")
	g.each("whole", p, stop, bytes, func() { m.VStore(At(p, 0), v) })
	g.Mov(p, stop)
	g.Label("short")
	m.FirstLane(safe, v)
	g.each("single", p, stop, g.size, func() { g.Store(g.size, At(p, 0), safe) })
	g.Lea(safe, At(end, -step))
	g.jumpIf(p, LT, end, "next")
	g.Store(4, Elem(counts, i, 4), c)
	g.Return(i)
}

// fillAligned stores v from p, which it advances to within a few vectors of stop.
func (g *Gen) fillAligned(label string, p, stop Reg, v Vec) {
	bytes := g.m.Bytes()
	g.m.VStore(At(p, 0), v)
	g.Op(Add, p, p, Imm(bytes))
	g.Op(And, p, p, Imm(-bytes|(g.size-1))) // to the boundary below, by whole keys
	g.each(label, p, stop, unroll*bytes, func() {
		for j := range unroll {
			g.m.VStore(At(p, j*bytes), v)
		}
	})
}
