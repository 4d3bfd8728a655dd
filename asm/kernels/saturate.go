package kernels

import . "github.com/bsort/bsort/asm/machine"

// saturatingHistogram emits VectorHistogram for a machine that packs keys into bytes. The last two
// vectors of bytes are put in order, so that they may overlap and any length will do. Negative bytes
// fill the last vectorStep.
func (g *Gen) saturatingHistogram(m LaneFlagMachine) {
	g.begin("VectorHistogram", "vectorHistogram", vectorHistogramSignature)
	packed, n := g.Arg("packed"), g.Len("x")
	x := g.Arg("x")
	i := g.Reg()
	last := g.minus(n, m.Bytes())
	shift := g.Arg("shift")
	wide := max(g.size, 4) // as in vectorHistogram
	lo, count := g.splat(g.size, "lo"), m.ShiftCount(Shr, wide, shift)
	g.pad(packed, n, -1)
	pack := func(label string, divide func(Vec)) {
		vector := func(ordered bool) {
			codes := g.packed(m, g.key(x, i), lo, divide)
			if ordered {
				m.Unshuffle(g.size, codes)
			}
			m.VStore(Elem(packed, i, 1), codes)
			m.FreeVec(codes)
		}
		g.Mov(i, Imm(0))
		end := g.minus(last, 1)
		defer g.Free(end)
		g.each(label, i, end, m.Bytes(), func() { vector(false) })
		vector(true)
		g.Mov(i, last)
		vector(true)
	}
	g.jumpIf(shift, NE, Imm(0), "shift")
	pack("plain", func(Vec) {})
	g.Jump(Always, "packed")
	g.Label("shift")
	pack("divided", func(v Vec) { m.VOp(Shr, wide, v, v, count) })
	g.Label("packed")
	g.Free(x, i, last, shift)
	m.FreeVec(lo, count)
	g.countEach(packed, n)
	g.Return()
}

// packed returns a new vector of bytes, as Saturate leaves them: the distances of keys from lo,
// after a change to each vector.
func (g *Gen) packed(m LaneFlagMachine, keys Mem, lo Vec, change func(Vec)) Vec {
	return g.saturated(m, keys, g.size, func(at Mem) Vec {
		if (at.Off-keys.Off)%64 == 0 {
			g.fetchAhead(at)
		}
		v := g.load(at)
		m.VOp(Sub, g.size, v, v, lo)
		change(v)
		return v
	})
}

// saturated packs the given number of vectors, which lie end to end, into a new one, each as read gives it.
func (g *Gen) saturated(m LaneFlagMachine, at Mem, vectors int, read func(Mem) Vec) Vec {
	if vectors == 1 {
		return read(at)
	}
	half := vectors / 2
	return m.Saturate(g.saturated(m, at, half, read), g.saturated(m, at.Plus(half*m.Bytes()), half, read))
}
