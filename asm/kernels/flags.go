package kernels

import . "github.com/bsort/bsort/asm/machine"

// flagBytes is that of package kernel.
const flagBytes = 256

// Flags emits the kernel that sorts two values that lie close together. Small ones have a body of
// their own, which is 4% faster for packing keys as they are.
func (g *Gen) Flags() {
	g.begin("Flags", "flags", "(x []K, first, second K) (owed int, sorted bool)")
	m, first, second, r := g.m.(Matcher), g.Arg("first"), g.Arg("second"), g.Reg()
	g.Op(Or, r, first, second)
	g.Op(And, r, r, Imm(-64))
	g.jumpIf(r, NE, Imm(0), "large")
	g.Free(r)
	g.flags("small", first, second, m.Splat(1, first), m.Splat(1, second), g.load)

	g.Label("large")
	r = g.Reg()
	g.Op(Sub, r, second, first)
	origin, step := m.Splat(g.size, first), m.Splat(1, r)
	g.Free(r)
	g.flags("large", first, second, g.zeros(1)[0], step, func(at Mem) Vec {
		v := g.load(at)
		m.VOp(Sub, g.size, v, v, origin)
		return v
	})
}

// flags emits a whole body, whose labels start with a prefix. It consumes the codes, which are the
// bytes that the two values pack into as read gives them.
//
// It fills blocks from the front with the first, or from the back with the second while it owes some
// of those, so the two ends meet near the right place. A key that it reads twice does no harm, since
// it owes only what it overwrites.
func (g *Gen) flags(prefix string, first, second Reg, firstCode, secondCode Vec, read func(Mem) Vec) {
	m, keys := g.m.(Matcher), flagBytes/g.size
	front, back := g.Arg("x"), g.Len("x")
	owed, seconds, at, value := g.constant(0), g.constant(0), g.Reg(), g.Reg()
	overwrite := g.flagBlock(prefix, firstCode, secondCode, seconds, read)
	g.Lea(back, g.key(front, back))

	overwrite(At(front, 0), first)
	g.Mov(owed, seconds)
	overwrite(At(back, -flagBytes), second)
	g.Lea(owed, Elem(owed, seconds, 1).Plus(-keys))
	g.Op(Add, front, front, Imm(flagBytes))
	g.Op(Add, back, back, Imm(m.Bytes()-g.size-flagBytes))
	for _, end := range []Reg{front, back} {
		g.Op(And, end, end, Imm(-m.Bytes()|(g.size-1)))
	}

	// The choice of an end takes the block before for half seconds, so as not to wait for it.
	guess, next := g.Reg(), g.Reg()
	g.Mov(guess, owed)
	g.Loop(prefix + "Block")
	g.Lea(at, At(back, -flagBytes))
	g.jumpIf(at, LE, front, prefix+"Met")
	g.Lea(next, At(front, flagBytes))
	g.Mov(value, first)
	g.Cmp(guess, Imm(0))
	g.MovIf(GT, back, at)
	g.MovIf(GT, value, second)
	g.MovIf(LE, at, front)
	g.MovIf(LE, front, next)
	g.Lea(next, At(owed, -keys))
	g.MovIf(LE, next, owed)
	g.Lea(guess, At(next, keys/2))
	overwrite(At(at, 0), value)
	g.Op(Add, owed, next, seconds)
	g.Jump(Always, prefix+"Block")

	g.Label(prefix + "Met")
	overwrite(At(at, 0), first)
	g.Op(Add, owed, owed, seconds)
	g.Free(front, seconds, value, guess, next)
	g.repay(prefix, back, owed, first, second)
	zero, one := g.constant(0), g.constant(1)
	g.Return(zero, one)

	g.Label(prefix + "Third")
	g.Mov(zero, Imm(0))
	g.Return(owed, zero)
	g.Free(back, owed, at, zero, one)
	m.FreeVec(firstCode, secondCode)
}

// flagBlock returns a function that counts the seconds in a block and fills it with a value. If
// the block has a third key, that jumps instead.
func (g *Gen) flagBlock(prefix string, firstCode, secondCode Vec, seconds Reg, read func(Mem) Vec) func(block Mem, value Reg) {
	m := g.m.(Matcher)
	return func(block Mem, value Reg) {
		mask, known, t := g.Reg(), m.Vec(), m.Vec()
		for i := 0; i < flagBytes; i += g.size * m.Bytes() {
			codes := g.saturated(m, block.Plus(i), g.size, read)
			m.Match(1, t, codes, secondCode)
			m.Match(1, codes, codes, firstCode)
			m.Signs(mask, t)
			if m.Ones(mask); i == 0 {
				g.Mov(seconds, mask)
				m.VOp(Or, 1, known, codes, t)
			} else {
				g.Op(Add, seconds, seconds, mask)
				m.VOp(Or, 1, codes, codes, t)
				m.VOp(And, 1, known, known, codes)
			}
			m.FreeVec(codes)
		}
		m.Signs(mask, known)
		m.Ones(mask)
		g.jumpIf(mask, NE, Imm(m.Bytes()), prefix+"Third")
		v := m.Splat(g.size, value)
		for i := 0; i < flagBytes; i += m.Bytes() {
			m.VStore(block.Plus(i), v)
		}
		g.Free(mask)
		m.FreeVec(known, t, v)
	}
}

// repay moves the place where firsts give way to seconds down by so many keys, or up. It stores
// whole vectors towards the old place, beyond which lies a vector or more of the same key.
func (g *Gen) repay(prefix string, place, owed, first, second Reg) {
	m, turn, x, end := g.m, g.Reg(), g.Arg("x"), g.Len("x")
	defer g.Free(turn, x, end)
	g.Op(Shl, owed, owed, log2(g.size))
	g.Op(Sub, turn, place, owed)
	g.Lea(end, g.key(x, end))
	g.limit(turn, end) // the keys may have changed
	g.Cmp(turn, x)
	g.MovIf(LT, turn, x)
	firsts, seconds := m.Splat(g.size, first), m.Splat(g.size, second)
	defer m.FreeVec(firsts, seconds)
	g.jumpIf(turn, GT, place, prefix+"Firsts")
	g.Label(prefix + "Seconds")
	m.VStore(At(turn, 0), seconds)
	g.Op(Add, turn, turn, Imm(m.Bytes()))
	g.jumpIf(turn, LT, place, prefix+"Seconds")
	g.Jump(Always, prefix+"Repaid")
	g.Label(prefix + "Firsts")
	g.Op(Sub, turn, turn, Imm(m.Bytes()))
	m.VStore(At(turn, 0), firsts)
	g.jumpIf(turn, GT, place, prefix+"Firsts")
	g.Label(prefix + "Repaid")
}
