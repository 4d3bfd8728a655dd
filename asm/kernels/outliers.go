package kernels

import . "github.com/bsort/bsort/asm/machine"

// MergeOutliers emits the kernel that merges a few elements into many. It stores each vector whole
// before it knows how much of it belongs above the outlier, for which the gap leaves room.
func (g *Gen) MergeOutliers() {
	g.begin("MergeOutliers", "mergeOutliers", "(x, outliers []K, "+codecParams+") (left, gap int)")
	m, bytes := g.m, g.m.Bytes()
	x := g.Arg("x")
	from := g.Len("x")
	outliers := g.Arg("outliers")
	gap := g.Len("outliers")
	g.Op(Sub, from, from, gap)
	g.Lea(from, g.key(x, from))
	floor := g.minus(x, -bytes)
	outlier := g.Reg()
	mask := g.Reg()
	lowest := g.Reg()
	v := m.Vec()
	key := m.Vec()
	g.withCodecs(func(c codec, label string) {
		g.Label(label)
		g.jumpIf(gap, LT, Imm(g.lanes()), "stop")
		g.Load(g.size, outlier, g.key(outliers, gap).Plus(-g.size))
		t := m.Splat(g.size, outlier)
		defer m.FreeVec(t)
		c.encode(t)

		g.Label(label + "Move")
		g.jumpIf(from, LT, floor, "stop")
		g.Op(Sub, from, from, Imm(bytes))
		m.VLoad(v, At(from, 0))
		m.VStore(g.key(from, gap), v)
		c.encodeTo(key, v)
		bitsPerLane := m.Greater(g.size, mask, key, t)
		g.Op(And, lowest, mask, Imm(1))
		g.jumpIf(lowest, NE, Imm(0), label+"Move")

		g.TrailingZeros(mask, mask)
		g.Mov(lowest, Imm(g.lanes()*bitsPerLane))
		g.limit(mask, lowest)
		g.Op(Shr, mask, mask, log2(bitsPerLane))
		g.Lea(from, g.key(from, mask))
		g.Op(Sub, gap, gap, Imm(1))
		g.Store(g.size, g.key(from, gap), outlier)
		g.Jump(Always, label)
	})
	g.Label("stop")
	g.Op(Sub, from, from, x)
	g.Op(Shr, from, from, log2(g.size))
	g.Return(from, gap)
}
