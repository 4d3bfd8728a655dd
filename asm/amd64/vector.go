package amd64

import (
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/bsort/bsort/asm/machine"
)

// vector holds what AVX2 and AVX-512 do alike.
type vector struct {
	scalar
	bytes int
}

var avx2Extensions = []string{"CMOV", "MMX+", "AVX", "AVX2", "BMI", "BMI2", "POPCNT"}

func view(a machine.Vec, spec reg.Spec) reg.Register { return reg.Vector.Lookup(reg.Index(a-1), spec) }
func xmm(a machine.Vec) reg.Register                 { return view(a, reg.S128) }
func imm(n int) operand.Op                           { return operand.U8(n) }

// lane is the letter that ends an integer instruction on lanes of this size.
func lane(size int) string { return []string{"B", "W", "D", "Q"}[bits.TrailingZeros(uint(size))] }

func (v *vector) full(a machine.Vec) reg.Register { return view(a, pick(v, reg.S256, reg.S512)) }

func pick[T any](v *vector, avx2, avx512 T) T {
	if v.bytes == 32 {
		return avx2
	}
	return avx512
}

// op3 emits d = a op b.
func (v *vector) op3(name string, d, a, b machine.Vec) { v.ins(name, v.full(b), v.full(a), v.full(d)) }

// shuffle emits d = op(a, b, control).
func (v *vector) shuffle(name string, control int, d, a, b machine.Vec) {
	v.ins(name, imm(control), v.full(b), v.full(a), v.full(d))
}

func (v *vector) move(from, to operand.Op) { v.ins(pick(v, "VMOVDQU", "VMOVDQU64"), from, to) }

// constant returns a vector in memory whose i'th lane is f(i).
func (v *vector) constant(size int, f func(i int) int) operand.Mem {
	return v.table(machine.Lanes(size, v.bytes/size, f))
}

// permute sets each lane of d to the lane of a that index names. AVX2 can do that
// only for 4 bytes.
func (v *vector) permute(size int, d, a machine.Vec, index operand.Mem) {
	t := v.Vec()
	defer v.FreeVec(t)
	v.move(index, v.full(t))
	v.op3("VPERM"+lane(size), d, t, a)
}

func (v *vector) Bytes() int { return v.bytes }

func (v *vector) Local() machine.Mem {
	v.ctx.Attributes(0) // a function with a frame checks the stack
	return machine.At(stack, v.ctx.AllocLocal(v.bytes).Disp)
}

func (v *vector) VLoad(d machine.Vec, m machine.Mem)  { v.move(mem(m), v.full(d)) }
func (v *vector) VStore(m machine.Mem, a machine.Vec) { v.move(v.full(a), mem(m)) }

func (v *vector) VLoadAll(ds []machine.Vec, m machine.Mem) {
	for i, d := range ds {
		v.VLoad(d, m.Plus(i*v.bytes))
	}
}

func (v *vector) VMov(d, a machine.Vec) {
	if d != a {
		v.ins(pick(v, "VMOVDQA", "VMOVDQA64"), v.full(a), v.full(d))
	}
}

func (v *vector) Splat(size int, a machine.Reg) machine.Vec {
	d := v.Vec()
	v.ins("VMOVQ", gp(a), xmm(d))
	v.ins("VPBROADCAST"+lane(size), xmm(d), v.full(d))
	return d
}

func (v *vector) FirstLane(d machine.Reg, a machine.Vec) { v.ins("VMOVQ", xmm(a), gp(d)) }

func (v *vector) SwapBytes(r machine.Reg) { v.ins("BSWAPQ", gp(r)) }

func (v *vector) AppendAbove(d, a machine.Reg, m machine.Mem) {
	v.ins("CMPQ", mem(m), gp(a))
	v.ins("ADCQ", gp(d), gp(d))
}

func (v *vector) Ones(r machine.Reg) { v.ins("POPCNTQ", gp(r), gp(r)) }

