package kernels

import . "github.com/bsort/bsort/asm/machine"

// RadixPass emits the steps of a radix pass: digits, offsets, scatter and odd-even rounds.
func (g *Gen) RadixPass() {
	g.fact("MaxRounds", maxRounds)
	for _, shape := range []string{"Linear", "Log", "Value"} {
		g.digits(shape)
	}
	g.offsets()
	g.scatter()
	for rounds := 2; rounds <= maxRounds; rounds += 2 {
		g.oddEven(rounds)
	}
}

// digits computes each vector of digits while it counts the one before, so the
// vector and scalar units work side by side. A digit is never rewritten once
// counted, even if the keys change meanwhile.
func (g *Gen) digits(shape string) {
	g.begin("Digits["+shape+"]", "digits"+shape,
		"(digits, counts []uint16, x []K, origin K, drop int, bias, base int32, shift, last int)")
	m, step := g.m, g.m.Bytes()/4
	digits := g.Arg("digits")
	counts := g.Arg("counts")
	x := g.Arg("x")
	n := g.Len("x")
	origin := g.splat(g.size, "origin")
	drop := g.shiftCount(Shr, g.size, "drop")
	last := g.splat(4, "last")
	var bias, base, shift Vec
	if shape != "Linear" {
		base, shift = g.splat(4, "base"), g.shiftCount(Shr, 4, "shift")
	}
	if shape == "Value" {
		bias = g.splat(4, "bias")
	}
	above := func(v, floor Vec) {
		m.VOp(Max, 4, v, v, floor)
		m.VOp(Sub, 4, v, v, floor)
	}
	// compute stores the digits of the keys from i+j.
	compute := func(i Reg, j int) {
		v := g.offsets32(g.key(x, i).Plus(j*g.size), origin, drop)
		switch shape {
		case "Log":
			m.ToFloat(v, v)
		case "Value":
			sign := m.Vec()
			m.Sign(4, sign, v)
			m.VOp(Xor, 4, v, v, sign)
			above(v, bias)
			if g.size == 8 {
				m.VShl(4, v, v, 3) // a float32 has three exponent bits fewer
			}
			m.ToInt(v, v)
			m.VOp(Xor, 4, v, v, sign)
			m.FreeVec(sign)
		}
		if shape != "Linear" {
			above(v, base)
			m.VOp(Shr, 4, v, v, shift)
		}
		m.VOp(MinUnsigned, 4, v, v, last)
		m.StoreHalves(Elem(digits, i, 2).Plus(2*j), v)
		m.FreeVec(v)
	}
	i := g.constant(0)
	d := g.Reg()
	ahead := g.minus(n, 2*step)
	count := func(j int) {
		g.Load(2, d, Elem(digits, i, 2).Plus(2*j))
		g.Increment(2, Elem(counts, d, 2))
	}

	compute(i, 0)
	compute(i, step)
	compute(n, -step)
	g.each("both", i, ahead, step, func() {
		compute(i, 2*step)
		for j := range step {
			count(j)
		}
	})
	g.unrolled("rest", i, n, 4, count)
	g.Return()
}

// offsets sums within groups of four counters by shifting, then doubles the
// group until it is the vector: the upper half adds the lower half's total.
func (g *Gen) offsets() {
	g.begin("Offsets", "offsets", "(counts []uint16, crowded []uint64, limit int) int")
	m, bytes := g.m, g.m.Bytes()
	counts := g.Arg("counts")
	n := g.Len("counts")
	crowded := g.Arg("crowded")
	i := g.constant(0)
	limit := g.splat(2, "limit")
	most := g.filled(2, 0)
	carry := g.filled(2, 0)
	fourth := Const(m, 1, func(i int) int { return []int{0x80, 6 + i%2}[i/8%2] })
	eighth := Const(m, 1, func(i int) int { return 14 + i%2 })
	upper := map[int]Vec{}
	for half := 16; half < bytes; half *= 2 {
		upper[half] = Const(m, 1, func(i int) int { return -(i / half % 2) })
	}
	g.each("sum", i, n, bytes/2, func() {
		v := g.load(Elem(counts, i, 2))
		t := m.Vec()
		total := m.Vec()
		m.VOp(Max, 2, most, most, v)
		m.StoreGreater(At(crowded, 0), v, limit)
		g.Op(Add, crowded, crowded, Imm(bytes/16))
		for _, bits := range []int{16, 32} {
			m.VShl(8, t, v, bits)
			m.VOp(Add, 2, v, v, t)
		}
		m.ShuffleBytes(t, v, fourth)
		m.VOp(Add, 2, v, v, t)
		m.ShuffleBytes(total, v, eighth)
		for half := 16; half < bytes; half *= 2 {
			m.XorLanes(t, total, half)
			m.VOp(Add, 2, total, total, t)
			m.VOp(And, 2, t, t, upper[half])
			m.VOp(Add, 2, v, v, t)
		}
		m.VOp(Add, 2, v, v, carry)
		m.VOp(Add, 2, carry, carry, total)
		m.VStore(Elem(counts, i, 2), v)
	})
	r := g.reduce(Max, 2, most)
	g.Op(And, r, r, Imm(1<<16-1))
	g.Return(r)
}

// scatter takes four keys through each stage together, which gains 3% on a whole sort.
func (g *Gen) scatter() {
	g.begin("Scatter", "scatter", "(dst []K, counts, digits []uint16, x []K)")
	dst := g.Arg("dst")
	counts := g.Arg("counts")
	digits := g.Arg("digits")
	x := g.Arg("x")
	n := g.Len("x")
	i := g.constant(0)
	spare := g.Reg()
	v := g.Reg()
	ds := []Reg{g.Reg(), g.Reg(), g.Reg(), g.Reg()}
	g.batched("scatter", i, n, ds, func(from int, ds []Reg) {
		for j, d := range ds {
			g.Load(2, d, Elem(digits, i, 2).Plus(2*(from+j)))
		}
		index, indices := spare, make([]Reg, len(ds))
		for j, d := range ds {
			g.Load(2, index, Elem(counts, d, 2))
			g.Op(Sub, index, index, Imm(1))
			g.Store(2, Elem(counts, d, 2), index)
			// The digit's register is free, and takes the next index.
			indices[j], index = index, d
		}
		for j, at := range indices {
			g.Load(g.size, v, g.key(x, i).Plus((from+j)*g.size))
			g.Store(g.size, g.key(dst, at), v)
		}
	})
	g.Return()
}
