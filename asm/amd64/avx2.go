package amd64

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/bsort/bsort/asm/machine"
)

type avx2 struct{ vector }

// AVX2 returns the instruction set of the avx2 tier. It uses no masked loads
// or stores, which are very slow on AMD cores before Zen 4.
func (f *File) AVX2() machine.Machine {
	return &avx2{vector: vector{scalar: scalar{File: f, name: "AVX2", extensions: avx2Extensions, vectors: 16}, bytes: 32}}
}

func (v *avx2) HasMinMax(size int) bool { return size < 8 }

// blend sets d to yes where the sign of mask is set, and to no elsewhere.
func (v *avx2) blend(d, mask, yes, no machine.Vec) {
	v.ins("VBLENDVPD", v.full(mask), v.full(yes), v.full(no), v.full(d))
}

func (v *avx2) VOp(op machine.Op, size int, d, a, b machine.Vec) {
	if v.HasMinMax(size) || op != machine.Min && op != machine.Max {
		v.vector.VOp(op, size, d, a, b)
		return
	}
	greater := v.Vec()
	defer v.FreeVec(greater)
	v.op3("VPCMPGTQ", greater, a, b)
	if op == machine.Min {
		a, b = b, a
	}
	v.blend(d, greater, a, b)
}

func (v *avx2) Order(size int, a, b machine.Vec) (lo, hi machine.Vec) {
	if v.HasMinMax(size) {
		return v.vector.Order(size, a, b)
	}
	greater, lo := v.Vec(), v.Vec()
	v.op3("VPCMPGTQ", greater, a, b)
	v.blend(lo, greater, b, a)
	v.blend(b, greater, a, b)
	v.FreeVec(greater, a)
	return lo, b
}

func (v *avx2) Sign(size int, d, a machine.Vec) {
	v.vector.Sign(4, d, a)
	if size == 8 {
		v.ins("VPSHUFD", imm(0b11_11_01_01), v.full(d), v.full(d))
	}
}

func (v *avx2) Equal(size int, d, a machine.Vec, m machine.Mem) {
	v.ins("VPCMPEQ"+lane(size), mem(m), v.full(a), v.full(d))
}

func (v *avx2) Match(size int, d, a, b machine.Vec) { v.op3("VPCMPEQ"+lane(size), d, a, b) }

func (v *avx2) MatchLess(size int, d, a, b machine.Vec) {
	const lessOrderedQuiet = 0x11
	v.shuffle(map[int]string{4: "VCMPPS", 8: "VCMPPD"}[size], lessOrderedQuiet, d, a, b)
}

func (v *avx2) Greater(size int, d machine.Reg, a, b machine.Vec) int {
	v.op3("VPCMPGT"+lane(size), a, a, b)
	v.Signs(d, a)
	return size
}

// halves emits a = op(low half of a, high half of a), 16 bytes wide.
func (v *avx2) halves(name string, a machine.Vec) {
	high := v.Vec()
	defer v.FreeVec(high)
	v.ins("VEXTRACTI128", imm(1), v.full(a), xmm(high))
	v.ins(name, xmm(high), xmm(a), xmm(a))
}

func (v *avx2) StoreGreater(m machine.Mem, a, b machine.Vec) {
	t, r := v.Vec(), v.Reg()
	v.op3("VPCMPGTW", t, a, b)
	v.halves("VPACKSSWB", t)
	v.ins("VPMOVMSKB", xmm(t), sized(r, 4))
	v.Store(2, m, r)
	v.FreeVec(t)
	v.Free(r)
}

