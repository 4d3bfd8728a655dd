package amd64

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/reg"

	"github.com/bsort/bsort/asm/machine"
)

var _ machine.MaskRegisterMachine = (*avx512)(nil)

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

func (v *avx512) Mark(codes, flags machine.Vec) {
	v.ins("VPTESTMB", v.full(flags), v.full(flags), reg.K1)
	v.ins("VMOVDQU8", v.constant(1, func(int) int { return 1 << 7 }), reg.K1, v.full(codes))
}

func (v *avx512) Marks(d machine.Reg, codes machine.Mem) {
	t := v.Vec()
	defer v.FreeVec(t)
	v.VLoad(t, codes)
	v.ins("VPMOVB2M", v.full(t), reg.K1)
	v.ins("KMOVQ", reg.K1, gp(d))
}

func (v *avx512) Keep(size int, to machine.Reg, keys machine.Mem, mask machine.Reg) {
	lanes := v.bytes / size
	kept := v.Reg()
	x := v.Vec()
	defer v.Free(kept)
	defer v.FreeVec(x)
	for j := range size {
		v.ins([]string{1: "MOVBLZX", 2: "MOVWLZX", 4: "MOVL"}[lanes/8], sized(mask, lanes/8), sized(kept, 4))
		v.ins("KMOVD", sized(kept, 4), reg.K1)
		v.VLoad(x, keys.Plus(j*v.bytes))
		v.ins("VPCOMPRESS"+lane(size), v.full(x), reg.K1, v.full(x))
		v.VStore(machine.At(to, 0), x)
		v.Ones(kept)
		v.Lea(to, machine.Elem(to, kept, size))
		if j < size-1 {
			v.Op(machine.Shr, mask, mask, machine.Imm(lanes))
		}
	}
}

func (v *avx512) Pack(size int, to machine.Reg, a, flags machine.Vec, room machine.Reg) {
	kept := v.Reg()
	defer v.Free(kept)
	v.ins("VPTESTM"+lane(size), v.full(flags), v.full(flags), reg.K2)
	v.ins("VPCOMPRESS"+lane(size), v.full(a), reg.K2, v.full(a))
	if room == 0 {
		v.VStore(machine.At(to, 0), a)
	} else {
		v.StoreFirst(size, machine.At(to, 0), a, room)
	}
	v.ins("KMOV"+lane(v.bytes/size/8), reg.K2, sized(kept, 4))
	v.Ones(kept)
	v.Lea(to, machine.Elem(to, kept, size))
}

func (v *avx512) LoadMasked(size int, d machine.Vec, m machine.Mem, mask machine.Reg) {
	v.ins("KMOVD", sized(mask, 4), reg.K1)
	v.ins(fmt.Sprint("VMOVDQU", 8*size, "_Z"), mem(m), reg.K1, v.full(d))
}

func (v *avx512) Blend(size int, d, a, b machine.Vec, mask machine.Reg) {
	v.ins("KMOVD", sized(mask, 4), reg.K1)
	v.ins("VPBLENDM"+lane(size), v.full(a), v.full(b), reg.K1, v.full(d))
}

func (v *avx512) StoreMasked(size int, m machine.Mem, a machine.Vec, mask machine.Reg) {
	v.ins("KMOVD", sized(mask, 4), reg.K1)
	v.ins(fmt.Sprint("VMOVDQU", 8*size), v.full(a), reg.K1, mem(m))
}

func (v *avx512) StoreHalf(m machine.Mem, a machine.Vec, half int) {
	if half == 0 {
		v.move(view(a, reg.S256), mem(m))
	} else {
		v.ins("VEXTRACTI64X4", imm(1), v.full(a), mem(m))
	}
}

func (v *avx512) LoadBigEndian(d machine.Reg, m machine.Mem, n machine.Reg) {
	t := v.Vec()
	defer v.FreeVec(t)
	v.first(n)
	v.ins("VMOVDQU8_Z", mem(m), reg.K1, xmm(t))
	v.FirstLane(d, t)
	v.SwapBytes(d)
}

func (v *avx512) CompareBytes(n machine.Reg, a, b machine.Mem) {
	const equal = 0
	x := v.Vec()
	y := v.Vec()
	r := v.Reg()
	defer v.FreeVec(x, y)
	defer v.Free(r)
	v.Mov(r, machine.Imm(v.bytes))
	v.Cmp(n, r)
	v.MovIf(machine.GT, n, r)
	v.LowBits(r, n)
	v.ins("KMOVQ", gp(r), reg.K1)
	v.ins("VMOVDQU8_Z", mem(a), reg.K1, v.full(x))
	v.ins("VMOVDQU8_Z", mem(b), reg.K1, v.full(y))
	v.ins("VPCMPUB", imm(equal), v.full(y), v.full(x), reg.K1, reg.K1)
	v.ins("KMOVQ", reg.K1, gp(n))
	v.ins("NOTQ", gp(n))
	v.TrailingZeros(n, n)
}

func (v *avx512) LoadFirst(size int, d machine.Vec, m machine.Mem, n machine.Reg) {
	v.first(n)
	v.ins(fmt.Sprint("VMOVDQU", 8*size, "_Z"), mem(m), reg.K1, v.full(d))
}

func (v *avx512) StoreFirst(size int, m machine.Mem, a machine.Vec, n machine.Reg) {
	v.first(n)
	v.ins(fmt.Sprint("VMOVDQU", 8*size), v.full(a), reg.K1, mem(m))
}

