package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
)

// shortList and maxList are those of package kernel.
const shortList, maxList = 4, 8

// ListExtractors emits the kernels that count a few values and keep other keys: for a short list,
// and for the longest that the registers can hold with their sums.
func (g *Gen) ListExtractors() {
	most := maxList
	if _, ok := g.m.(LaneFlagMachine); ok {
		most--
	}
	g.extractList(0, shortList)
	g.extractList(1, most)
	g.fact("MaxList", most)
}

// extractList emits the kernel for a list of n values.
// For each value but the last, it counts the keys that matched neither that value nor an earlier one.
func (g *Gen) extractList(index, n int) {
	g.begin(fmt.Sprintf("ExtractList[%d]", index), fmt.Sprint("extractList", n), "(counts []uint32, rest, x, values []K) int")
	values := make([]Vec, n)
	from := g.Arg("values")
	r := g.Reg()
	for j := range values {
		g.Load(g.size, r, At(from, j*g.size))
		values[j] = g.m.Splat(g.size, r)
	}
	x := g.Arg("x")
	left := g.Len("x")
	to := g.Arg("rest")
	past := g.zeros(n - 1)
	coder, wide := g.m.(MaskRegisterMachine)
	if wide {
		g.extractListByFlags(coder, x, left, to, values, past)
	} else {
		g.extractListByMatches(g.m.(LaneFlagMachine), x, left, to, values, past)
	}
	g.Op(Sub, to, to, g.Arg("rest"))
	g.Op(Shr, to, to, log2(g.size))
	g.Free(x, left, from)

	counts, before := g.Arg("counts"), g.Len("x")
	for j := range values {
		after := to
		if j < n-1 {
			after = g.reduce(Add, g.size, past[j])
			if !wide {
				all := g.Len("x") // in whole vectors
				g.Op(Add, all, all, Imm(g.lanes()-1))
				g.Op(And, all, all, Imm(-g.lanes()))
				g.Op(Add, after, after, all)
				g.Free(all)
			}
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

// extractListByMatches decrements each sum for a key that has matched so far.
// It compares a whole block before it stores any of it, since a load may have to wait for the addresses of earlier stores.
// The last vector overlaps the one before, and the lanes that they share count as matches.
// The keys that it keeps are stored to the frame first, and copied from there.
func (g *Gen) extractListByMatches(m LaneFlagMachine, x, n, to Reg, values, past []Vec) {
	drop, masks := m.Dropper(g.size), make([]Reg, unroll)
	for i := range masks {
		masks[i] = g.Reg()
	}
	defer g.Free(masks...)
	match := func(mask Reg, keys, seen Mem) {
		v := g.load(keys)
		flags := m.Vec()
		t := m.Vec()
		defer m.FreeVec(v, flags, t)
		m.Match(g.size, flags, v, values[0])
		if seen.Base != 0 {
			m.VLoad(t, seen)
			m.VOp(Or, g.size, flags, flags, t)
		}
		for j, sum := range past {
			m.VOp(Add, g.size, sum, sum, flags)
			m.Match(g.size, t, v, values[j+1])
			m.VOp(Or, g.size, flags, flags, t)
		}
		m.Matches(g.size, mask, flags)
	}
	end, every := n, g.constant(m.AllMatch(g.size))
	defer g.Free(every)
	g.Lea(end, g.key(x, n))
	for _, masks := range [][]Reg{masks, masks[:1]} {
		g.each(fmt.Sprint("by", len(masks)), x, end, len(masks)*m.Bytes(), func() {
			for i, mask := range masks {
				if i%2 == 1 {
					g.fetchAhead(At(x, i*m.Bytes()))
				}
				match(mask, At(x, i*m.Bytes()), Mem{})
			}
			if len(masks) > 1 {
				all := g.Reg()
				defer g.Label("matched")
				g.Mov(all, masks[0])
				for _, mask := range masks[1:] {
					g.Op(And, all, all, mask)
				}
				g.jumpIf(all, EQ, every, "matched")
				g.Free(all)
			}
			for i, mask := range masks {
				drop(to, At(x, i*m.Bytes()), mask)
			}
		})
	}
	g.jumpIf(x, EQ, end, "done")
	seen := g.overlaps()
	last := At(end, -m.Bytes())
	kept := masks[1]
	g.Op(Sub, seen, seen, x)
	match(masks[0], last, Elem(seen, end, 1))
	g.Free(seen)
	g.Lea(x, m.Local())
	g.Mov(kept, x)
	drop(kept, last, masks[0])
	g.each("kept", x, kept, g.size, func() {
		g.Load(g.size, end, At(x, 0))
		g.Store(g.size, At(to, 0), end)
		g.Op(Add, to, to, Imm(g.size))
	})
	g.Label("done")
}

// extractListByFlags gives each key a flag, which starts at 1 and falls to 0 at the value that it
// equals. That takes three instructions for a value; comparing into masks takes two, but on
// Zen 5 up to 1.6 times as long. It too loads a block before it stores any of it.
func (g *Gen) extractListByFlags(m MaskRegisterMachine, x, left, to Reg, values, past []Vec) {
	ones := At(g.Table(Lanes(g.size, g.lanes(), func(int) int { return 1 })), 0)
	one := g.load(ones)
	block := g.vectors(2 * unroll)
	flags := m.Vec()
	t := m.Vec()
	step := func(v Vec, room Reg) {
		before := one
		for j, value := range values {
			m.VOp(Xor, g.size, t, v, value)
			m.VOp(MinUnsigned, g.size, flags, before, t)
			before = flags
			if j < len(past) {
				m.VOp(Add, g.size, past[j], past[j], flags)
			}
		}
		m.Pack(g.size, to, v, flags, room)
	}
	end := g.Reg()
	defer g.Free(end)
	g.Lea(end, g.key(x, left))
	for _, block := range [][]Vec{block, block[:1]} {
		g.each(fmt.Sprint("by", len(block)), x, end, len(block)*m.Bytes(), func() {
			for i, v := range block {
				g.fetchAhead(At(x, i*m.Bytes()))
				m.VLoad(v, At(x, i*m.Bytes()))
			}
			for _, v := range block {
				step(v, 0)
			}
		})
	}
	g.Op(And, left, left, Imm(g.lanes()-1))
	g.jumpIf(left, EQ, Imm(0), "done")
	m.LoadFirst(g.size, block[0], At(x, 0), left)
	m.LoadFirst(g.size, one, ones, left)
	step(block[0], left)
	g.Label("done")
}
