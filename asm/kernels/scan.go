package kernels

import . "github.com/bsort/bsort/asm/machine"

// Scans emits the kernels that pass once over a slice.
func (g *Gen) Scans() {
	g.fact("Lanes", g.lanes())
	_, masked := g.m.(MaskRegisterMachine)
	g.fact("Masked", masked)
	g.recode("Encode", "encode", codec.encode)
	g.recode("Decode", "decode", codec.decode)
	g.ascending()
	if g.size > 1 {
		g.below()
	}
	g.reverse()
	g.bounds()
}

// recode maps a slice in place. The last vector, which may overlap the one
// before it, is read first and stored last.
func (g *Gen) recode(field, name string, apply func(codec, Vec)) {
	g.begin(field, name, "(x []K, "+codecParams+")")
	m := g.m
	x := g.Arg("x")
	n := g.Len("x")
	i := g.constant(0)
	end := g.key(x, n).Plus(-m.Bytes())
	last, v := g.load(end), m.Vec()
	g.withCodecs(func(c codec, label string) {
		g.each(label, i, n, g.lanes(), func() {
			m.VLoad(v, g.key(x, i))
			apply(c, v)
			m.VStore(g.key(x, i), v)
		})
		apply(c, last)
		m.VStore(end, last)
		g.Return()
	})
}

// ascending compares each vector with the one that starts a key later.
func (g *Gen) ascending() {
	g.begin("Ascending", "ascending", "(x []K, "+codecParams+") int")
	m := g.m
	x := g.Arg("x")
	n := g.Len("x")
	i := g.constant(0)
	descents := g.Reg()
	var bitsPerLane int
	_, permutes := m.(PermuteMachine)
	blocks := permutes && g.size > 2
	g.Label("stretch")
	g.skipEqual(x, i, n)
	last := g.minus(n, g.lanes()+1)
	a := m.Vec()
	b := m.Vec()
	pairs := g.minus(last, g.lanes()) // below here, two whole vectors are left
	g.withCodecs(func(c codec, label string) {
		check := func() {
			m.VLoad(a, g.key(x, i))
			m.VLoad(b, g.key(x, i).Plus(g.size))
			c.encode(a)
			c.encode(b)
			bitsPerLane = m.Greater(g.size, descents, a, b)
			g.jumpIf(descents, NE, Imm(0), "found")
		}
		if blocks {
			g.ascendingBlocks(c, label, x, i, n, descents)
		} else if m, ok := m.(LaneFlagMachine); ok && c.float {
			g.skipRising(m, x, i, n)
		}
		g.limit(i, last)
		g.jumpIf(i, GE, pairs, label+"End")
		g.Loop(label)
		g.fetchAhead(g.key(x, i))
		for range 2 {
			check()
			g.Op(Add, i, i, Imm(g.lanes()))
		}
		g.jumpIf(i, LT, pairs, label)
		g.limit(i, last)
		g.Label(label + "End")
		check()
		g.Mov(i, last)
		check()
		length := g.Len("x")
		defer g.Free(length)
		g.Lea(i, At(n, -1))
		g.Cmp(n, length)
		g.Mov(n, length)
		g.Jump(LT, "stretch")
		g.Return(n)
	})
	g.found(i, descents, bitsPerLane, 1)
	if blocks {
		g.Label("foundInBlock")
		g.TrailingZeros(descents, descents)
		g.Mov(n, Imm(1)) // the first key is compared with itself, and may have changed
		g.Op(Add, i, i, descents)
		g.Cmp(i, Imm(0))
		g.MovIf(EQ, i, n)
		g.Return(i)
	}
}

// If a stretch of equalVectors vectors starts and ends with the same key, it probably starts a run of one value.
// Such a run is quicker to scan for equality than for order. The number must be more than ten.
const equalVectors = 12

