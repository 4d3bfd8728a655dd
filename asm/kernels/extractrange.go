package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
)

// rangeStep and maxRange are those of package kernel.
const rangeStep, maxRange = 8, 32

// A rangeCounter is the steps of extractRange that depend on the machine.
// A block of keys becomes one vector of codes, with a byte for each key.
type rangeCounter struct {
	read    func(keys Reg) (codes Vec)
	count   func(sums []Vec, codes Vec) // passes over a code whose bits are all set
	others  func(mask Reg, codes Vec)   // not zero if some key has no count
	bitmask func(mask Reg, codes Vec)   // turns that into a bit for each, and puts the codes in order
	keep    func(x, to, mask Reg)
	add     func(counts Mem, sums []Vec)
	sums    int
	steps   int // the most blocks that, with the last of all, cannot overflow a sum
}

// RangeExtractor emits the kernel that counts a few neighbouring values as it reads them.
func (g *Gen) RangeExtractor() {
	g.begin("ExtractRange", "extractRange", "(counts []uint32, rest, x []K, lo K) int")
	m, wide := g.m.(MaskRegisterMachine)
	if !wide {
		g.fact("MaxRange", rangeStep)
		g.extractRange("", g.nibbleCounter(g.m.(LaneFlagMachine)))
		return
	}
	g.fact("MaxRange", maxRange)
	values := g.Len("counts")
	lo := g.splat(g.size, "lo")
	beyond := m.Splat(g.size, values)
	count := m.BitCounter()
	var tables []Vec
	for n := rangeStep; n <= maxRange; n += rangeStep {
		label := fmt.Sprint("of", n)
		tables = append(tables, Const(m, 1, func(i int) int { return 1 << uint(i-n+rangeStep) & 0xff }))
		if n < maxRange {
			g.jumpIf(values, GT, Imm(n), label+"More")
		}
		last := g.filled(1, n-1)
		g.extractRange(label, g.bitCounter(m, lo, beyond, last, tables, count))
		m.FreeVec(last)
		if n < maxRange {
			g.Label(label + "More")
		}
	}
}

// nibbleCounter packs keys in any order, and adds a bias that gives all others a top bit. A
// shuffle then counts two values at once, in the halves of each byte.
func (g *Gen) nibbleCounter(m LaneFlagMachine) rangeCounter {
	const first = 0x80 - rangeStep // the code of lo
	lo, bias := g.splat(g.size, "lo"), g.filled(1, first)
	var indexBits Vec
	if m.Bytes() == 16 { // NEON's shuffle does not ignore the other bits of an index.
		indexBits = g.filled(1, 0x8f)
	}
	var tables []Vec
	for pair := first % 16; pair < 16; pair += 2 {
		tables = append(tables, Const(m, 1, func(i int) int { return map[int]int{pair: 0x01, pair + 1: 0x10}[i%16] }))
	}
	return rangeCounter{
		read: func(keys Reg) Vec {
			v := g.packed(m, At(keys, 0), lo, func(Vec) {})
			m.VOp(AddSaturated, 1, v, v, bias)
			if indexBits != 0 {
				m.VOp(And, 1, v, v, indexBits)
			}
			return v
		},
		count: func(sums []Vec, codes Vec) {
			t := m.Vec()
			defer m.FreeVec(t)
			for j, sum := range sums {
				m.ShuffleBytes(t, tables[j], codes)
				m.VOp(Add, 1, sum, sum, t)
			}
		},
		others:  m.Signs,
		bitmask: func(mask Reg, codes Vec) { m.Unshuffle(g.size, codes); m.Signs(mask, codes) },
		keep:    func(x, to, mask Reg) { g.keepEach("keep", x, to, mask) },
		add:     g.addNibbles, sums: len(tables), steps: 14,
	}
}

