package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
)

// maxStrained is kernel.MaxStrained.
const maxStrained = 8

// Strains emits, for each number of values, the kernel that counts them and keeps other keys.
func (g *Gen) Strains() {
	for n := 1; n <= maxStrained; n++ {
		g.strain(g.m.(Coder), n)
	}
}

// strain gives each key a flag, which starts at 1 and falls to 0 at the value that it equals.
// The flags add up to the keys that got past each value. That takes three instructions for
// a value; comparing into masks takes two, but on Zen 5 up to 1.6 times as long.
func (g *Gen) strain(m Coder, n int) {
	g.begin(fmt.Sprintf("Strain[%d]", n), fmt.Sprint("strain", n), "(counts []uint32, rest, x, values []K) int")
	values, from, r := make([]Vec, n), g.Arg("values"), g.Reg()
	for j := range values {
		g.Load(g.size, r, At(from, j*g.size))
		values[j] = m.Splat(g.size, r)
	}
	x, left, to, ones := g.Arg("x"), g.Len("x"), g.Arg("rest"), At(g.Table(Lanes(g.size, g.lanes(), func(int) int { return 1 })), 0)
	past, one, v, flags, t := g.zeros(n-1), g.load(ones), m.Vec(), m.Vec(), m.Vec()
	step := func(room Reg) {
		before := one
		for j, value := range values {
			m.VOp(Xor, g.size, t, v, value)
			m.VOp(MinUnsigned, g.size, flags, before, t)
			if before = flags; j < n-1 {
				m.VOp(Add, g.size, past[j], past[j], flags)
			}
		}
		m.Pack(g.size, to, v, flags, room)
	}

	g.Op(Sub, left, left, Imm(g.lanes()))
	g.Jump(LT, "tail")
	g.Loop("vector")
	g.fetchAhead(At(x, 0))
	m.VLoad(v, At(x, 0))
	step(0)
	g.Op(Add, x, x, Imm(m.Bytes()))
	g.Op(Sub, left, left, Imm(g.lanes()))
	g.Jump(GE, "vector")
	g.Label("tail")
	g.Op(Add, left, left, Imm(g.lanes()))
	g.Jump(EQ, "done")
	m.LoadFirst(g.size, v, At(x, 0), left)
	m.LoadFirst(g.size, one, ones, left)
	step(left)
	g.Label("done")
	g.Op(Sub, to, to, g.Arg("rest"))
	g.Op(Shr, to, to, log2(g.size))
	g.Free(x, left, from)

	counts, before := g.Arg("counts"), g.Len("x")
	for j := range values {
		after := to
		if j < n-1 {
			after = g.reduce(Add, g.size, past[j])
			g.Op(And, after, after, Imm(Largest(min(g.size, 4)))) // one lane
		}
		g.Load(4, r, At(counts, 4*j))
		g.Op(Add, r, r, before)
		g.Op(Sub, r, r, after)
		g.Store(4, At(counts, 4*j), r)
		g.Free(before)
		before = after
	}
	g.Return(to)
}
