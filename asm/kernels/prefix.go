package kernels

import . "github.com/bsort/bsort/asm/machine"

// PrefixSort emits the steps that sort 64-bit keys by 32-bit tags, each a prefix above an index.
func (g *Gen) PrefixSort() {
	g.tag()
	g.gather()
}

// tag emits the kernel Prefixes. Its last vector overlaps the one before.
func (g *Gen) tag() {
	g.begin("Prefixes", "prefixes", "(tags []int32, saved, x []K, neg, flip, origin K, drop int, windows *[4]int32, bias int32, up int, indexMask int32)")
	m, step := g.m, g.m.Bytes()/4
	tags := g.Arg("tags")
	saved := g.Arg("saved")
	x := g.Arg("x")
	n := g.Len("x")
	i := g.constant(0)
	c := codec{Gen: g, neg: g.splat(g.size, "neg"), flip: g.splat(g.size, "flip")}
	origin, drop := g.splat(g.size, "origin"), g.shiftCount(Shr, g.size, "drop")
	bias := g.splat(4, "bias")
	up := g.shiftCount(Shl, 4, "up")
	indexMask := g.splat(4, "indexMask")
	var ends []Vec
	windows, r := g.Arg("windows"), g.Reg()
	for j := range 4 {
		g.Load(4, r, At(windows, 4*j))
		ends = append(ends, m.Splat(4, r))
	}
	g.Free(windows)

	// A tag's low bits are first all set. The complement of its index then clears those that the index lacks.
	complement, steps := Const(m, 4, func(lane int) int { return lane }), g.filled(4, step)
	m.VOp(Sub, 4, complement, indexMask, complement)
	offsets := func(j int) Vec {
		v := g.load(g.key(x, i).Plus(j * g.size))
		m.VStore(g.key(saved, i).Plus(j*g.size), v)
		c.flipNegatives(v, v)
		c.encode(v)
		m.VOp(Sub, g.size, v, v, origin)
		m.VOp(Shr, g.size, v, v, drop)
		return v
	}
	tag := func() {
		v, w := offsets(0), offsets(g.lanes())
		m.Join(v, v, w)
		m.VOp(Max, 4, w, v, ends[0])
		m.VOp(Min, 4, w, w, ends[1])
		m.VOp(Max, 4, v, v, ends[2])
		m.VOp(Min, 4, v, v, ends[3])
		m.VOp(Add, 4, v, v, w)
		m.VOp(Add, 4, v, v, bias)
		m.VOp(Shl, 4, v, v, up)
		m.VOp(Or, 4, v, v, indexMask)
		m.VOp(Xor, 4, v, v, complement)
		m.VStore(Elem(tags, i, 4), v)
		m.FreeVec(v, w)
	}
	g.each("tag", i, n, step, func() {
		tag()
		m.VOp(Sub, 4, complement, complement, steps)
	})
	g.Op(Sub, r, i, n)
	g.Op(Add, r, r, Imm(step))
	g.Op(Sub, i, i, r)
	m.FreeVec(steps)
	m.VOp(Add, 4, complement, complement, m.Splat(4, r))
	tag()
	g.Return()
}

func (g *Gen) gather() {
	g.begin("Gather", "gather", "(x, saved []K, tags []int32, indexMask int32)")
	x := g.Arg("x")
	saved := g.Arg("saved")
	tags := g.Arg("tags")
	n := g.Len("x")
	indexMask := g.Arg("indexMask")
	i, vs := g.constant(0), []Reg{g.Reg(), g.Reg(), g.Reg(), g.Reg()}
	g.batched("gather", i, n, vs, func(from int, vs []Reg) {
		for j, v := range vs {
			g.Load(4, v, Elem(tags, i, 4).Plus(4*(from+j)))
			g.Op(And, v, v, indexMask)
			g.Load(g.size, v, g.key(saved, v))
		}
		for j, v := range vs {
			g.Store(g.size, g.key(x, i).Plus((from+j)*g.size), v)
		}
	})
	g.Return()
}