// Differing packs the comparisons of 32 keys into bytes. Packing keeps to each half of
// a vector, so two shuffles then put them in order.
func (v *avx2) Differing(size int, value machine.Vec) func(machine.Reg, machine.Mem) {
	order := machine.Const(v, 1, func(i int) int { return packedIndex(size, 15-i%16) })
	var pack func(keys machine.Mem, vectors int) machine.Vec
	pack = func(keys machine.Mem, vectors int) machine.Vec {
		if vectors == 1 {
			a := v.Vec()
			v.Equal(size, a, value, keys)
			return a
		}
		return v.Saturate(pack(keys, vectors/2), pack(keys.Plus(vectors/2*v.bytes), vectors/2))
	}
	half := func(d machine.Reg, keys machine.Mem) {
		a := pack(keys, size)
		if size == 1 {
			v.XorLanes(a, a, v.bytes-1)
		} else {
			v.ins("VPERMQ", imm(0b10_00_11_01), v.full(a), v.full(a))
			v.ShuffleBytes(a, a, order)
		}
		v.Signs(d, a)
		v.FreeVec(a)
	}
	return func(d machine.Reg, keys machine.Mem) {
		last := v.Reg()
		defer v.Free(last)
		half(last, keys.Plus(32*size))
		half(d, keys)
		v.Op(machine.Shl, d, d, machine.Imm(32))
		v.Op(machine.Or, d, d, last)
		v.ins("NOTQ", gp(d))
	}
}

// packedIndex returns the index of the byte that one of 16 keys of a size has become.
// The two quarters of a vector into which the keys were packed have been put side by side.
func packedIndex(size, key int) int {
	run := 16 / size // keys in half a vector
	return key/run%2*8 + key/run/2*run + key%run
}

// Saturate packs 2-byte lanes whatever the size: a pair of them is small only if the upper is zero.
func (v *avx2) Saturate(a, b machine.Vec) machine.Vec {
	v.op3("VPACKSSWB", a, a, b)
	v.FreeVec(b)
	return a
}

func (v *avx2) Unshuffle(size int, a machine.Vec) {
	v.ins("VPERMQ", imm(0b11_01_10_00), v.full(a), v.full(a))
	if size > 2 {
		v.ins("VPSHUFB", v.constant(1, func(i int) int { return packedIndex(size, i%16) }), v.full(a), v.full(a))
	}
}

func (v *avx2) Signs(d machine.Reg, a machine.Vec) { v.ins("VPMOVMSKB", v.full(a), sized(d, 4)) }

func (v *avx2) Exchanges() []machine.Exchange {
	return slices.Concat(inLaneExchanges, []machine.Exchange{{Cycle: []int{16}, Cost: 3}})
}

func (v *avx2) Join(d, a, b machine.Vec) {
	v.shuffle("VSHUFPS", 0x88, d, a, b)
	v.ins("VPERMQ", imm(0b11_01_10_00), v.full(d), v.full(d))
}

func (v *avx2) StoreHalves(m machine.Mem, a machine.Vec) {
	v.halves("VPACKUSDW", a)
	v.move(xmm(a), mem(m))
}

// Ramp counts bytes for 2-byte lanes, which no permutation moves across the halves.
func (v *avx2) Ramp(size int) []byte {
	if size == 2 {
		return machine.ByteRamp(v.bytes)
	}
	return v.vector.Ramp(size)
}

func (v *avx2) PadLanes(d machine.Vec, ramp machine.Mem, size int) {
	t, name := v.Vec(), "VBLENDVPS"
	defer v.FreeVec(t)
	v.VLoad(t, ramp)
	if size == 2 {
		name = "VPBLENDVB"
	}
	v.ins(name, v.full(t), v.largest(size), v.full(d), v.full(d))
}

// RaiseLanes looks 2-byte lanes up in the low half and in their own, and chooses by
// the bit of the index that tells the halves apart.
func (v *avx2) RaiseLanes(d machine.Vec, ramp machine.Mem, size int) {
	if size != 2 {
		v.vector.RaiseLanes(d, ramp, size)
		return
	}
	index, low := v.Vec(), v.Vec()
	defer v.FreeVec(index, low)
	v.VLoad(index, ramp)
	v.ins("VINSERTI128", imm(1), xmm(d), v.full(d), v.full(low))
	v.ShuffleBytes(low, low, index)
	v.ShuffleBytes(d, d, index)
	v.VShl(2, index, index, 3)
	v.ins("VPBLENDVB", v.full(index), v.full(d), v.full(low), v.full(d))
}