func (v *vector) VOp(op machine.Op, size int, d, a, b machine.Vec) {
	l, bitwise := lane(size), pick(v, "", "Q")
	v.op3([]string{
		machine.Add: "VPADD" + l, machine.Sub: "VPSUB" + l,
		machine.And: "VPAND" + bitwise, machine.Or: "VPOR" + bitwise, machine.Xor: "VPXOR" + bitwise,
		machine.Shl: "VPSLLV" + l, machine.Shr: "VPSRLV" + l,
		machine.Min: "VPMINS" + l, machine.Max: "VPMAXS" + l, machine.MinUnsigned: "VPMINU" + l, machine.AddSaturated: "VPADDUS" + l,
		machine.MinFloat: "VMINPD", machine.MaxFloat: "VMAXPD",
	}[op], d, a, b)
}

func (v *vector) ShiftCount(_ machine.Op, size int, bits machine.Reg) machine.Vec {
	return v.Splat(size, bits)
}

func (v *vector) VShl(size int, d, a machine.Vec, bits int) {
	v.ins("VPSLL"+lane(size), imm(bits), v.full(a), v.full(d))
}

func (v *vector) Sign(size int, d, a machine.Vec) {
	v.ins("VPSRA"+lane(size), imm(8*size-1), v.full(a), v.full(d))
}

func (v *vector) SumBytes(a machine.Vec) {
	zero := v.Vec()
	defer v.FreeVec(zero)
	v.VOp(machine.Xor, 8, zero, zero, zero)
	v.op3("VPSADBW", a, a, zero)
}

func (v *vector) ToFloat(d, a machine.Vec) { v.ins("VCVTDQ2PS", v.full(a), v.full(d)) }
func (v *vector) ToInt(d, a machine.Vec)   { v.ins("VCVTTPS2DQ", v.full(a), v.full(d)) }

func (v *vector) Order(size int, a, b machine.Vec) (lo, hi machine.Vec) {
	lo = v.Vec()
	v.VOp(machine.Min, size, lo, a, b)
	v.VOp(machine.Max, size, b, a, b)
	v.FreeVec(a)
	return lo, b
}

func (v *vector) XorLanes(d, a machine.Vec, mask int) {
	// four is the control byte that applies an XOR to four elements.
	four := func(m int) int { return 0b11_10_01_00 ^ m*0b01_01_01_01 }
	switch {
	case mask%4 != 0:
		v.ins("VPSHUFB", v.constant(1, func(i int) int { return (i ^ mask) % 16 }), v.full(a), v.full(d))
		if mask >= 16 {
			v.XorLanes(d, d, mask&^15)
		}
	case mask < 16:
		v.ins("VPSHUFD", imm(four(mask/4)), v.full(a), v.full(d))
	case mask < 32 && mask%8 == 0:
		v.ins("VPERMQ", imm(four(mask/8)), v.full(a), v.full(d))
	case mask%16 == 0:
		v.shuffle("VSHUFI64X2", four(mask/16), d, a, a)
	default:
		v.permute(4, d, a, v.constant(4, func(i int) int { return i ^ mask/4 }))
	}
}

func (v *vector) ShuffleBytes(d, a, index machine.Vec) { v.op3("VPSHUFB", d, a, index) }

// inLaneExchanges stay within 16-byte groups.
var inLaneExchanges = []machine.Exchange{
	{Cycle: []int{8}, Cost: 2}, {Cycle: []int{4, 8}, Cost: 2}, {Cycle: []int{8, 4}, Cost: 2},
	{Cycle: []int{2, 4, 8}, Cost: 2},
}

