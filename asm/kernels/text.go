package kernels

import . "github.com/bsort/bsort/asm/machine"

// TextDigits emits the kernels that read the next bytes of strings, and of arrays. A masked load needs
// no branch on a string's length, so the cache misses of many strings overlap.
func (g *Gen) TextDigits() {
	g.textDigits("TextDigits[0]", "stringDigits", false)
	g.textDigits("TextDigits[1]", "arrayDigits", true)
}

func (g *Gen) textDigits(field, name string, inline bool) {
	g.begin(field, name, "(words []int64, elements, prefix []byte, stride, depth, bytes, rowBits int)")
	m, word, end, data, left := g.m.(Coder), g.Arg("words"), g.Len("words"), g.Reg(), g.Reg()
	g.Lea(end, Elem(word, end, 8))
	// There are too few registers to keep most arguments in.
	apply := func(op Op, d Reg, arg string) {
		r := g.Arg(arg)
		g.Op(op, d, d, r)
		g.Free(r)
	}
	most, drop := g.Arg("bytes"), g.constant(64)
	g.Op(Shl, data, most, Imm(3))
	g.Op(Sub, drop, drop, data)
	g.Op(Add, most, most, Imm(1))

	locate := func() {
		g.Load(8, data, At(word, 0))
		stride := g.Arg("stride")
		defer g.Free(stride)
		g.Op(Mul, data, data, stride)
		if apply(Add, data, "elements"); inline {
			g.Mov(left, stride)
		} else {
			g.Load(8, left, At(data, 8))
			g.Load(8, data, At(data, 0))
		}
		apply(Add, data, "depth")
		apply(Sub, left, "depth")
		g.MovIf(EQ, data, word) // even an empty mask is slow on the nil pointer of an empty string
	}
	// store finishes a word, with a number above its digit unless lead is zero.
	store := func(lead Reg) {
		g.limit(left, most)
		m.LoadBigEndian(data, At(data, 0), left)
		if g.Op(Shr, data, data, drop); lead != 0 {
			bits := g.Arg("bytes")
			g.Op(Shl, bits, bits, Imm(3))
			g.Op(Shl, lead, lead, bits)
			g.Op(Or, data, data, lead)
			g.Free(bits)
		}
		g.Lea(data, Elem(left, data, 8))
		apply(Shl, data, "rowBits")
		g.AddMem(8, At(word, 0), data)
	}

	length := g.Len("prefix")
	g.jumpIf(length, NE, Imm(0), "prefixed")
	g.each("plain", word, end, 8, func() { locate(); store(0) })
	g.Return()

	g.Label("prefixed")
	prefix, shared, greater := g.Arg("prefix"), g.Reg(), g.Reg()
	g.each("word", word, end, 8, func() {
		locate()
		g.Mov(shared, Imm(0))
		n := g.Reg()
		g.Label("compare")
		g.Mov(n, left)
		g.limit(n, length)
		g.Op(Sub, n, n, shared)
		m.CompareBytes(n, greater, Elem(data, shared, 1), Elem(prefix, shared, 1))
		g.Op(Add, shared, shared, n)
		g.jumpIf(n, EQ, Imm(m.Bytes()), "compare")
		g.Op(Add, data, data, shared)
		g.Op(Sub, left, left, shared)
		g.Lea(n, Elem(length, length, 1))
		g.Op(Sub, n, n, shared)
		g.Cmp(greater, Imm(0))
		g.MovIf(NE, shared, n)
		g.Free(n)
		store(shared)
	})
	g.Return()
}
