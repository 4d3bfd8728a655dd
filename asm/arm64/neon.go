package arm64

import (
	"fmt"
	"slices"

	"github.com/bsort/bsort/asm/machine"
)

type neon struct{ scalar }

// NEON returns the instruction set of the neon tier.
func (f *File) NEON() machine.Machine { return &neon{scalar: scalar{File: f, name: "NEON"}} }

func fp(a machine.Vec) string { return fmt.Sprint("F", a-1) }

// field lets a general register stand in a field of an encoded instruction.
func field(r machine.Reg) machine.Vec { return machine.Vec(general[r-1] + 1) }

func (v *neon) wordImm(name string, size, imm int, regs ...machine.Vec) {
	word, mnemonic := encode(name, size, imm, regs...)
	v.ins(fmt.Sprintf("WORD $0x%08x // %s", word, mnemonic))
}

func (v *neon) word(name string, size int, regs ...machine.Vec) { v.wordImm(name, size, 0, regs...) }

func (v *neon) Bytes() int { return 16 }

// Local skips the link register's slot, and one more for alignment.
func (v *neon) Local() machine.Mem {
	v.fn.locals = max(v.fn.locals, 8) + 16
	return machine.At(stack, v.fn.locals-8)
}

func (v *neon) VLoad(d machine.Vec, m machine.Mem) {
	if isSum(m) {
		v.word("ldr q", 1, d, field(m.Base), field(m.Index))
	} else {
		v.ins("FMOVQ", v.address(16, m), fp(d))
	}
}

func (v *neon) VStore(m machine.Mem, a machine.Vec) {
	if isSum(m) {
		v.word("str q", 1, a, field(m.Base), field(m.Index))
	} else {
		v.ins("FMOVQ", fp(a), v.address(16, m))
	}
}

// isSum reports whether an address is just the sum of two general registers.
func isSum(m machine.Mem) bool { return m.Base != stack && m.Index != 0 && m.Scale == 1 && m.Off == 0 }

func (v *neon) VLoadAll(ds []machine.Vec, m machine.Mem) {
	for i := 0; i < len(ds); i += 2 {
		v.ins("FLDPQ", v.address(32, m.Plus(16*i)), fmt.Sprintf("(%s, %s)", fp(ds[i]), fp(ds[i+1])))
	}
}

func (v *neon) VMov(d, a machine.Vec) {
	if d != a {
		v.word("orr", 1, d, a, a)
	}
}

func (v *neon) Splat(size int, a machine.Reg) machine.Vec {
	d := v.Vec()
	v.ins("VDUP", gp(a), fmt.Sprintf("V%d.%s", d-1, []string{"B16", "H8", "S4", "D2"}[log2(size)]))
	return d
}

func (v *neon) FirstLane(d machine.Reg, a machine.Vec) { v.ins("FMOVD", fp(a), v.written(d)) }

func (v *neon) HasMinMax(size int) bool { return size < 8 }

func (v *neon) VOp(op machine.Op, size int, d, a, b machine.Vec) {
	if !v.HasMinMax(size) && (op == machine.Min || op == machine.Max) {
		t := v.Vec()
		defer v.FreeVec(t)
		v.word("cmgt", size, t, a, b)
		if op == machine.Min {
			a, b = b, a
		}
		switch d {
		case a:
			v.word("bif", 1, d, b, t)
		case b:
			v.word("bit", 1, d, a, t)
		default:
			v.VMov(d, b)
			v.word("bit", 1, d, a, t)
		}
		return
	}
	v.word([]string{
		machine.Add: "add", machine.Sub: "sub", machine.And: "and", machine.Or: "orr", machine.Xor: "eor",
		machine.Shl: "ushl", machine.Shr: "ushl",
		machine.Min: "smin", machine.Max: "smax", machine.MinUnsigned: "umin", machine.AddSaturated: "uqadd",
		machine.MinFloat: "fmin", machine.MaxFloat: "fmax",
	}[op], size, d, a, b)
}

// ShiftCount negates the count of a right shift, as USHL expects.
func (v *neon) ShiftCount(op machine.Op, size int, bits machine.Reg) machine.Vec {
	d := v.Splat(size, bits)
	if op == machine.Shr {
		v.word("neg", size, d, d)
	}
	return d
}

func (v *neon) VShl(size int, d, a machine.Vec, bits int) {
	v.wordImm(fmt.Sprint("shl ", size), size, bits, d, a)
}

func (v *neon) SumBytes(a machine.Vec) {
	v.ins("VUADDLV", fmt.Sprintf("V%d.B16", a-1), fmt.Sprint("V", a-1))
}

func (v *neon) Sign(size int, d, a machine.Vec) { v.word("cmlt", size, d, a) }
func (v *neon) ToFloat(d, a machine.Vec)        { v.word("scvtf", 4, d, a) }
func (v *neon) ToInt(d, a machine.Vec)          { v.word("fcvtzs", 4, d, a) }

func (v *neon) Order(size int, a, b machine.Vec) (lo, hi machine.Vec) {
	lo = v.Vec()
	defer v.FreeVec(a)
	if v.HasMinMax(size) {
		v.word("smin", size, lo, a, b)
		v.word("smax", size, b, a, b)
		return lo, b
	}
	greater := v.Vec()
	defer v.FreeVec(greater)
	v.word("cmgt", size, greater, a, b)
	v.VMov(lo, a)
	v.word("bit", 1, lo, b, greater)
	v.word("bit", 1, b, a, greater)
	return lo, b
}