// skipEqual returns n if all keys from the i'th are equal. Otherwise it moves i over copies of
// that key, and leaves it on one. If it skips any, it lowers n to just past their end, where
// another such run may start. Its inner blocks start on a vector's boundary.
func (g *Gen) skipEqual(x, i, n Reg) {
	m := g.m
	r, p, last := g.Reg(), g.Reg(), g.Reg()
	block := 2 * unroll * m.Bytes()
	minEqual := equalVectors * g.lanes()
	g.Lea(r, At(i, minEqual))
	g.jumpIf(n, LT, r, "mixed")
	g.Lea(p, g.key(x, i))
	g.LoadSigned(g.size, r, At(p, 0))
	g.CmpMem(g.size, r, At(p, (minEqual-1)*g.size))
	g.Jump(NE, "mixed")
	first := m.Splat(g.size, r)
	smallest := g.filled(g.size, ^Largest(g.size))
	vs := g.vectors(2 * unroll)
	ones := g.filled(g.size, -1)
	compare := func(vs []Vec, at Reg, label string) {
		if _, ok := m.(MaskRegisterMachine); ok {
			m.VLoadAll(vs, At(at, 0))
			g.jumpIfAnyDiffers(vs, first, smallest, label)
			return
		}
		for j, v := range vs { // a comparison takes its key straight from memory
			m.Equal(g.size, v, first, At(at, j*m.Bytes()))
			if j > 0 {
				m.VOp(And, g.size, vs[0], vs[0], v)
			}
		}
		m.Greater(g.size, r, vs[0], ones)
		g.jumpIf(r, NE, Imm(0), label)
	}
	compare(vs[:2], p, "mixed")
	g.Op(Add, p, p, Imm(2*m.Bytes()))
	g.Op(And, p, p, Imm(-m.Bytes()))
	g.Lea(last, g.key(x, n).Plus(-block))
	// Holding p to the last block inside the loop would make each load wait, and cost a tenth.
	g.Loop("equal")
	compare(vs, p, "differs")
	g.Op(Add, p, p, Imm(block))
	g.jumpIf(p, LT, last, "equal")
	compare(vs, last, "differs")
	g.Return(n)
	g.Label("differs")
	g.Op(Sub, i, p, x)
	g.Op(Shr, i, i, log2(g.size))
	g.Lea(r, At(i, block/g.size+1))
	g.limit(n, r)
	g.Op(Sub, i, i, Imm(g.lanes()))
	g.Label("mixed")
	g.Free(r, p, last)
	m.FreeVec(append(vs, first, smallest, ones)...)
}

// skipRising moves i over blocks of floats in which each is the same as the next or, by the
// processor's own comparison, comes before it. That takes a third of the steps that their keys do.
func (g *Gen) skipRising(m LaneFlagMachine, x, i, n Reg) {
	lesser := g.Reg()
	greater := g.Reg()
	r := g.Arg("flip")
	pairs := g.minus(n, 1)
	defer g.Free(lesser, greater, r, pairs)
	g.Op(And, r, r, Imm(g.size)) // the offset of the lesser, which is 0 unless the order descends
	g.Op(Add, lesser, x, r)
	g.Lea(greater, At(x, g.size))
	g.Op(Sub, greater, greater, r)
	g.each("rising", i, pairs, unroll*g.lanes(), func() {
		all, less := m.Vec(), m.Vec()
		for j := 0; j < unroll*m.Bytes(); j += m.Bytes() {
			if j%64 == 0 {
				g.fetchAhead(g.key(x, i).Plus(j))
			}
			a, b := g.load(g.key(lesser, i).Plus(j)), g.load(g.key(greater, i).Plus(j))
			m.MatchLess(g.size, less, a, b)
			m.Match(g.size, a, a, b)
			if j == 0 {
				m.VOp(Or, g.size, all, a, less)
			} else {
				m.VOp(Or, g.size, a, a, less)
				m.VOp(And, g.size, all, all, a)
			}
			m.FreeVec(a, b)
		}
		m.Matches(g.size, r, all)
		m.FreeVec(all, less)
		g.jumpIf(r, NE, Imm(m.AllMatch(g.size)), "risingDone")
	})
}

// jumpIfAnyDiffers jumps if a lane of vs, which it keeps, is not value. smallest holds the
// smallest key: with its sign flipped, any XOR but zero is greater.
func (g *Gen) jumpIfAnyDiffers(vs []Vec, value, smallest Vec, label string) {
	m, r := g.m, g.Reg()
	union, t := m.Vec(), m.Vec()
	defer g.Free(r)
	defer m.FreeVec(union, t)
	m.VOp(Xor, g.size, union, vs[0], value)
	for _, v := range vs[1:] {
		if c, ok := m.(MaskRegisterMachine); ok {
			c.AddDifference(union, v, value)
		} else {
			m.VOp(Xor, g.size, t, v, value)
			m.VOp(Or, g.size, union, union, t)
		}
	}
	m.VOp(Xor, g.size, union, union, smallest)
	m.Greater(g.size, r, union, smallest)
	g.jumpIf(r, NE, Imm(0), label)
}

