package kernels

import (
	"fmt"
	"slices"

	. "github.com/bsort/bsort/asm/machine"
)

const (
	// maxRounds is as many carries as fit in AVX2's registers.
	maxRounds = 12
	// margin is kernel.Margin: the keys that oddEven may use on each side.
	margin = 32
)

// oddEven runs rounds of odd-even transposition over a stream of keys. A round
// orders each pair, then moves the greater key on to the next pair, the last
// through a carry; so the output trails the input by one key for each round.
//
// It covers the keys in two overlapping segments, the first flush with the
// start and the second with the end. Each begins with a run-up, whose output
// goes to the segment's first step and is overwritten.
func (g *Gen) oddEven(rounds int) {
	g.begin(fmt.Sprintf("OddEven[%d]", rounds/2), fmt.Sprint("oddEven", rounds), "(dst, src []K, lo, hi K)")
	if g.comparesFloats() {
		span, lo := g.Arg("hi"), g.Arg("lo")
		g.Op(Sub, span, span, lo)
		g.Op(Shr, span, span, Imm(52))
		g.Free(span, lo)
		g.jumpIf(span, GE, Imm((infinity-leastNormal)>>52), "far")
		g.transpose(rounds, true)
		g.Label("far")
	}
	g.transpose(rounds, false)
}

// transpose emits the body of oddEven. If float is set, it adds a bias to the keys and compares them as floats.
func (g *Gen) transpose(rounds int, float bool) {
	m, size := g.m, g.size
	label := map[bool]string{true: "floats", false: "integers"}[float]
	bytes := m.Bytes() / m.Streams()
	// With short vectors, copying the carries would be a quarter of the work.
	// The loop is then unrolled twice, and the carries alternate between two sets of registers.
	sets := 1
	if m.Bytes() == 16 {
		sets = 2
	}
	step := sets * 2 * bytes
	runUp := (2*rounds*size + step - 1) / step * step

	dst := g.Arg("dst")
	src := g.Arg("src")
	n := g.Len("dst")
	g.Op(Shl, n, n, log2(size))
	g.Op(Add, src, src, Imm(margin*size))
	floor, ceiling := g.splat(size, "lo"), g.splat(size, "hi")
	for off := 0; off < runUp-rounds*size; off += m.Bytes() {
		m.VStore(At(src, -off-m.Bytes()), floor)
	}
	for off := 0; off < rounds*size; off += m.Bytes() {
		m.VStore(Elem(src, n, 1).Plus(off), ceiling)
	}
	m.FreeVec(ceiling)
	var bias Vec
	if float {
		bias = g.filled(size, leastNormal)
		defer m.FreeVec(bias)
		m.VOp(Sub, size, bias, bias, floor)
		m.VOp(Add, size, floor, floor, bias)
	}
	carries := []Vec{floor}
	for len(carries) < rounds {
		carries = append(carries, m.Vec())
		m.VMov(carries[len(carries)-1], floor)
	}

	spares := g.vectors((sets - 1) * rounds)

	length := g.Reg()
	srcs := []Reg{src, g.Reg()}
	dsts := []Reg{dst, g.Reg()}
	g.Op(Add, length, n, Imm(2*step-1))
	g.Op(Shr, length, length, Imm(1))
	g.Op(And, length, length, Imm(-step))
	g.Op(Sub, n, n, length)
	g.Lea(srcs[1], Elem(src, n, 1))
	g.Lea(dsts[1], Elem(dst, n, 1))
	streams := func(bases []Reg, i Reg, off int) (at []Mem) {
		for _, base := range bases[:m.Streams()] {
			at = append(at, Elem(base, i, 1).Plus(off))
		}
		return at
	}

	i := g.Reg()
	out := g.Reg()
	zero := g.constant(0)
	g.Label(label + "Segment")
	g.Mov(i, Imm(-runUp))
	// advance takes the two vectors at an offset through all rounds, with the carries going from one set to another.
	advance := func(offset int, from, to []Vec) {
		vs := []Vec{m.Vec(), m.Vec()}
		for j, v := range vs {
			m.LoadStreams(v, streams(srcs, i, offset+rounds*size+j*bytes))
			if float {
				m.VOp(Add, size, v, v, bias)
			}
		}
		even, odd := m.Unzip(size, vs[0], vs[1])
		for round := range rounds {
			even, odd = g.round(float, even, odd, from[round], to[round])
		}
		vs[0], vs[1] = m.Zip(size, even, odd)
		if offset == 0 {
			g.Mov(out, i)
			g.Cmp(i, zero)
			g.MovIf(LT, out, zero)
		}
		for j, v := range vs {
			if float {
				m.VOp(Sub, size, v, v, bias)
			}
			m.StoreStreams(streams(dsts, out, offset+j*bytes), v)
		}
		m.FreeVec(vs...)
	}
	g.each(label, i, length, step, func() {
		if sets == 1 {
			advance(0, carries, carries)
			return
		}
		advance(0, carries, spares)
		advance(2*bytes, spares, carries)
	})
	if m.Streams() == 1 {
		// The carries must not exceed the second segment's keys.
		floor := g.splat(size, "lo")
		if float {
			m.VOp(Add, size, floor, floor, bias)
		}
		for _, carry := range carries {
			m.VMov(carry, floor)
		}
		g.Cmp(dst, dsts[1])
		g.Mov(src, srcs[1])
		g.Mov(dst, dsts[1])
		m.FreeVec(floor)
		g.Jump(NE, label+"Segment")
	}
	g.Return()
	g.Free(slices.Concat(srcs, dsts, []Reg{n, length, i, out, zero})...)
	m.FreeVec(slices.Concat(carries, spares)...)
}

// round consumes the two keys of each pair, orders them, and returns the pairs of the next round.
// It takes the greater keys of the step before from carry, and leaves this step's in nextCarry.
func (g *Gen) round(float bool, even, odd, carry, nextCarry Vec) (nextEven, nextOdd Vec) {
	m, size := g.m, g.size
	switch {
	case nextCarry == carry:
		low, high := g.order(float, even, odd)
		nextEven = m.Vec()
		m.Slide(size, nextEven, high, carry)
		m.VMov(carry, high)
		m.FreeVec(high)
		return nextEven, low
	case float:
		m.VOp(MaxFloat, size, nextCarry, even, odd)
		m.VOp(MinFloat, size, even, even, odd)
	case m.HasMinMax(size):
		m.VOp(Max, size, nextCarry, even, odd)
		m.VOp(Min, size, even, even, odd)
	default:
		f, greater := m.(PartLoadMachine), m.Vec()
		f.MatchGreater(size, greater, even, odd)
		m.VMov(nextCarry, odd)
		f.Select(nextCarry, even, greater)
		f.Select(even, odd, greater)
		m.FreeVec(greater)
	}
	m.Slide(size, odd, nextCarry, carry)
	return odd, even
}
