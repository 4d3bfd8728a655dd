package kernels

import (
	"slices"

	. "github.com/bsort/bsort/asm/machine"
)

// Merges emits the steps of Batcher's bitonic merge, over blocks as long as the largest
// network.
func (g *Gen) Merges() {
	g.blockStep("HalfCleaner", "halfCleaner", false, false)
	g.blockStep("ReverseHalfCleaner", "reverseHalfCleaner", true, false)
	g.blockStep("BitonicSort", "bitonicSort", false, true)
	g.blockStep("BitonicMerge", "bitonicMerge", true, true)
	if m, ok := g.m.(blockMerger); ok {
		g.mergeTwoBlocks(m)
	}
}

// blockStep compares one block with another, or with its reverse, and may then sort both.
func (g *Gen) blockStep(field, name string, reversed, sorts bool) {
	signature := "(a, b []K)"
	if sorts {
		signature = "(a, b []K, down int)"
	}
	g.begin(field, name, signature)
	if m, ok := g.m.(PermuteMachine); ok {
		g.stepInRegisters(m, reversed, sorts)
	} else {
		g.stepInGroups(reversed, sorts)
	}
	g.Return()
}

// stepInRegisters is blockStep for machines whose registers hold a whole block.
func (g *Gen) stepInRegisters(m PermuteMachine, reversed, sorts bool) {
	a := g.Arg("a")
	b := g.Arg("b")
	rows := make([]Vec, MaxRows(m))
	bytes := m.Bytes()
	var reverse Vec
	if reversed {
		reverse = Const(m, g.size, func(i int) int { return g.lanes() - 1 - i })
	}
	var zip func(a, b Vec) (Vec, Vec)
	var down Reg
	if sorts {
		zip, down = m.Zipper(g.size), g.Arg("down")
		g.Op(Shl, down, down, log2(g.size))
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
		m.FreeVec(high)
		if !sorts {
			m.VStore(At(a, i*bytes), rows[i])
			m.FreeVec(rows[i])
		}
	}
	if !sorts {
		return
	}
	// A loop takes both blocks through the same code, so that a core with a cold cache has less code to fetch.
	to, held := g.Reg(), slices.Clone(rows)
	g.Label("sort")
	g.orderBitonic(rows, zip)
	g.Op(Sub, to, a, down)
	for i, v := range rows {
		m.VStore(At(to, i*bytes), v)
	}
	g.jumpIf(a, EQ, b, "done")
	g.Label("second")
	g.Mov(a, b)
	m.VLoadAll(held, At(b, 0))
	g.Jump(Always, "sort")
	g.Label("done")
}

// orderBitonic sorts rows in registers that together hold a bitonic sequence.
func (g *Gen) orderBitonic(rows []Vec, zip func(a, b Vec) (Vec, Vec)) {
	g.orderRows(rows)
	order := func(i, j int) { rows[i], rows[j] = g.m.Order(g.size, rows[i], rows[j]) }
	// A zip brings into different rows the lanes that lay half a vector apart. One more
	// zip than a lane's number has bits restores their order.
	for gap := g.lanes(); gap > 0; gap /= 2 {
		for i := 0; i < len(rows); i += 2 {
			rows[i], rows[i+1] = zip(rows[i], rows[i+1])
			if gap > 1 {
				order(i, i+1)
			}
		}
	}
}

// orderRows takes the steps of a bitonic merge that compare whole rows.
func (g *Gen) orderRows(rows []Vec) {
	for gap := len(rows) / 2; gap > 0; gap /= 2 {
		for i := range rows {
			if i&gap == 0 {
				rows[i], rows[i+gap] = g.m.Order(g.size, rows[i], rows[i+gap])
			}
		}
	}
}

// group is the number of rows that stepInGroups holds at once.
const group = 8

// stepInGroups is blockStep for machines whose registers do not hold a whole block.
// One pass takes the steps between groups of rows, and a second those within each group.
func (g *Gen) stepInGroups(reversed, sorts bool) {
	m := g.m
	bytes, groups := m.Bytes(), MaxRows(m)/group
	a := g.Arg("a")
	b := g.Arg("b")
	end := g.Reg()
	step := bytes
	if reversed {
		g.Op(Add, b, b, Imm((group-1)*bytes))
		step = -bytes
	}
	g.Lea(end, At(a, group*bytes))
	g.Loop("across")
	low, high := make([]Vec, groups), make([]Vec, groups)
	for i := range low {
		j := i
		if reversed {
			j = groups - 1 - i
		}
		high[j] = g.load(At(b, j*group*bytes))
		if reversed {
			m.XorLanes(high[j], high[j], bytes-g.size)
		}
		low[i], high[j] = m.Order(g.size, g.load(At(a, i*group*bytes)), high[j])
	}
	for side, rows := range [][]Vec{low, high} {
		if sorts {
			g.orderRows(rows)
		}
		for i, v := range rows {
			m.VStore(At([]Reg{a, b}[side], i*group*bytes), v)
		}
		m.FreeVec(rows...)
	}
	g.Op(Add, a, a, Imm(bytes))
	g.Op(Add, b, b, Imm(step))
	g.jumpIf(a, LT, end, "across")
	if !sorts {
		return
	}

	from := g.Arg("a")
	to := g.Reg()
	down := g.Arg("down")
	b = g.Arg("b")
	g.Op(Shl, down, down, log2(g.size))
	g.Label("block")
	g.Lea(end, At(from, MaxRows(m)*bytes))
	g.Loop("within")
	rows := make([]Vec, group)
	for i := range rows {
		rows[i] = g.load(At(from, i*bytes))
	}
	g.orderRows(rows)
	g.orderLanes(rows)
	g.Op(Sub, to, from, down)
	for i, v := range rows {
		m.VStore(At(to, i*bytes), v)
	}
	g.Op(Add, from, from, Imm(group*bytes))
	g.jumpIf(from, LT, end, "within")
	g.Op(Sub, end, end, Imm(MaxRows(m)*bytes))
	g.Mov(from, b)
	g.jumpIf(end, NE, b, "block")
}

// orderLanes takes the steps within rows, by zips as orderBitonic does.
// These zips stay within 16 bytes, so longer rows exchange their halves before and after.
func (g *Gen) orderLanes(rows []Vec) {
	var zip []int
	for bit := g.size; bit < 16; bit *= 2 {
		zip = append(zip, bit)
	}
	cycles := slices.Repeat([][]int{zip}, len(zip)+1)
	if g.m.Bytes() > 16 {
		cycles = slices.Concat([][]int{{16}}, cycles, [][]int{{16}})
	}
	for step, cycle := range cycles {
		for i := 0; i < len(rows); i += 2 {
			rows[i], rows[i+1] = g.m.Exchange(cycle, rows[i], rows[i+1])
			if step < int(log2(g.lanes())) {
				rows[i], rows[i+1] = g.m.Order(g.size, rows[i], rows[i+1])
			}
		}
	}
}