func (v *avx2) Streams() int { return 2 }

func (v *avx2) LoadStreams(d machine.Vec, m []machine.Mem) {
	v.move(mem(m[0]), xmm(d))
	v.ins("VINSERTI128", imm(1), mem(m[1]), v.full(d), v.full(d))
}

func (v *avx2) StoreStreams(m []machine.Mem, a machine.Vec) {
	v.move(xmm(a), mem(m[0]))
	v.ins("VEXTRACTI128", imm(1), v.full(a), mem(m[1]))
}

func (v *avx2) Unzip(size int, a, b machine.Vec) (even, odd machine.Vec) {
	return v.Exchange(slices.Compact([]int{8, size}), a, b)
}

func (v *avx2) Zip(size int, even, odd machine.Vec) (a, b machine.Vec) {
	return v.Exchange(slices.Compact([]int{size, 8}), even, odd)
}

func (v *avx2) Slide(size int, d, a, prev machine.Vec) { v.shuffle("VPALIGNR", 16-size, d, a, prev) }

func (v *avx2) SlideWhole(size int, d, a, prev machine.Vec) {
	v.shuffle("VPERM2I128", 0x21, d, prev, a)
	v.Slide(size, d, a, d)
}

// LoadPart broadcasts, which costs no more than a load does.
func (v *avx2) LoadPart(d machine.Vec, m machine.Mem, offset, bytes int) {
	to := d
	if offset > 0 {
		to = v.Vec()
		defer v.FreeVec(to)
	}
	v.ins(map[int]string{2: "VPBROADCASTW", 4: "VPBROADCASTD", 8: "VPBROADCASTQ", 16: "VBROADCASTI128", 32: "VMOVDQU"}[bytes], mem(m), v.full(to))
	if offset > 0 && bytes == 2 {
		flags := machine.Const(v, 2, func(i int) int { return map[bool]int{true: -1}[2*i == offset] })
		defer v.FreeVec(flags)
		v.Select(d, to, flags)
	} else if offset > 0 {
		v.shuffle("VPBLENDD", (1<<(bytes/4)-1)<<(offset/4), d, d, to)
	}
}

func (v *avx2) StorePart(m machine.Mem, a machine.Vec, bytes int) {
	switch bytes {
	case v.bytes:
		v.VStore(m, a)
	case 2:
		v.ins("VPEXTRW", imm(0), xmm(a), mem(m))
	default:
		v.ins(map[int]string{4: "VMOVD", 8: "VMOVQ", 16: "VMOVDQU"}[bytes], xmm(a), mem(m))
	}
}

func (v *avx2) Select(d, a, flags machine.Vec) {
	v.ins("VPBLENDVB", v.full(flags), v.full(a), v.full(d), v.full(d))
}

func (v *avx2) MatchGreater(size int, d, a, b machine.Vec) { v.op3("VPCMPGT"+lane(size), d, a, b) }

func (v *avx2) LaneSigns(d machine.Reg, a machine.Vec) { v.ins("VMOVMSKPD", v.full(a), sized(d, 4)) }

// orders returns a table of the permutations that partition 4-byte lanes.
func (v *avx2) orders() machine.Reg {
	order := machine.PartitionOrders(8)
	return v.Table(machine.Lanes(4, len(order), func(i int) int { return order[i] }))
}

// Partitioner looks the permutation up by the mask of 4-byte lanes, in which
// an 8-byte key has two equal bits.
func (v *avx2) Partitioner(size int, t machine.Vec, toKey machine.Map) machine.Partitioner {
	if size == 2 {
		return v.halvesPartitioner(t, toKey)
	}
	orders, above := v.orders(), v.Vec()
	return v.partitioner(toKey, 4, func(x, key machine.Vec, mask, valid machine.Reg) {
		v.op3("VPCMPGT"+lane(size), above, key, t)
		v.ins("VMOVMSKPS", v.full(above), sized(mask, 4))
		v.keepValid(mask, valid, 4)
		v.ins("SHLL", operand.U8(5), sized(mask, 4))
		v.permute(4, x, x, mem(machine.Elem(orders, mask, 1)))
	})
}

