package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// A blockMerger holds a whole block, and masks its loads and stores.
type blockMerger interface {
	MaskRegisterMachine
	PermuteMachine
}

// mergeTwoBlocks emits the merge of a block with a tail. It has a body for each power of two of rows that
// the tail needs.
//
// The greater keys wait in the frame, so nothing is read back from an overlapping store.
func (g *Gen) mergeTwoBlocks(m blockMerger) {
	g.begin("MergeTwoBlocks", "mergeTwoBlocks", "(x []K, flip K)")
	all := MaxRows(m)
	bytes := m.Bytes()
	frame := newRowFile(m)
	frame.alignFrame()
	slots := make([]Mem, all)
	for i := range slots {
		slots[i] = frame.newSlot()
	}
	x := g.Arg("x")
	tail := g.minus(g.Len("x"), all*g.lanes())
	ramp := g.Table(m.Ramp(g.size))
	zero := g.constant(0)
	reverse := Const(m, g.size, func(i int) int { return g.lanes() - 1 - i })
	zip := m.Zipper(g.size)
	n := g.Reg()
	lanes := g.constant(g.lanes())
	address := func(row int) Mem { return At(x, (all+row)*bytes) }
	// mayEnd reports whether a tail that takes up to "of" rows may end in or before row. If so, it sets n to the
	// number of its keys there.
	mayEnd := func(row, of int) bool {
		if of > 2 && row < of/2 {
			return false
		}
		g.Lea(n, At(tail, -row*g.lanes()))
		g.limit(n, lanes)
		g.Cmp(n, zero)
		g.MovIf(LT, n, zero)
		return true
	}
	eachLength := func(label string, body func(rows int)) {
		for rows := 2; rows < all; rows *= 2 {
			g.jumpIf(tail, GT, Imm(rows*g.lanes()), fmt.Sprint(label, rows))
			body(rows)
			g.Jump(Always, label)
			g.Label(fmt.Sprint(label, rows))
		}
		body(all)
		g.Label(label)
	}

	c := g.newCodec(false)
	head := g.vectors(all)
	for i, v := range head {
		m.VLoad(v, At(x, i*bytes))
		c.encode(v)
	}
	eachLength("reverse", func(rows int) {
		high, t := m.Vec(), m.Vec()
		defer m.FreeVec(high, t)
		for row := range rows {
			ends := mayEnd(row, rows)
			if ends {
				m.LoadFirst(g.size, high, address(row), n)
			} else {
				m.VLoad(high, address(row))
			}
			c.encode(high)
			m.Permute(g.size, high, high, reverse)
			if ends {
				g.Lea(n, Elem(ramp, n, g.size).Plus(RampBytes-bytes))
				m.PadLanes(high, At(n, 0), g.size)
			}
			low := head[all-1-row]
			m.VOp(Max, g.size, t, low, high)
			m.VOp(Min, g.size, low, low, high)
			m.VStore(slots[rows-1-row], t)
		}
	})
	g.orderBitonic(head, zip)
	for i, v := range head {
		c.decode(v)
		m.VStore(At(x, i*bytes), v)
	}
	m.FreeVec(head...)
	eachLength("tail", func(rows int) {
		vs := make([]Vec, rows)
		for row := range vs {
			vs[row] = g.load(slots[row])
		}
		g.orderBitonic(vs, zip)
		for row, v := range vs {
			c.decode(v)
			if mayEnd(row, rows) {
				m.StoreFirst(g.size, address(row), v, n)
			} else {
				m.VStore(address(row), v)
			}
		}
		m.FreeVec(vs...)
	})
	g.Return()
}

// orderBitonic sorts rows in registers that together hold a bitonic sequence.
func (g *Gen) orderBitonic(rows []Vec, zip func(a, b Vec) (Vec, Vec)) {
	order := func(i, j int) { rows[i], rows[j] = g.m.Order(g.size, rows[i], rows[j]) }
	for _, step := range network.SortBitonic(0, len(rows)) {
		order(step.A, step.B)
	}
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