// Compressor stores whole vectors where it can, which is up to a tenth faster. Lanes of two bytes
// are compressed in place, since Bochs skips that if all are set: see Partitioner.
func (v *avx512) Compressor(size int, value machine.Vec) func(a machine.Vec, to, valid machine.Reg) {
	const notEqual = 4
	reverse := machine.Const(v, size, func(i int) int { return v.bytes/size - 1 - i })
	return func(a machine.Vec, to, valid machine.Reg) {
		n := v.Reg()
		out := a
		whole := valid == 0 && size > 2
		defer v.Free(n)
		if valid == 0 {
			v.ins("VPCMP"+lane(size), imm(notEqual), v.full(value), v.full(a), reg.K1)
		} else {
			v.first(valid)
			v.ins("VPCMP"+lane(size), imm(notEqual), v.full(value), v.full(a), reg.K1, reg.K1)
		}
		if whole {
			out = v.Vec()
			defer v.FreeVec(out)
			v.VMov(out, value)
		}
		v.ins("VPCOMPRESS"+lane(size), v.full(a), reg.K1, v.full(out))
		v.Permute(size, a, out, reverse)
		v.ins("KMOVD", reg.K1, sized(n, 4))
		v.Ones(n)
		if whole {
			v.VStore(machine.At(to, -v.bytes), a)
		} else {
			v.StoreLast(size, to, a, n)
		}
		v.Op(machine.Shl, n, n, machine.Imm(bits.TrailingZeros(uint(size))))
		v.Op(machine.Sub, to, to, n)
	}
}

func (v *avx512) Replace(size int, at machine.Mem, vectors int, old, new machine.Vec, count machine.Reg, label string) {
	v.checkAndCount(size, vectors, old, new, count, label, func(d machine.Vec, j int) { v.VLoad(d, at.Plus(j*v.bytes)) })
	for j := range vectors {
		v.VStore(at.Plus(j*v.bytes), new)
	}
}

func (v *avx512) ReplaceLanes(size int, at machine.Mem, mask machine.Reg, old, new machine.Vec, count machine.Reg, label string) {
	v.ins("KMOVQ", gp(mask), reg.K2)
	v.checkAndCount(size, 1, old, new, count, label, func(d machine.Vec, _ int) {
		v.ins("VPBLENDM"+lane(size), mem(at), v.full(new), reg.K2, v.full(d))
	})
	v.ins(fmt.Sprint("VMOVDQU", 8*size), v.full(new), reg.K2, mem(at))
}

// checkAndCount is Replace without the stores. One comparison says which value a key should
// be, and any bit in which it is not shows a third.
func (v *avx512) checkAndCount(size, vectors int, old, new machine.Vec, count machine.Reg, label string, load func(d machine.Vec, j int)) {
	keys := v.Vec()
	expected := v.Vec()
	wrong := v.Vec()
	sum := v.Reg()
	n := v.Reg()
	defer v.FreeVec(keys, expected, wrong)
	defer v.Free(sum, n)
	v.Mov(sum, count)
	for j := range vectors {
		load(keys, j)
		v.ins("VPCMPEQ"+lane(size), v.full(old), v.full(keys), reg.K1)
		v.ins("VPBLENDM"+lane(size), v.full(old), v.full(new), reg.K1, v.full(expected))
		if j == 0 {
			v.VOp(machine.Xor, size, wrong, keys, expected)
		} else {
			v.AddDifference(wrong, keys, expected)
		}
		v.ins("KMOVQ", reg.K1, gp(n))
		v.Ones(n)
		v.Op(machine.Add, sum, sum, n)
	}
	v.ins("VPTESTMD", v.full(wrong), v.full(wrong), reg.K1)
	v.ins("KORTESTW", reg.K1, reg.K1)
	v.Jump(machine.NE, label)
	v.Mov(count, sum)
}

func (v *avx512) LowBits(d, n machine.Reg) {
	v.Mov(d, machine.Imm(-1))
	v.ins("BZHIQ", gp(n), gp(d), gp(d))
}

// first sets K1 in the first n lanes, of 32 at most.
func (v *avx512) first(n machine.Reg) {
	mask := v.Reg()
	defer v.Free(mask)
	v.LowBits(mask, n)
	v.ins("KMOVD", sized(mask, 4), reg.K1)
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

// BitCounter transposes each group, as a matrix of bits.
func (v *avx512) BitCounter() machine.Map {
	identity := machine.Const(v, 1, func(i int) int { return 1 << (i % 8) })
	return func(d, a machine.Vec) {
		v.shuffle("VGF2P8AFFINEQB", 0, d, identity, a)
		v.ins("VPOPCNTB", v.full(d), v.full(d))
	}
}

func (v *avx512) AddColumns(counts machine.Mem, n machine.Reg, sums []machine.Vec) {
	defer v.FreeVec(sums...)
	for i, sum := range sums {
		v.permute(1, sum, sum, v.constant(1, func(i int) int { return i%8*8 + i/8 }))
		v.SumBytes(sum)
		if i > 0 {
			v.VOp(machine.Add, 8, sums[0], sums[0], sum)
		}
	}
	total := view(sums[0], reg.S256)
	v.ins("VPMOVQD", v.full(sums[0]), total)
	v.first(n)
	v.ins("VPADDD", mem(counts), total, reg.K1, total)
	v.ins("VMOVDQU32", total, reg.K1, mem(counts))
}
