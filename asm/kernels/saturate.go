package kernels

import . "github.com/bsort/bsort/asm/machine"

// saturatingHistograms emits VectorHistogram and ExtractWideRange for a machine that packs keys into bytes in their
// order. The last vector of bytes may then overlap the one before, so any length will do.
func (g *Gen) saturatingHistograms(m Matcher) {
	g.begin("VectorHistogram", "vectorHistogram", vectorHistogramSignature)
	g.countEach(g.saturate(m, false))
	g.Return()

	g.begin("ExtractWideRange", "extractWideRange", wideRangeSignature)
	packed, n := g.saturate(m, true)
	kept, counts, r := g.keepOthers(m, packed, n), g.Arg("counts"), g.Reg()
	g.Load(4, r, At(counts, 0))
	g.Op(Add, r, r, kept)
	g.Store(4, At(counts, 0), r)
	g.Free(counts, r)
	g.countEach(packed, n)
	g.Return(kept)
}

// saturate gives each key the index of its count as a byte. If there may be others, they get the
// number of counts, and all bytes are in order; if not, only the two vectors that overlap are.
// Negative bytes fill the last vectorStep. It returns the bytes and their number.
func (g *Gen) saturate(m Matcher, others bool) (packed, n Reg) {
	packed, n = g.Arg("packed"), g.Len("x")
	x, i, last, shift, values := g.Arg("x"), g.Reg(), g.minus(n, m.Bytes()), g.Arg("shift"), g.Len("counts")
	defer g.Free(x, i, last, shift, values)
	lo := g.splat(g.size, "lo")
	defer m.FreeVec(lo)
	var divide, limit func(Vec)
	if others { // one that lies between two steps turns large
		none := m.Splat(1, values)
		defer m.FreeVec(none)
		divide, limit = m.Rotator(g.size, shift), func(v Vec) { m.VOp(MinUnsigned, 1, v, v, none) }
	} else {
		wide := max(g.size, 4) // as in vectorHistogram
		count := m.ShiftCount(Shr, wide, shift)
		defer m.FreeVec(count)
		divide, limit = func(v Vec) { m.VOp(Shr, wide, v, v, count) }, func(Vec) {}
	}
	g.pad(packed, n, -1)
	pack := func(label string, divide func(Vec)) {
		vector := func(ordered bool) {
			codes := g.packed(m, g.key(x, i), lo, divide)
			if ordered {
				m.Unshuffle(g.size, codes)
			}
			limit(codes)
			m.VStore(Elem(packed, i, 1), codes)
			m.FreeVec(codes)
		}
		g.Mov(i, Imm(0))
		end := g.minus(last, 1)
		defer g.Free(end)
		g.each(label, i, end, m.Bytes(), func() { vector(others) })
		vector(true)
		g.Mov(i, last)
		vector(true)
	}
	g.jumpIf(shift, NE, Imm(0), "shift")
	pack("plain", func(Vec) {})
	g.Jump(Always, "packed")
	g.Label("shift")
	pack("divided", divide)
	g.Label("packed")
	return packed, n
}

// keepOthers copies to rest the keys whose bytes have no count, and returns their number.
// Where they are few, moving them one by one beats packing every vector.
func (g *Gen) keepOthers(m Matcher, packed, n Reg) (kept Reg) {
	r := g.Len("counts")
	g.Op(Sub, r, r, Imm(1))
	last, x, to, i := m.Splat(1, r), g.Arg("x"), g.Arg("rest"), g.constant(0)
	defer g.Free(r, x, i)
	defer m.FreeVec(last)
	var drop func(to Reg, keys Mem, mask Reg)
	if g.size == 4 { // only their masks have a bit for each key
		drop = m.Dropper(g.size)
	}
	return g.keepSingly(x, to, i, n, func(others Reg) {
		g.Mov(others, Imm(0))
		for j := 0; j < MaskKeys; j += m.Bytes() {
			codes := g.load(Elem(packed, i, 1).Plus(j))
			m.Greater(1, r, codes, last)
			g.Op(Shl, r, r, Imm(j))
			g.Op(Or, others, others, r)
			m.FreeVec(codes)
		}
		if drop != nil {
			g.keepMany(m, drop, x, to, i, others)
		}
	})
}

// manyKept of MaskKeys keys take as long to move one by one as it takes to pack them all.
const manyKept = 6

// keepMany is keepEach for a block from the i'th key, if that is whole and has manyKept or more.
func (g *Gen) keepMany(m Matcher, drop func(to Reg, keys Mem, mask Reg), x, to, i, others Reg) {
	r := g.Len("x")
	defer g.Free(r)
	g.Op(Sub, r, r, i)
	g.jumpIf(r, LT, Imm(MaskKeys), "few")
	g.Mov(r, others)
	m.Ones(r)
	g.jumpIf(r, LT, Imm(manyKept), "few")
	g.Op(Xor, others, others, Imm(-1))
	for j := 0; j < MaskKeys; j += g.lanes() {
		g.Op(And, r, others, Imm(m.AllMatch(g.size)))
		g.Op(Shr, others, others, Imm(g.lanes()))
		drop(to, At(x, j*g.size), r)
	}
	g.Label("few")
}

// packed returns a new vector of bytes, as Saturate leaves them: the distances of keys from lo,
// after a change to each vector.
func (g *Gen) packed(m Matcher, keys Mem, lo Vec, change func(Vec)) Vec {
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

// saturated packs into a new vector so many that lie end to end, each as read gives it.
func (g *Gen) saturated(m Matcher, at Mem, vectors int, read func(Mem) Vec) Vec {
	if vectors == 1 {
		return read(at)
	}
	half := vectors / 2
	return m.Saturate(g.saturated(m, at, half, read), g.saturated(m, at.Plus(half*m.Bytes()), half, read))
}