func (v *neon) Equal(size int, d, a machine.Vec, m machine.Mem) {
	v.VLoad(d, m)
	v.word("cmeq", size, d, d, a)
}

// Greater narrows each byte of the comparison to four bits.
func (v *neon) Greater(size int, d machine.Reg, a, b machine.Vec) int {
	v.MatchGreater(size, a, a, b)
	v.Matches(size, d, a)
	return 4 * size
}

// constant returns a new vector read from a table.
func (v *neon) constant(size int, f func(i int) int) machine.Vec { return machine.Const(v, size, f) }

func (v *neon) StoreGreater(m machine.Mem, a, b machine.Vec) {
	if m.Index != 0 || m.Off != 0 {
		panic("StoreGreater needs a plain address")
	}
	t, weights := v.Vec(), v.constant(2, func(i int) int { return 1 << i })
	defer v.FreeVec(t, weights)
	v.word("cmgt", 2, t, a, b)
	v.word("and", 1, t, t, weights)
	v.word("addv", 2, t, t)
	v.word("str", 1, t, field(m.Base))
}

func (v *neon) XorLanes(d, a machine.Vec, mask int) {
	for low := mask % 8; low != 0; {
		run := low &^ (low + low&-low) // the lowest adjacent bits
		v.word(fmt.Sprint("rev", 8*(run+run&-run)), run&-run, d, a)
		a, low = d, low&^run
	}
	if mask >= 8 {
		v.wordImm("ext", 1, 8, d, a, a)
	}
}

func (v *neon) ShuffleBytes(d, a, index machine.Vec) { v.word("tbl", 1, d, a, index) }

func (v *neon) Exchanges() []machine.Exchange {
	return []machine.Exchange{
		{Cycle: []int{8}, Cost: 2}, {Cycle: []int{4}, Cost: 2},
		{Cycle: []int{4, 8}, Cost: 2}, {Cycle: []int{8, 4}, Cost: 2},
		{Cycle: []int{2}, Cost: 2}, {Cycle: []int{2, 4, 8}, Cost: 2}, {Cycle: []int{8, 4, 2}, Cost: 2},
	}
}

// pair consumes a and b and returns both halves of a two-vector shuffle.
func (v *neon) pair(name string, size int, a, b machine.Vec) (machine.Vec, machine.Vec) {
	d := v.Vec()
	v.word(name+"1", size, d, a, b)
	v.word(name+"2", size, a, a, b)
	v.FreeVec(b)
	return d, a
}

func (v *neon) Exchange(cycle []int, a, b machine.Vec) (machine.Vec, machine.Vec) {
	switch {
	case len(cycle) == 1:
		return v.pair("trn", cycle[0], a, b)
	case slices.IsSorted(cycle):
		return v.Zip(slices.Min(cycle), a, b)
	default:
		return v.Unzip(slices.Min(cycle), a, b)
	}
}

func (v *neon) Join(d, a, b machine.Vec) { v.word("uzp1", 4, d, a, b) }

func (v *neon) StoreHalves(m machine.Mem, a machine.Vec) {
	v.word("xtn", 2, a, a)
	v.ins("FMOVD", fp(a), v.address(8, m))
}

func (v *neon) LoadWidened(size, from int, d machine.Vec, m machine.Mem) {
	bytes := v.Bytes() / size * from
	v.ins(floatMove(bytes), v.address(bytes, m), fp(d))
	for to := 2 * from; to <= size; to *= 2 {
		v.word(fmt.Sprint("ushll ", to), to, d, d)
	}
}

func (v *neon) Ramp(int) []byte { return machine.ByteRamp(v.Bytes()) }

func (v *neon) PadLanes(d machine.Vec, ramp machine.Mem, size int) {
	t, pad := v.Vec(), v.constant(size, func(int) int { return machine.Largest(size) })
	defer v.FreeVec(t, pad)
	v.VLoad(t, ramp)
	v.Sign(1, t, t)
	v.word("bit", 1, d, pad, t)
}

func (v *neon) RaiseLanes(d machine.Vec, ramp machine.Mem, _ int) {
	t := v.Vec()
	defer v.FreeVec(t)
	v.VLoad(t, ramp)
	v.ShuffleBytes(d, d, t)
}

func (v *neon) Streams() int                                { return 1 }
func (v *neon) LoadStreams(d machine.Vec, m []machine.Mem)  { v.VLoad(d, m[0]) }
func (v *neon) StoreStreams(m []machine.Mem, a machine.Vec) { v.VStore(m[0], a) }

func (v *neon) Unzip(size int, a, b machine.Vec) (even, odd machine.Vec) {
	return v.pair("uzp", size, a, b)
}

func (v *neon) Zip(size int, even, odd machine.Vec) (a, b machine.Vec) {
	return v.pair("zip", size, even, odd)
}

func (v *neon) Slide(size int, d, a, prev machine.Vec) { v.wordImm("ext", 1, 16-size, d, prev, a) }
