package kernels

import (
	"slices"

	. "github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// tiny emits a sort of up to two vectors that takes no branch. If the elements are in order,
// the mask of its stores is empty.
//
// The loads start where x starts, and the stores end where x ends, so the padding is the
// smallest key. A masked store that reached past x would make a sort of the next slice in
// memory wait for it, which takes three times as long as the sort itself.
func (g *Gen) tiny(m Coder) {
	const rows = 2
	g.fact("MaxTiny", rows*g.lanes())
	g.begin("Tiny", "sortTiny", "(x []K, "+codecParams+")")
	c, x, n, valid, bits := g.newCodec(g.size >= 4), g.Arg("x"), g.Len("x"), g.Reg(), g.Reg()
	smallest, vs, before, descents := m.Splat(g.size, g.constant(^Largest(g.size))), g.vectors(rows), m.Vec(), g.constant(0)
	m.LowBits(valid, n)
	m.VMov(vs[0], smallest)
	c.decode(vs[0])
	m.VMov(vs[1], vs[0])
	for i, v := range vs {
		g.Op(Shr, bits, valid, Imm(i*g.lanes()))
		m.LoadMasked(g.size, v, At(x, i*m.Bytes()), bits)
		c.encode(v)
		m.Slide(g.size, before, v, []Vec{smallest, vs[0]}[i])
		m.Greater(g.size, bits, before, v)
		g.Op(Shl, bits, bits, Imm(i*g.lanes()))
		g.Op(Or, descents, descents, bits)
	}
	g.Op(And, descents, descents, valid)
	g.MovIf(EQ, valid, descents)
	g.Lea(x, g.key(x, n))
	padding := g.constant(rows * g.lanes())
	g.Op(Sub, padding, padding, n)
	g.Op(Shl, valid, valid, padding)

	net := network.New(rows, m.Bytes(), g.size, m.Exchanges())
	for _, step := range slices.Concat(net.Levels...) {
		vs[step.A], vs[step.B] = g.networkStep(step, false, vs[step.A], vs[step.B])
	}
	for i, row := range net.Output {
		c.decode(vs[row])
		g.Op(Shr, bits, valid, Imm(i*g.lanes()))
		m.StoreMasked(g.size, At(x, (i-rows)*m.Bytes()), vs[row], bits)
	}
	g.Return()
}