// ascendingBlocks loads each key once, and gathers a word of comparisons for each branch.
// It starts at x[i], and leaves i at the last key done.
func (g *Gen) ascendingBlocks(c codec, label string, x, i, n, descents Reg) {
	m, bits := g.m, g.Reg()
	g.jumpIf(n, LT, Imm(MaskKeys), label+"Short")
	g.Load(g.size, bits, g.key(x, i))
	before, v := m.Splat(g.size, bits), m.Vec()
	c.encode(before)
	g.each(label+"Block", i, n, MaskKeys, func() {
		for j := 0; j < MaskKeys; j += g.lanes() {
			m.VLoad(v, g.key(x, i).Plus(j*g.size))
			c.encode(v)
			m.Slide(g.size, before, v, before)
			m.Greater(g.size, bits, before, v)
			if j == 0 {
				g.Mov(descents, bits)
			} else {
				g.Op(Shl, bits, bits, Imm(j))
				g.Op(Or, descents, descents, bits)
			}
			before, v = v, before
		}
		g.Op(And, descents, descents, descents)
		g.Jump(NE, "foundInBlock")
	})
	g.Op(Sub, i, i, Imm(1))
	g.Label(label + "Short")
	g.Free(bits)
	m.FreeVec(before, v)
}

// found returns the index of the first lane in a mask, for the vector at i, plus
// an offset.
func (g *Gen) found(i, mask Reg, bitsPerLane, offset int) {
	g.Label("found")
	g.TrailingZeros(mask, mask)
	g.Op(Shr, mask, mask, log2(bitsPerLane))
	g.Lea(i, Elem(i, mask, 1).Plus(offset))
	g.Return(i)
}

func (g *Gen) below() {
	g.begin("Below", "below", "(x []K, t, "+codecParams+") int")
	m := g.m
	x := g.Arg("x")
	n := g.Len("x")
	i := g.constant(0)
	mask := g.Reg()
	t := g.splat(g.size, "t")
	a := m.Vec()
	key := m.Vec()
	var bitsPerLane int
	g.withCodecs(func(c codec, label string) {
		g.Loop(label)
		for j := range unroll {
			if j*m.Bytes()%64 == 0 {
				g.fetchAhead(g.key(x, i))
			}
			m.VLoad(key, g.key(x, i))
			c.encode(key)
			m.VMov(a, t)
			bitsPerLane = m.Greater(g.size, mask, a, key)
			g.jumpIf(mask, NE, Imm(0), "found")
			g.Op(Add, i, i, Imm(g.lanes()))
		}
		g.jumpIf(i, LT, n, label)
		g.Return(n)
	})
	g.found(i, mask, bitsPerLane, 0)
}

func (g *Gen) reverse() {
	g.begin("Reverse", "reverse", "(a, b []K)")
	m := g.m
	a := g.Arg("a")
	b := g.Arg("b")
	n := g.Len("a")
	i := g.constant(0)
	g.Lea(b, g.key(b, n))
	g.each("swap", i, n, g.lanes(), func() {
		g.Op(Sub, b, b, Imm(m.Bytes()))
		front, back := g.load(g.key(a, i)), g.load(At(b, 0))
		m.XorLanes(front, front, m.Bytes()-g.size)
		m.XorLanes(back, back, m.Bytes()-g.size)
		m.VStore(g.key(a, i), back)
		m.VStore(At(b, 0), front)
	})
	g.Return()
}

// bounds orders each pair of vectors first, so that only one of the two needs
// to meet the minimum and one the maximum.
func (g *Gen) bounds() {
	g.begin("Bounds", "bounds", "(x []K) (lo, hi, varying K)")
	m := g.m
	x := g.Arg("x")
	n := g.Len("x")
	i := g.constant(0)
	first := g.Reg()
	g.Load(g.size, first, At(x, 0))
	origin := m.Splat(g.size, first)
	lo := m.Splat(g.size, first)
	hi := m.Splat(g.size, first)
	varying := g.filled(g.size, 0)
	pair := func(at Mem) {
		a := g.load(at)
		b := g.load(at.Plus(m.Bytes()))
		t := m.Vec()
		for _, v := range []Vec{a, b} {
			m.VOp(Xor, g.size, t, v, origin)
			m.VOp(Or, g.size, varying, varying, t)
		}
		a, b = m.Order(g.size, a, b)
		m.VOp(Min, g.size, lo, lo, a)
		m.VOp(Max, g.size, hi, hi, b)
		m.FreeVec(a, b, t)
	}
	g.each("pair", i, n, 2*g.lanes(), func() { g.fetchAhead(g.key(x, i)); pair(g.key(x, i)) })
	pair(g.key(x, n).Plus(-2 * m.Bytes()))
	g.Return(g.reduce(Min, g.size, lo), g.reduce(Max, g.size, hi), g.reduce(Or, g.size, varying))
}
