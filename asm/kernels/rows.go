package kernels

import (
	"maps"
	"slices"

	. "github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// A rowFile keeps a network's rows in registers, and in the frame when there
// are too few. A row that is in neither is still in the input.
type rowFile struct {
	m      Machine
	reg    map[int]Vec
	slot   map[int]Mem
	spare  []Mem // slots that hold no row
	next   Mem   // the first slot never used, in an aligned frame
	input  func(row int) Vec
	future []network.Step
	// home, unless it is nil, says where a row waits in place of the frame.
	home func(row int) Mem
	// reserve is the number of registers that are kept free for a step.
	reserve int
}

// temporaries is the most registers that a step needs besides its rows.
const temporaries = 2

func newRowFile(m Machine) *rowFile {
	return &rowFile{m: m, reg: map[int]Vec{}, slot: map[int]Mem{}, reserve: temporaries}
}

// stackAlign is the size of the largest vector that Machine.Local aligns, which is NEON's.
const stackAlign = 16

// alignFrame spends a vector's room to align the slots. Otherwise every other one may straddle
// two cache lines, which slows a network by up to a tenth.
func (f *rowFile) alignFrame() {
	if bytes := f.m.Bytes(); bytes > stackAlign {
		f.next = At(f.m.Reg(), 0)
		f.m.Lea(f.next.Base, f.m.Local().Plus(bytes-1))
		f.m.Op(And, f.next.Base, f.next.Base, Imm(-bytes))
	}
}

// newSlot makes the frame a vector longer.
func (f *rowFile) newSlot() Mem {
	slot := f.m.Local()
	if f.next.Base != 0 {
		slot, f.next = f.next, f.next.Plus(f.m.Bytes())
	}
	return slot
}

func (f *rowFile) get(row int) Vec {
	if f.reg[row] == 0 {
		if f.m.Spare() <= f.reserve {
			f.spill()
		}
		if slot, ok := f.slot[row]; ok {
			v := f.m.Vec()
			f.m.VLoad(v, slot)
			f.drop(row)
			f.reg[row] = v
		} else {
			f.reg[row] = f.input(row)
		}
	}
	return f.reg[row]
}

// drop frees the register or the slot that holds a row, if there is one.
func (f *rowFile) drop(row int) {
	if v, ok := f.reg[row]; ok {
		f.m.FreeVec(v)
	}
	if slot, ok := f.slot[row]; ok {
		f.spare = append(f.spare, slot)
	}
	delete(f.reg, row)
	delete(f.slot, row)
}

// spill evicts the row that is needed last.
func (f *rowFile) spill() {
	victim, farthest := 0, -1
	for _, row := range slices.Sorted(maps.Keys(f.reg)) {
		if use := f.nextUse(row); use > farthest {
			victim, farthest = row, use
		}
	}
	slot := f.slotFor(victim)
	f.m.VStore(slot, f.reg[victim])
	f.drop(victim)
	f.slot[victim] = slot
}

// slotFor returns a free place for a row that is about to be evicted.
func (f *rowFile) slotFor(row int) Mem {
	if f.home != nil {
		return f.home(row)
	}
	if len(f.spare) == 0 {
		return f.newSlot()
	}
	slot := f.spare[len(f.spare)-1]
	f.spare = f.spare[:len(f.spare)-1]
	return slot
}

// run emits steps in an order that suits the registers.
// It calls done with each row that has taken its last step.
func (f *rowFile) run(g *Gen, steps []network.Step, float bool, done func(row int)) {
	steps = network.Schedule(steps, f.m.Spare()-f.reserve)
	for i, step := range steps {
		f.future = steps[i:]
		a := f.get(step.A)
		if step.Kind == network.XorLanes {
			g.networkStep(step, float, a, a)
		} else {
			f.reg[step.A], f.reg[step.B] = g.networkStep(step, float, a, f.get(step.B))
		}
		f.future = steps[i+1:]
		for _, row := range step.Rows() {
			if f.nextUse(row) == len(f.future) {
				done(row)
			}
		}
	}
}

// nextUse returns the number of steps before the next one that needs a row, or of all that are left.
func (f *rowFile) nextUse(row int) int {
	for i, step := range f.future {
		if slices.Contains(step.Rows(), row) {
			return i
		}
	}
	return len(f.future)
}
