package kernels

import (
	"fmt"
	"slices"

	. "github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// minNetwork is kernel.MinNetwork.
const minNetwork = 8

// MaxRows returns the rows in the largest network: 32, or 1 KiB of keys if that
// is fewer. Spills and code size grow fast beyond that.
func MaxRows(m Machine) int { return min(32, 1024/m.Bytes()) }

// Networks emits a sorting network for each power of two of rows.
func (g *Gen) Networks() {
	maxRows := MaxRows(g.m)
	g.fact("MaxNetwork", maxRows*g.lanes())
	for rows := max(2, minNetwork/g.lanes()); rows <= maxRows; rows *= 2 {
		g.network(rows)
	}
}

// network sorts keys that fill at least half of its rows. A row that would
// pass the end is read from the last whole vector instead, with the keys that
// an earlier row holds replaced by the largest key. It is stored there too,
// shifted up, before the earlier rows overwrite the lanes that do not belong.
func (g *Gen) network(n int) {
	m, bytes, keys := g.m, g.m.Bytes(), n*g.lanes()
	g.begin(fmt.Sprintf("Networks[%d]", log2(keys)), fmt.Sprint("sort", keys), "(dst, src []K)")

	dst, src, last, ramp, off, back := g.Arg("dst"), g.Arg("src"), g.Len("src"), g.Table(m.Ramp()), g.Reg(), g.Reg()
	g.Op(Shl, last, last, log2(g.size))
	g.Op(Sub, last, last, Imm(bytes))
	g.Op(Add, ramp, ramp, Imm(RampBytes))
	// clamp sets off to the offset of row i, and returns the ramp for its overlap.
	clamp := func(i int) Mem {
		g.Mov(off, Imm(i*bytes))
		g.limit(off, last)
		g.Lea(back, Elem(ramp, off, 1))
		return At(back, -i*bytes)
	}

	rows := rowFile{m: m, reg: make([]Vec, n), slot: make([]Mem, n)}
	rows.input = func(i int) Vec {
		if i < n/2 {
			return g.load(At(src, i*bytes))
		}
		overlap := clamp(i)
		v := g.load(Elem(src, off, 1))
		m.PadLanes(v, overlap, g.size)
		return v
	}

	net := network.New(n, bytes, g.size, m.Exchanges())
	steps := network.Schedule(slices.Concat(net.Levels...), m.Spare()-temporaries)
	for i, s := range steps {
		rows.future = steps[i:]
		a := rows.get(s.A)
		switch s.Kind {
		case network.Order:
			rows.reg[s.A], rows.reg[s.B] = m.Order(g.size, a, rows.get(s.B))
		case network.Shuffle:
			rows.reg[s.A], rows.reg[s.B] = m.Exchange(s.Cycle, a, rows.get(s.B))
		case network.XorLanes:
			m.XorLanes(a, a, s.Mask)
		}
	}

	for i, row := range slices.Backward(net.Output) {
		v, to := rows.get(row), At(dst, i*bytes)
		if i >= n/2 {
			m.RaiseLanes(v, clamp(i))
			to = Elem(dst, off, 1)
		}
		m.VStore(to, v)
		m.FreeVec(v)
		rows.reg[row] = 0
	}
	g.Return()
}

// A rowFile keeps a network's rows in registers, and in the frame when there
// are too few.
type rowFile struct {
	m      Machine
	reg    []Vec // zero while the row is in its slot, or still in the input
	slot   []Mem
	input  func(row int) Vec
	future []network.Step
}

// temporaries is the most registers that a step needs besides its rows.
const temporaries = 2

func (f *rowFile) get(row int) Vec {
	if f.reg[row] == 0 {
		if f.m.Spare() <= temporaries {
			f.spill()
		}
		if f.slot[row] == (Mem{}) {
			f.reg[row] = f.input(row)
		} else {
			f.reg[row] = f.m.Vec()
			f.m.VLoad(f.reg[row], f.slot[row])
		}
	}
	return f.reg[row]
}

// spill evicts the row that is needed last.
func (f *rowFile) spill() {
	victim, farthest := 0, -1
	for row, v := range f.reg {
		use := slices.IndexFunc(f.future, func(s network.Step) bool {
			return slices.Contains(s.Rows(), row)
		})
		if use < 0 {
			use = len(f.future)
		}
		if v != 0 && use > farthest {
			victim, farthest = row, use
		}
	}
	if f.slot[victim] == (Mem{}) {
		f.slot[victim] = f.m.Local()
	}
	f.m.VStore(f.slot[victim], f.reg[victim])
	f.m.FreeVec(f.reg[victim])
	f.reg[victim] = 0
}
