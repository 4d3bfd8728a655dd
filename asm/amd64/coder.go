package amd64

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/bsort/bsort/asm/machine"
)

var _ machine.Coder = (*avx512)(nil)

func (v *avx512) Multiply(size int, d, a machine.Vec, m machine.Mem) {
	v.ins("VPMULL"+lane(size), mem(m), v.full(a), v.full(d))
}

func (v *avx512) Rotate(size int, a, by machine.Vec) { v.op3("VPSHRDV"+lane(size), a, a, by) }

func (v *avx512) EvenBytes(a, b machine.Vec) machine.Vec {
	defer v.FreeVec(a, b)
	return v.gather(1, a, b, func(i int) int { return 2 * i })
}

func (v *avx512) Halve(d, a machine.Vec) { v.ins("VPSRLW", imm(1), v.full(a), v.full(d)) }

func (v *avx512) Lookup(d, index machine.Vec, table [2]machine.Vec) {
	v.VMov(d, index)
	v.op3("VPERMI2B", d, table[0], table[1])
}

func (v *avx512) AddDifference(d, a, b machine.Vec) {
	const inD, inA, inB = 0xf0, 0xcc, 0xaa // truth tables
	v.shuffle("VPTERNLOGQ", inD|(inA^inB), d, a, b)
}

func (v *avx512) Keep(size int, to, recent machine.Reg, keys machine.Mem, flags, codes machine.Vec) {
	lanes, kept, x, out := v.bytes/size, v.Reg(), v.Vec(), v.Vec()
	defer v.Free(kept)
	defer v.FreeVec(x, out)
	v.ins("VPTESTMB", v.full(flags), v.full(flags), reg.K1)
	v.ins("KMOVQ", reg.K1, gp(kept))
	v.ins("NEGQ", gp(kept)) // carries unless zero
	v.ins("ADCB", sized(recent, 1), sized(recent, 1))
	v.Jump(machine.EQ, "kept")
	v.ins("VPXORQ", v.full(out), v.full(out), v.full(out))
	v.ins("VMOVDQU8", v.full(out), reg.K1, v.full(codes))
	for j := range size {
		mask := operand.Op(reg.K1)
		if j > 0 {
			mask = reg.K2
			v.ins("KSHIFTRQ", imm(j*lanes), reg.K1, mask)
		}
		v.VLoad(x, keys.Plus(j*v.bytes))
		v.ins("VPCOMPRESS"+lane(size), v.full(x), mask, v.full(x))
		v.VStore(machine.At(to, 0), x)
		v.ins("KMOV"+lane(lanes/8), mask, sized(kept, 4))
		v.ins("POPCNTL", sized(kept, 4), sized(kept, 4))
		v.Lea(to, machine.Elem(to, kept, size))
	}
	v.Label("kept")
}

// last sets K1 in the last n lanes.
func (v *avx512) last(size int, n machine.Reg) {
	mask := v.Reg()
	defer v.Free(mask)
	v.Mov(mask, machine.Imm(-1<<(v.bytes/size)))
	v.ins("SARXQ", gp(n), gp(mask), gp(mask))
	v.ins("KMOVD", sized(mask, 4), reg.K1)
}

func (v *avx512) Raise(size int, d, a machine.Vec, n machine.Reg) {
	v.last(size, n)
	v.ins("VPEXPAND"+lane(size), v.full(a), reg.K1, v.full(d))
}

func (v *avx512) StoreLast(size int, end machine.Reg, a machine.Vec, n machine.Reg) {
	v.last(size, n)
	v.ins(fmt.Sprint("VMOVDQU", 8*size), v.full(a), reg.K1, mem(machine.At(end, -v.bytes)))
}

func (v *avx512) Ones(r machine.Reg) { v.ins("POPCNTQ", gp(r), gp(r)) }

// BitCounter transposes each group, as a matrix of bits.
func (v *avx512) BitCounter() machine.Map {
	identity := machine.Const(v, 1, func(i int) int { return 1 << (i % 8) })
	return func(d, a machine.Vec) {
		v.shuffle("VGF2P8AFFINEQB", 0, d, identity, a)
		v.ins("VPOPCNTB", v.full(d), v.full(d))
	}
}

func (v *avx512) AddColumns(counts machine.Mem, n machine.Reg, sums []machine.Vec) {
	mask := v.Reg()
	defer v.Free(mask)
	defer v.FreeVec(sums...)
	for i, sum := range sums {
		v.permute(1, sum, sum, v.constant(1, func(i int) int { return i%8*8 + i/8 }))
		if v.SumBytes(sum); i > 0 {
			v.VOp(machine.Add, 8, sums[0], sums[0], sum)
		}
	}
	total := view(sums[0], reg.S256)
	v.ins("VPMOVQD", v.full(sums[0]), total)
	v.Mov(mask, machine.Imm(-1))
	v.ins("BZHIL", sized(n, 4), sized(mask, 4), sized(mask, 4))
	v.ins("KMOVB", sized(mask, 4), reg.K1)
	v.ins("VPADDD", mem(counts), total, reg.K1, total)
	v.ins("VMOVDQU32", total, reg.K1, mem(counts))
}