// halvesPartitioner reorders and stores each half of a vector of 2-byte lanes by
// itself.
func (v *avx2) halvesPartitioner(t machine.Vec, toKey machine.Map) machine.Partitioner {
	orders := v.Table(machine.PartitionShuffles(2))
	return func(vs []machine.Vec, left, right, valid machine.Reg) {
		masks := v.Reg()
		high := v.Reg()
		other := v.Vec()
		defer v.Free(masks, high)
		defer v.FreeVec(other)
		for i, x := range vs {
			v.op3("VPCMPGTW", other, toKey.Apply(other, x), t)
			v.halves("VPACKSSWB", other)
			v.ins("VPMOVMSKB", xmm(other), sized(masks, 4))
			v.keepValid(masks, valid, 2)
			v.ins("VEXTRACTI128", imm(1), v.full(x), xmm(other))
			for j, half := range []machine.Vec{x, other} {
				if j == 0 {
					v.ins("MOVBLZX", sized(masks, 1), sized(high, 4))
				} else {
					v.Op(machine.Shr, high, masks, machine.Imm(8))
				}
				v.Op(machine.Add, high, high, high)
				v.ins("VPSHUFB", mem(machine.Elem(orders, high, 8)), xmm(half), xmm(half))
				v.storeBothSides(xmm(half), left, right, i*v.bytes+j*16, high, 2)
			}
		}
		v.passLeft(left, valid, len(vs))
	}
}

// Matches gives a bit for 4 bytes. With 2-byte lanes, each half of a vector has its bits twice.
func (v *avx2) Matches(size int, mask machine.Reg, flags machine.Vec) {
	if size == 2 {
		v.op3("VPACKSSWB", flags, flags, flags)
		v.Signs(mask, flags)
	} else {
		v.ins("VMOVMSKPS", v.full(flags), sized(mask, 4))
	}
}

func (v *avx2) AllMatch(size int) int {
	if size == 2 {
		return 1<<32 - 1
	}
	return 1<<8 - 1
}

// Dropper is the left side of a partition.
func (v *avx2) Dropper(size int) func(to machine.Reg, keys machine.Mem, mask machine.Reg) {
	store := func(to machine.Reg, x reg.Register, mask machine.Reg, unit int) {
		v.move(x, mem(machine.At(to, 0)))
		v.ins("POPCNTL", sized(mask, 4), sized(mask, 4))
		v.ins("NEGQ", gp(mask))
		v.Lea(to, machine.Elem(to, mask, unit).Plus(int(x.Size())))
	}
	if size == 2 {
		orders := v.Table(machine.PartitionShuffles(2))
		return func(to machine.Reg, keys machine.Mem, masks machine.Reg) {
			mask, x := v.Reg(), v.Vec()
			defer v.Free(mask)
			defer v.FreeVec(x)
			for half := range 2 {
				if half > 0 {
					v.Op(machine.Shr, masks, masks, machine.Imm(16))
				}
				v.ins("MOVBLZX", sized(masks, 1), sized(mask, 4))
				v.Op(machine.Add, mask, mask, mask)
				v.move(mem(keys.Plus(16*half)), xmm(x))
				v.ins("VPSHUFB", mem(machine.Elem(orders, mask, 8)), xmm(x), xmm(x))
				store(to, xmm(x), mask, 2)
			}
		}
	}
	orders := v.orders()
	return func(to machine.Reg, keys machine.Mem, mask machine.Reg) {
		x := v.Vec()
		defer v.FreeVec(x)
		v.ins("SHLL", operand.U8(5), sized(mask, 4))
		v.VLoad(x, machine.Elem(orders, mask, 1))
		v.ins("VPERMD", mem(keys), v.full(x), v.full(x))
		store(to, v.full(x), mask, 4)
	}
}
