package kernels

import . "github.com/bsort/bsort/asm/machine"

const (
	// mustered is kernel.Mustered.
	mustered = 8
	// nibbleSteps vectors, and the last of all, cannot overflow half a byte.
	nibbleSteps = 14
)

// Musters emits the kernel that counts a few neighbouring values as it reads them.
//
// It packs keys into bytes in any order, and adds a bias that gives all others a top bit. A
// shuffle then counts two values at once, in the halves of each byte.
func (g *Gen) Musters() {
	m, ok := g.m.(Matcher)
	if !ok {
		g.fact("Muster", "nil") // AVX2's kernel would run, but has not been timed against a wider census
		return
	}
	g.begin("Muster", "muster", "(counts *[8]uint32, rest, x []K, lo K) int")
	const first = 0x80 - mustered // the code of lo
	block := m.Bytes() * g.size
	x, last, to, stop, others := g.Arg("x"), g.Len("x"), g.Arg("rest"), g.Reg(), g.Reg()
	g.Lea(last, g.key(x, last).Plus(-block))
	lo, bias, counts := g.splat(g.size, "lo"), g.filled(1, first), g.Arg("counts")
	var tables []Vec
	for pair := first % 16; pair < 16; pair += 2 {
		tables = append(tables, Const(m, 1, func(i int) int { return map[int]int{pair: 0x01, pair + 1: 0x10}[i%16] }))
	}

	g.Label("round")
	sums, codes := g.zeros(len(tables)), m.Vec()
	read := func(from Reg) {
		v := g.packed(m, At(from, 0), lo, func(Vec) {})
		m.VOp(AddSaturated, 1, codes, v, bias)
		m.FreeVec(v)
	}
	count := func() {
		t := m.Vec()
		defer m.FreeVec(t)
		for j, sum := range sums {
			m.ShuffleBytes(t, tables[j], codes)
			m.VOp(Add, 1, sum, sum, t)
		}
	}
	g.Lea(stop, At(x, nibbleSteps*block))
	g.limit(stop, last)
	g.Jump(Always, "test")

	g.Label("others")
	m.Unshuffle(g.size, codes)
	m.Signs(others, codes)
	g.keepEach("keep", x, to, others)
	g.Jump(Always, "next")

	g.Loop("block")
	read(x)
	count()
	m.Signs(others, codes)
	g.jumpIf(others, NE, Imm(0), "others")
	g.Label("next")
	g.Op(Add, x, x, Imm(block))
	g.Label("test")
	g.jumpIf(x, LT, stop, "block")

	// The last block overlaps the one before.
	g.jumpIf(x, LT, last, "add")
	read(last)
	m.Unshuffle(g.size, codes)
	m.Signs(others, codes)
	g.Op(Sub, stop, x, last)
	g.Op(Shr, stop, stop, log2(g.size))
	g.Op(Shr, others, others, stop)
	ramp := g.overlaps()
	g.Op(Sub, ramp, ramp, stop)
	seen := g.load(At(ramp, m.Bytes()))
	m.VOp(Or, 1, codes, codes, seen)
	m.FreeVec(seen)
	count()
	g.jumpIf(others, EQ, Imm(0), "add")
	g.keepEach("keepLast", x, to, others)

	g.Label("add")
	m.FreeVec(codes)
	g.addNibbles(At(counts, 0), sums)
	g.jumpIf(x, LT, last, "round")
	g.Op(Sub, to, to, g.Arg("rest"))
	g.Op(Shr, to, to, log2(g.size))
	g.Return(to)
}

// addNibbles consumes four vectors. It adds all their low and high half bytes, in turn, to
// eight counts.
func (g *Gen) addNibbles(counts Mem, sums []Vec) {
	m, mask, low := g.m, g.filled(1, 0x0f), g.m.Vec()
	for _, sum := range sums {
		m.VOp(And, 1, low, sum, mask)
		m.VOp(Xor, 1, sum, sum, low)
		m.SumBytes(low)
		m.SumBytes(sum)
		m.VShl(8, sum, sum, 32-4)
		m.VOp(Or, 8, sum, sum, low)
	}
	m.FreeVec(mask, low)
	fold := func(offset int, a, b Vec) Vec {
		a, b = m.Exchange([]int{offset}, a, b)
		defer m.FreeVec(b)
		m.VOp(Add, 4, a, a, b)
		return a
	}
	total := fold(16, fold(8, sums[0], sums[1]), fold(8, sums[2], sums[3]))
	before := g.load(counts)
	m.VOp(Add, 4, total, total, before)
	m.VStore(counts, total)
	m.FreeVec(total, before)
}
