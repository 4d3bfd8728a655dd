package kernels

import (
	"fmt"
	"slices"

	. "github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// tiny emits a sort of up to "most" keys, with a body for each power of two of vectors. A body of more
// than two may jump to the label "sorted".
func (g *Gen) tiny(most int, body func(c codec, rows int, x, n Reg)) {
	g.fact("MaxTiny", most)
	g.begin("Tiny", "sortTiny", "(x []K, "+codecParams+")")
	x, n := g.Arg("x"), g.Len("x")
	// The time is that of one long chain of steps, so integers skip those that only floats need.
	g.withCodecs(func(c codec, label string) {
		for rows := 2; rows*g.lanes() < most; rows *= 2 {
			g.jumpIf(n, GT, Imm(rows*g.lanes()), fmt.Sprint(label, "Over", rows))
			body(c, rows, x, n)
			g.Label(fmt.Sprint(label, "Over", rows))
		}
		body(c, most/g.lanes(), x, n)
	})
	if most > 2*g.lanes() {
		g.Label("sorted")
		g.Return()
	}
}

// tinyMasked emits that sort for machines that load and store under a mask.
func (g *Gen) tinyMasked(m MaskRegisterMachine) {
	g.tiny(MaskKeys, func(c codec, rows int, x, n Reg) { g.maskedBody(m, c, rows, x, n) })
}

// maskedBody sorts the n elements at x in the given number of vectors. If they are in order, it writes nothing.
// Two vectors then store under an empty mask, since a branch would often be mispredicted.
//
// The loads start where x starts, and the stores end where x ends, so the padding is the smallest
// key. A masked store that reached past x could make a sort of the next slice in memory wait for it.
func (g *Gen) maskedBody(m MaskRegisterMachine, c codec, rows int, x, n Reg) {
	smallest := g.filled(g.size, ^Largest(g.size))
	valid := g.Reg()
	bits := g.Reg()
	descents := g.constant(0)
	padding := g.constant(rows * g.lanes())
	defer g.Free(valid, bits, descents, padding)
	m.LowBits(valid, n)
	vs, before := g.vectors(rows), m.Vec()
	for i, v := range vs {
		if rows > 2 && i < rows/2 {
			m.VLoad(v, At(x, i*m.Bytes()))
			c.encode(v)
		} else {
			g.Op(Shr, bits, valid, Imm(i*g.lanes()))
			m.LoadMasked(g.size, v, At(x, i*m.Bytes()), bits)
			c.encode(v)
			m.Blend(g.size, v, v, smallest, bits)
		}
		m.Slide(g.size, before, v, append([]Vec{smallest}, vs...)[i])
		m.Greater(g.size, bits, before, v)
		g.Op(Shl, bits, bits, Imm(i*g.lanes()))
		g.Op(Or, descents, descents, bits)
	}
	g.Op(And, descents, descents, valid)
	if rows > 2 {
		g.Jump(EQ, "sorted")
	} else {
		g.MovIf(EQ, valid, descents)
	}
	g.Op(Sub, padding, padding, n)
	g.Op(Shl, valid, valid, padding)
	vs = g.sortRows(vs)
	for i, v := range vs {
		to := g.key(x, n).Plus((i - rows) * m.Bytes())
		c.decode(v)
		if rows > 2 && i >= rows/2 {
			m.VStore(to, v)
		} else {
			g.Op(Shr, bits, valid, Imm(i*g.lanes()))
			m.StoreMasked(g.size, to, v, bits)
		}
	}
	m.FreeVec(append(vs, before, smallest)...)
	g.Return()
}

// sortRows consumes vectors of keys, and returns vectors that hold those keys in order.
func (g *Gen) sortRows(vs []Vec) (sorted []Vec) {
	net := network.New(len(vs), g.m.Bytes(), g.size, g.m.Exchanges())
	for _, step := range slices.Concat(net.Levels...) {
		vs[step.A], vs[step.B] = g.networkStep(step, false, vs[step.A], vs[step.B])
	}
	for _, row := range net.Output {
		sorted = append(sorted, vs[row])
	}
	return sorted
}
