package kernels

import . "github.com/bsort/bsort/asm/machine"

// expandStep is kernel.ExpandStep.
const expandStep = 8

// Condensers emits the kernels that take copies out through a table, and put them back.
func (g *Gen) Condensers() {
	g.claim()
	g.condense()
	g.expand()
}

// hasher returns a function that loads a key and finds its slot, by the arguments multiplier and shift.
func (g *Gen) hasher() func(key, slot Reg, at Mem) {
	multiplier, shift := g.Arg("multiplier"), g.Arg("shift")
	return func(key, slot Reg, at Mem) {
		g.LoadSigned(g.size, key, at)
		g.Op(Mul, slot, key, multiplier)
		g.Op(Shr, slot, slot, shift)
	}
}

func (g *Gen) claim() {
	g.begin("Claim", "claim", "(table, x []K, stride int, multiplier uint64, shift int)")
	table, x, n, stride, hash := g.Arg("table"), g.Arg("x"), g.Len("x"), g.Arg("stride"), g.hasher()
	i, key, slot := g.constant(0), g.Reg(), g.Reg()
	g.Loop("claim")
	hash(key, slot, g.key(x, i))
	g.Store(g.size, g.key(table, slot), key)
	g.Op(Add, i, i, stride)
	g.jumpIf(i, LT, n, "claim")
	g.Return()
}

// condense writes every key to rest, and steps back over those that the table holds.
func (g *Gen) condense() {
	g.begin("Condense", "condense", "(counts []uint32, rest, x, table []K, multiplier uint64, shift int) int")
	counts, rest, x, n, table, hash := g.Arg("counts"), g.Arg("rest"), g.Arg("x"), g.Len("x"), g.Arg("table"), g.hasher()
	i, kept, held, key, slot := g.constant(0), g.constant(0), g.constant(0), g.Reg(), g.Reg()
	step := func(keys int) func() {
		return func() {
			for j := range keys {
				hash(key, slot, g.key(x, i).Plus(j*g.size))
				g.Store(g.size, g.key(rest, kept).Plus(j*g.size), key)
				g.CmpMem(g.size, key, g.key(table, slot))
				g.SetIf(EQ, held)
				g.AddMem(4, Elem(counts, slot, 4), held)
				g.Op(Sub, kept, kept, held)
			}
			g.Op(Add, kept, kept, Imm(keys))
		}
	}
	g.each("block", i, n, 2*unroll, step(2*unroll))
	g.each("single", i, n, 1, step(1))
	g.Return(kept)
}

// expand stores a whole step for each key, so that only those with more copies mispredict its loop.
func (g *Gen) expand() {
	g.begin("Expand", "expand", "(dst, src, table []K, counts []uint32, multiplier uint64, shift int) (room, left int)")
	dst, room, src, left, table, counts := g.Arg("dst"), g.Len("dst"), g.Arg("src"), g.Len("src"), g.Arg("table"), g.Arg("counts")
	hash, one, key, copies, stop := g.hasher(), g.constant(1), g.Reg(), g.Reg(), g.Reg()
	g.Loop("key")
	hash(key, copies, g.key(src, left).Plus(-g.size))
	v := g.m.Splat(g.size, key)
	g.CmpMem(g.size, key, g.key(table, copies))
	g.Load(4, copies, Elem(counts, copies, 4))
	g.MovIf(NE, copies, one)
	g.Op(Sub, stop, room, copies)
	g.jumpIf(stop, LT, Imm(expandStep), "done")
	g.Label("step")
	for at := 0; at < expandStep*g.size; at += g.m.Bytes() {
		g.m.VStore(g.key(dst, room).Plus(-at-g.m.Bytes()), v)
	}
	g.Op(Sub, room, room, Imm(expandStep))
	g.jumpIf(room, GT, stop, "step")
	g.Mov(room, stop)
	g.Op(Sub, left, left, Imm(1))
	g.jumpIf(left, GT, Imm(0), "key")
	g.Label("done")
	g.Return(room, left)
}
