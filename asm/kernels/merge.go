package kernels

import . "github.com/bsort/bsort/asm/machine"

// Merges emits the steps of Batcher's bitonic merge, over blocks as long as the largest
// network.
func (g *Gen) Merges() {
	g.blockStep("Cross", "cross", false, false)
	g.blockStep("Fold", "fold", true, false)
	g.blockStep("Settle", "settle", false, true)
	g.blockStep("Merge", "merge", true, true)
}

// blockStep compares one block with another, or with its reverse, and may then sort both.
func (g *Gen) blockStep(field, name string, reversed, sorts bool) {
	signature := "(a, b []K)"
	if sorts {
		signature = "(a, b []K, down int)"
	}
	g.begin(field, name, signature)
	m, bytes := g.m.(Permuter), g.m.Bytes()
	a, b, rows := g.Arg("a"), g.Arg("b"), make([]Vec, MaxRows(m))
	var reverse Vec
	if reversed {
		reverse = Const(m, g.size, func(i int) int { return g.lanes() - 1 - i })
	}
	var zip func(a, b Vec) (Vec, Vec)
	if sorts {
		zip = m.Zipper(g.size)
	}
	if sorts && !reversed {
		g.jumpIf(a, EQ, b, "second")
	}
	for i := range rows {
		at := At(b, i*bytes)
		if reversed {
			at = At(b, (len(rows)-1-i)*bytes)
		}
		high := g.load(at)
		if reversed {
			m.Permute(g.size, high, high, reverse)
		}
		rows[i], high = m.Order(g.size, g.load(At(a, i*bytes)), high)
		m.VStore(at, high)
		if m.FreeVec(high); !sorts {
			m.VStore(At(a, i*bytes), rows[i])
			m.FreeVec(rows[i])
		}
	}
	if sorts {
		g.sortBitonic(a, rows, zip)
		g.Label("second")
		for i := range rows {
			rows[i] = g.load(At(b, i*bytes))
		}
		g.sortBitonic(b, rows, zip)
	}
	g.Return()
}

// sortBitonic consumes rows whose keys rise and fall only once, and stores them in order,
// as many keys below an address as the argument down says. It lowers that address.
func (g *Gen) sortBitonic(to Reg, rows []Vec, zip func(a, b Vec) (Vec, Vec)) {
	down := g.Arg("down")
	g.Op(Shl, down, down, log2(g.size))
	g.Op(Sub, to, to, down)
	order := func(i, j int) { rows[i], rows[j] = g.m.Order(g.size, rows[i], rows[j]) }
	for gap := len(rows) / 2; gap > 0; gap /= 2 {
		for i := range rows {
			if i&gap == 0 {
				order(i, i+gap)
			}
		}
	}
	// A zip brings into different rows the lanes that lay half a vector apart. One more
	// zip than a lane's number has bits restores their order.
	for gap := g.lanes(); gap > 0; gap /= 2 {
		for i := 0; i < len(rows); i += 2 {
			if rows[i], rows[i+1] = zip(rows[i], rows[i+1]); gap > 1 {
				order(i, i+1)
			}
		}
	}
	for i, v := range rows {
		g.m.VStore(At(to, i*g.m.Bytes()), v)
	}
	g.m.FreeVec(rows...)
}
