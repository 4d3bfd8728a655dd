package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
)

// Comparisons emits the kernels that count by comparing vectors.
func (g *Gen) Comparisons() {
	g.begin("Replace", "replace", "(x []K, old, new K) (done, replaced int)")
	if m, ok := g.m.(MaskRegisterMachine); ok {
		g.replaceByMasks(m)
	} else {
		g.replaceBySums()
	}
}

// zeros returns n new vectors of zeros.
func (g *Gen) zeros(n int) []Vec {
	vs := g.vectors(n)
	for _, v := range vs {
		g.m.VOp(Xor, 1, v, v, v)
	}
	return vs
}

// countEqual adds to each sum the lanes that equal value in one of the vectors that lie
// end to end. With a single sum, each addition would wait for the last.
func (g *Gen) countEqual(size int, sums []Vec, at Mem, value Vec) {
	for j, sum := range sums {
		v := g.m.Vec()
		g.m.Equal(size, v, value, at.Plus(j*g.m.Bytes()))
		g.m.VOp(Sub, size, sum, sum, v)
		g.m.FreeVec(v)
	}
}

// total consumes sums and returns a new register with the total of their lanes. Bytes
// must not overflow when added lane by lane, nor wider lanes at all.
func (g *Gen) total(size int, sums []Vec) Reg {
	defer g.m.FreeVec(sums...)
	for _, sum := range sums[1:] {
		g.m.VOp(Add, size, sums[0], sums[0], sum)
	}
	if size == 1 {
		g.m.SumBytes(sums[0])
		size = 8
	}
	return g.reduce(Add, size, sums[0])
}

// From minAligned vectors on, it is worth a first step that aligns the others.
const minAligned = 64

// replaceBySums emits Replace for machines without masks. It counts the keys of a block that equal old, and those that equal new.
// The two add up to the length of the block, unless it holds a third value.
// It does no harm to see a key twice, since the key is new by then.
func (g *Gen) replaceBySums() {
	m, bytes := g.m, g.m.Bytes()
	x := g.Arg("x")
	n := g.Len("x")
	i := g.constant(0)
	others := g.Reg()
	old := g.splat(g.size, "old")
	fresh := g.splat(g.size, "new")
	zero := g.zeros(1)[0]
	sum := g.zeros(1)
	all := map[int]Vec{1: g.filled(g.size, -1), 2 * unroll: g.filled(g.size, -2*unroll)}
	sumSize := g.size
	if g.size < 4 { // too short to hold a sum, so wider lanes take it over
		sumSize = 8
	}
	step := func(vectors int, at Mem) {
		found, known, t := m.Vec(), m.Vec(), m.Vec()
		defer m.FreeVec(found, known, t)
		m.Equal(g.size, found, old, at)
		m.Equal(g.size, known, fresh, at)
		for j := bytes; j < vectors*bytes; j += bytes {
			if (j+bytes)%64 == 0 {
				g.fetchAhead(at.Plus(j))
			}
			m.Equal(g.size, t, old, at.Plus(j))
			m.VOp(Add, g.size, found, found, t)
			m.Equal(g.size, t, fresh, at.Plus(j))
			m.VOp(Add, g.size, known, known, t)
		}
		m.VOp(Add, g.size, known, known, found)
		m.Greater(g.size, others, known, all[vectors])
		g.jumpIf(others, NE, Imm(0), "stop")
		if sumSize == g.size {
			m.VOp(Sub, g.size, sum[0], sum[0], found)
		} else {
			m.VOp(Sub, g.size, found, zero, found)
			m.SumBytes(found)
			m.VOp(Add, sumSize, sum[0], sum[0], found)
		}
		for j := range vectors {
			m.VStore(at.Plus(j*bytes), fresh)
		}
	}
	head := g.constant(0)
	g.jumpIf(n, LT, Imm(minAligned*g.lanes()), "aligned")
	step(1, At(x, 0))
	g.Mov(head, Imm(g.lanes()))
	g.Lea(i, At(x, bytes))
	g.Op(And, i, i, Imm(-bytes))
	g.Op(Sub, i, i, x)
	g.Op(Shr, i, i, log2(g.size))
	g.Label("aligned")
	for _, vectors := range []int{2 * unroll, 1} {
		g.each(fmt.Sprint("by", vectors), i, n, vectors*g.lanes(), func() { step(vectors, g.key(x, i)) })
	}
	g.jumpIf(i, EQ, n, "stop")
	step(1, g.key(x, n).Plus(-bytes))
	g.Mov(i, n)
	g.Label("stop")
	g.Cmp(i, head)
	g.MovIf(LT, i, head)
	replaced := g.total(sumSize, sum)
	g.Op(And, replaced, replaced, Imm(Largest(4))) // one lane
	g.Return(i, replaced)
}

// replaceByMasks keeps to aligned vectors, with masks at both ends. Vectors that overlapped
// there would each have to wait for a store to reach the cache.
func (g *Gen) replaceByMasks(m MaskRegisterMachine) {
	x := g.Arg("x")
	n := g.Len("x")
	i := g.constant(0)
	replaced := g.constant(0)
	old := g.splat(g.size, "old")
	fresh := g.splat(g.size, "new")
	before := g.Reg()
	mask := g.Reg()
	line := g.Reg()
	g.Op(And, before, x, Imm(m.Bytes()-g.size))
	g.Op(Sub, line, x, before)
	g.Op(Shr, before, before, log2(g.size))
	m.LowBits(mask, before)
	g.Op(Xor, mask, mask, Imm(-1))
	m.ReplaceLanes(g.size, At(line, 0), mask, old, fresh, replaced, "stop")
	g.Mov(i, Imm(g.lanes()))
	g.Op(Sub, i, i, before)
	g.Free(before, line)
	for _, vectors := range []int{2 * unroll, 1} {
		g.each(fmt.Sprint("by", vectors), i, n, vectors*g.lanes(), func() {
			for j := range vectors {
				g.fetchAhead(g.key(x, i).Plus(j * m.Bytes()))
			}
			m.Replace(g.size, g.key(x, i), vectors, old, fresh, replaced, "stop")
		})
	}
	g.jumpIf(i, EQ, n, "stop")
	g.Op(Sub, mask, n, i)
	left := g.Reg()
	m.LowBits(left, mask)
	m.ReplaceLanes(g.size, g.key(x, i), left, old, fresh, replaced, "stop")
	g.Mov(i, n)
	g.Label("stop")
	g.Return(i, replaced)
}