func (v *vector) Exchange(cycle []int, a, b machine.Vec) (machine.Vec, machine.Vec) {
	d := v.Vec()
	is := func(c ...int) bool { return slices.Equal(cycle, c) }
	both := func(name string, first, second int) {
		v.shuffle(name, first, d, a, b)
		v.shuffle(name, second, a, a, b)
	}
	switch {
	case is(8), is(4, 8), is(2, 4, 8):
		lanes := map[int]string{8: "QDQ", 4: "DQ", 2: "WD"}[cycle[0]]
		v.op3("VPUNPCKL"+lanes, d, a, b)
		v.op3("VPUNPCKH"+lanes, a, a, b)
	case is(8, 4):
		both("VSHUFPS", 0x88, 0xdd)
	case is(16):
		// VPERM2I128 is microcoded on the first Zen cores.
		v.ins("VINSERTI128", imm(1), xmm(b), v.full(a), v.full(d))
		v.ins("VEXTRACTI128", imm(1), v.full(a), xmm(a))
		v.shuffle("VPBLENDD", 0xf0, a, a, b)
	case is(32):
		both("VSHUFI64X2", 0x44, 0xee)
	case is(32, 16):
		both("VSHUFI64X2", 0x88, 0xdd)
	default:
		panic("no such exchange")
	}
	v.FreeVec(b)
	return d, a
}

func (v *vector) LoadWidened(size, from int, d machine.Vec, m machine.Mem) {
	v.ins("VPMOVZX"+lane(from)+lane(size), mem(m), v.full(d))
}

// Ramp counts lanes of up to 4 bytes from its origin: read from before the origin, it
// is negative in the lanes to pad, and its low bits are the rotation.
func (v *vector) Ramp(size int) []byte {
	size = min(size, 4)
	return machine.Lanes(size, (machine.RampBytes+v.bytes)/size, func(i int) int { return i - machine.RampBytes/size })
}

func (v *vector) largest(size int) operand.Mem {
	return v.constant(size, func(int) int { return machine.Largest(size) })
}

func (v *vector) RaiseLanes(d machine.Vec, ramp machine.Mem, size int) {
	v.permute(min(size, 4), d, d, mem(ramp))
}

// keepValid clears the bits of mask from valid/unit on, unless valid is zero.
func (v *vector) keepValid(mask, valid machine.Reg, unit int) {
	if valid == 0 {
		return
	}
	n := v.Reg()
	defer v.Free(n)
	v.Op(machine.Shr, n, valid, machine.Imm(bits.TrailingZeros(uint(unit))))
	v.ins("BZHIL", sized(n, 4), sized(mask, 4), sized(mask, 4))
}

// partitioner returns a Partitioner that is built on reorder.
// That must move to the end of x the lanes that are high, as judged by key, and keep the others in order.
// It must also set a bit of mask for each unit of bytes that is high.
func (v *vector) partitioner(toKey machine.Map, unit int, reorder func(x, key machine.Vec, mask, valid machine.Reg)) machine.Partitioner {
	return func(vs []machine.Vec, left, right, valid machine.Reg) {
		high, key := v.Reg(), v.Vec()
		defer v.Free(high)
		defer v.FreeVec(key)
		for i, x := range vs {
			reorder(x, toKey.Apply(key, x), high, valid)
			v.storeBothSides(v.full(x), left, right, i*v.bytes, high, unit)
		}
		v.passLeft(left, valid, len(vs))
	}
}

// storeBothSides stores reordered lanes at an offset from left, unless that is zero,
// and below right. Both then go back by a unit of bytes for each bit of mask.
func (v *vector) storeBothSides(x reg.Register, left, right machine.Reg, offset int, mask machine.Reg, unit int) {
	v.ins("POPCNTL", sized(mask, 4), sized(mask, 4))
	v.Op(machine.Shl, mask, mask, machine.Imm(bits.TrailingZeros(uint(unit))))
	if left != 0 {
		v.move(x, mem(machine.At(left, offset)))
		v.Op(machine.Sub, left, left, mask)
	}
	v.move(x, mem(machine.At(right, -int(x.Size()))))
	v.Op(machine.Sub, right, right, mask)
}

// passLeft moves left past the given number of vectors, or only past the valid bytes.
func (v *vector) passLeft(left, valid machine.Reg, vectors int) {
	if valid != 0 {
		v.Op(machine.Add, left, left, valid)
	} else if left != 0 {
		v.Op(machine.Add, left, left, machine.Imm(vectors*v.bytes))
	}
}