// bitCounter counts eight values for each table, which turns them into the bits of a byte.
func (g *Gen) bitCounter(m MaskRegisterMachine, lo, beyond, last Vec, tables []Vec, countBits Map) rangeCounter {
	return rangeCounter{
		read: func(keys Reg) Vec {
			return g.lowBytes(m, At(keys, 0), lo, func(v Vec) { m.VOp(MinUnsigned, g.size, v, v, beyond) })
		},
		count: func(sums []Vec, codes Vec) {
			t := m.Vec()
			defer m.FreeVec(t)
			for j, sum := range sums {
				g.m.(PermuteMachine).Permute(1, t, tables[j], codes)
				countBits(t, t)
				m.VOp(Add, 1, sum, sum, t)
			}
		},
		others:  func(mask Reg, codes Vec) { m.Greater(1, mask, codes, last) },
		bitmask: func(Reg, Vec) {},
		keep:    func(x, to, mask Reg) { m.Keep(g.size, to, At(x, 0), mask) },
		add: func(counts Mem, sums []Vec) {
			eight := g.constant(rangeStep)
			defer g.Free(eight)
			for j := range sums {
				m.AddColumns(counts.Plus(4*rangeStep*j), eight, sums[j:j+1])
			}
		},
		sums: len(tables), steps: 30,
	}
}

// extractRange emits a whole body, whose labels start with a prefix.
func (g *Gen) extractRange(prefix string, s rangeCounter) {
	m, block := g.m, g.m.Bytes()*g.size
	x := g.Arg("x")
	last := g.Len("x")
	to := g.Arg("rest")
	counts := g.Arg("counts")
	stop := g.Reg()
	others := g.Reg()
	defer g.Free(x, last, to, counts, stop, others)
	g.Lea(last, g.key(x, last).Plus(-block))

	g.Label(prefix + "round")
	sums := g.zeros(s.sums)
	g.Lea(stop, At(x, s.steps*block))
	g.limit(stop, last)
	g.jumpIf(x, GE, stop, prefix+"last")
	next := func() {
		g.Op(Add, x, x, Imm(block))
		g.jumpIf(x, LT, stop, prefix+"block")
	}

	g.Loop(prefix + "block")
	codes := s.read(x)
	s.count(sums, codes)
	s.others(others, codes)
	g.jumpIf(others, NE, Imm(0), prefix+"others")
	next()
	g.Jump(Always, prefix+"last")
	g.Label(prefix + "others")
	s.bitmask(others, codes)
	m.FreeVec(codes)
	s.keep(x, to, others)
	next()

	// The last block overlaps the one before.
	g.Label(prefix + "last")
	g.jumpIf(x, LT, last, prefix+"add")
	codes = s.read(last)
	s.others(others, codes)
	s.bitmask(others, codes)
	g.Op(Sub, stop, x, last)
	g.Op(Shr, stop, stop, log2(g.size))
	g.Op(Shr, others, others, stop)
	ramp := g.overlaps()
	g.Op(Sub, ramp, ramp, stop)
	seen := g.load(At(ramp, m.Bytes()))
	m.VOp(Or, 1, codes, codes, seen)
	g.Free(ramp)
	m.FreeVec(seen)
	s.count(sums, codes)
	m.FreeVec(codes)
	g.jumpIf(others, EQ, Imm(0), prefix+"add")
	g.keepEach(prefix+"keepLast", x, to, others)

	g.Label(prefix + "add")
	s.add(At(counts, 0), sums)
	g.jumpIf(x, LT, last, prefix+"round")
	rest := g.Arg("rest")
	defer g.Free(rest)
	g.Op(Sub, to, to, rest)
	g.Op(Shr, to, to, log2(g.size))
	g.Return(to)
}

// addNibbles consumes four vectors. It adds all their low and high half bytes, in turn, to
// eight counts.
func (g *Gen) addNibbles(counts Mem, sums []Vec) {
	m := g.m
	mask, low := g.filled(1, 0x0f), m.Vec()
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
	totals := []Vec{fold(8, sums[0], sums[1]), fold(8, sums[2], sums[3])}
	if m.Bytes() > 16 {
		totals = []Vec{fold(16, totals[0], totals[1])}
	}
	for i, total := range totals {
		at := counts.Plus(i * m.Bytes())
		before := g.load(at)
		m.VOp(Add, 4, total, total, before)
		m.VStore(at, total)
		m.FreeVec(total, before)
	}
}
