package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
)

// Counting emits the kernels that count in tables.
func (g *Gen) Counting() {
	g.tableHistogram()
	if g.size > 1 {
		g.lookup()
	}
}

// eachKey is like unrolled, for a loop over keys that may not be in the cache.
func (g *Gen) eachKey(label string, x, i, n Reg, body func(j int)) {
	const times = 8
	g.unrolled(label, i, n, times, func(j int) {
		if j == times-1 {
			g.fetchAhead(g.key(x, i))
		}
		body(j)
	})
}

func (g *Gen) tableHistogram() {
	g.begin("TableHistogram", "tableHistogram", "(counts []uint32, x []K, lo K, shift, mask, stride int)")
	x := g.Arg("x")
	n := g.Len("x")
	lo := g.Arg("lo")
	shift := g.Arg("shift")
	mask := g.Arg("mask")
	d := g.Arg("stride")
	tables := []Reg{g.Arg("counts")}
	for j := range 3 {
		tables = append(tables, g.Reg())
		g.Lea(tables[j+1], Elem(tables[j], d, 4))
	}
	i := g.constant(0)
	count := func(label string, shifted bool) {
		g.eachKey(label, x, i, n, func(j int) {
			g.LoadSigned(g.size, d, g.key(x, i).Plus(j*g.size))
			g.Op(Sub, d, d, lo)
			if shifted {
				g.Op(Shr, d, d, shift)
			}
			g.Op(And, d, d, mask)
			g.Increment(4, Elem(tables[j%len(tables)], d, 4))
		})
		g.Return()
	}
	g.jumpIf(shift, NE, Imm(0), "shift")
	if g.size < 4 {
		// Where every key has a counter, the key itself is the index: from the middle
		// if it is signed. Loading keys ahead of the increments gains a tenth.
		whole := func(label string, load func(int, Reg, Mem), middle int) {
			g.batched(label, i, n, []Reg{d, lo, shift, mask}, func(from int, ds []Reg) {
				for j, d := range ds {
					load(g.size, d, g.key(x, i).Plus((from+j)*g.size))
				}
				for j, d := range ds {
					g.Increment(4, Elem(tables[j], d, 4).Plus(4*middle))
				}
			})
			g.Return()
		}
		g.jumpIf(mask, NE, Imm(2*Largest(g.size)+1), "part")
		g.jumpIf(lo, EQ, Imm(0), "fromZero")
		g.jumpIf(lo, NE, Imm(^Largest(g.size)), "part")
		whole("signed", g.LoadSigned, Largest(g.size)+1)
		g.Label("fromZero")
		whole("unsigned", g.Load, 0)
		g.Label("part")
	}
	count("plain", false)
	g.Label("shift")
	count("shifted", true)
}

// lookup keeps the second probe and the entry of new keys out of line, so that the
// usual path takes no branch.
func (g *Gen) lookup() {
	g.begin("Lookup", "lookup", "(counts []uint32, table, x, fresh []K, multiplier uint64, shift int) (done, added int)")
	counts := g.Arg("counts")
	table := g.Arg("table")
	x := g.Arg("x")
	n := g.Len("x")
	fresh := g.Arg("fresh")
	multiplier, shift := g.Arg("multiplier"), g.Arg("shift")
	i := g.constant(0)
	added := g.constant(0)
	key := g.Reg()
	slot := g.Reg()
	var offsets []int // j, for each copy of the body
	g.Label("start")
	g.eachKey("lookup", x, i, n, func(j int) {
		g.LoadSigned(g.size, key, g.key(x, i).Plus(j*g.size))
		g.Op(Mul, slot, key, multiplier)
		g.Op(Shr, slot, slot, shift)
		g.CmpMem(g.size, key, g.key(table, slot))
		g.Jump(NE, fmt.Sprint("miss", len(offsets)))
		g.Label(fmt.Sprint("hit", len(offsets)))
		g.Increment(4, Elem(counts, slot, 8).Plus(4*(j%2)))
		offsets = append(offsets, j)
	})
	g.Return(n, added)
	for copy, j := range offsets {
		g.Label(fmt.Sprint("miss", copy))
		g.Op(Xor, slot, slot, Imm(1))
		g.CmpMem(g.size, key, g.key(table, slot))
		g.Jump(EQ, fmt.Sprint("hit", copy))
		g.Op(Add, i, i, Imm(j))
		g.Jump(Always, "absent")
	}

	g.Label("absent")
	t := g.Len("fresh")
	g.jumpIf(added, GE, t, "stop")
	g.jumpIf(slot, LT, Imm(2), "stop")
	for range 2 {
		g.Op(Xor, slot, slot, Imm(1))
		g.Load(g.size, t, g.key(table, slot))
		g.jumpIf(t, EQ, Imm(0), "free")
	}
	g.Label("stop")
	g.Return(i, added)
	g.Label("free")
	g.Store(g.size, g.key(table, slot), key)
	g.Store(g.size, g.key(fresh, added), key)
	g.Increment(4, Elem(counts, slot, 8))
	g.Op(Add, added, added, Imm(1))
	g.Op(Add, i, i, Imm(1))
	g.Jump(Always, "start")
}
