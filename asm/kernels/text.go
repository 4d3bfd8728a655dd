package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
)

// A textReader emits the steps for one row.
type textReader struct {
	*Gen
	// word is the address of the row's word, and end that of the last. Its text has n bytes at data.
	word, end, data, n Reg
}

// rowsAhead is how far ahead strings are prefetched.
const rowsAhead = 12

// TextDigits emits the kernel that reads the next bytes of strings. It reads no byte outside one. Its
// branches depend on their lengths, and seldom on their bytes, so the cache misses of many overlap.
func (g *Gen) TextDigits() {
	g.begin("TextDigits", "textDigits", "(words []int64, elements, pivot []byte, stride, depth, bytes, rowBits int)")
	t := textReader{Gen: g, word: g.Arg("words"), end: g.Len("words"), data: g.Reg(), n: g.Reg()}
	g.Lea(t.end, Elem(t.word, t.end, 8).Plus(-8))
	depth, length := g.Arg("depth"), g.Len("pivot")
	g.jumpIf(length, GT, depth, "pivoted")
	t.eachRow("plain", []int{0}, func() { t.store(t.load8("plain", depth), depth, 0) })

	g.Label("pivoted")
	pivot := g.Arg("pivot")
	t.eachRow("row", []int{0, 40}, func() {
		at := t.mismatch(pivot, length, depth)
		v := t.load8("row", at)
		lead := g.Reg()
		r := g.constant(0)
		// If the pivot has no byte at that offset, it counts as having the greatest.
		g.Cmp(at, length)
		g.MovIf(LT, r, at)
		g.Load(1, r, Elem(pivot, r, 1))
		g.Mov(lead, Imm(0xff))
		g.MovIf(GE, r, lead)
		g.Op(Shr, lead, v, Imm(56))
		g.Op(Sub, r, r, lead)
		g.Lea(lead, Elem(length, length, 1))
		g.Op(Sub, lead, lead, at)
		g.Cmp(r, Imm(0))
		g.MovIf(GE, lead, at)
		g.Op(Sub, lead, lead, depth)
		g.Free(r)
		t.store(v, at, lead)
		g.Free(at, lead)
	})
}

// apply takes an operand from the arguments, since there are too few registers to keep them all in.
func (t *textReader) apply(op Op, d Reg, arg string) {
	r := t.Arg(arg)
	t.Op(op, d, d, r)
	t.Free(r)
}

// element sets d to the address of the element whose word is at an address.
func (t *textReader) element(d, word Reg) {
	t.Load(8, d, At(word, 0))
	t.apply(Mul, d, "stride")
	t.apply(Add, d, "elements")
}

// eachRow emits a loop over at least one word, and returns after it. It prefetches at some offsets past the depth.
func (t *textReader) eachRow(label string, offsets []int, body func()) {
	t.Loop(label)
	t.Lea(t.data, At(t.word, 8*rowsAhead))
	t.jumpIf(t.data, GT, t.end, label+"Fetched")
	t.element(t.data, t.data)
	t.Load(8, t.data, At(t.data, 0))
	t.apply(Add, t.data, "depth")
	for _, offset := range offsets {
		t.Prefetch(At(t.data, offset))
	}
	t.Label(label + "Fetched")
	t.element(t.data, t.word)
	t.Load(8, t.n, At(t.data, 8))
	t.Load(8, t.data, At(t.data, 0))
	body()
	t.Op(Add, t.word, t.word, Imm(8))
	t.jumpIf(t.word, LE, t.end, label)
	t.Return()
}

// store consumes v, which holds the bytes of the text from the offset at, and finishes the row's word.
// Unless lead is zero, it holds the number that goes above those bytes in the digit.
func (t *textReader) store(v, at, lead Reg) {
	bits := t.Arg("bytes")
	t.Op(Sub, t.n, t.n, at)
	t.Lea(t.data, At(bits, 1))
	t.limit(t.n, t.data)
	t.Op(Shl, bits, bits, Imm(3))
	t.Mov(t.data, Imm(64))
	t.Op(Sub, t.data, t.data, bits)
	t.Op(Shr, v, v, t.data)
	if lead != 0 {
		t.Op(Shl, lead, lead, bits)
		t.Op(Or, v, v, lead)
	}
	t.Free(bits)
	t.Lea(v, Elem(t.n, v, 8))
	t.apply(Shl, v, "rowBits")
	t.AddMem(8, At(t.word, 0), v)
	t.Free(v)
}

// load8 returns a new register with kernel.Load8 of the text. Without masks, a text of eight bytes or more
// is read where a load fits, and a shorter one whole, in loads that overlap.
func (t *textReader) load8(label string, at Reg) Reg {
	v, r := t.Reg(), t.Reg()
	defer t.Free(r)
	if m, ok := t.m.(MaskRegisterMachine); ok {
		t.Mov(v, Imm(8))
		t.Op(Sub, r, t.n, at)
		t.MovIf(EQ, t.data, t.word) // even an empty mask is slow on the nil pointer of an empty string
		t.limit(r, v)
		m.LoadBigEndian(v, Elem(t.data, at, 1), r)
		return v
	}
	m, part := t.m.(PartLoadMachine), t.Reg()
	defer t.Free(part)
	// addBytes adds to v the bytes of a size at the offset in r, which it destroys.
	addBytes := func(size int) {
		t.Load(size, part, Elem(t.data, r, 1))
		m.SwapBytes(part)
		t.Op(Shl, r, r, Imm(3))
		t.Op(Shr, part, part, r)
		t.Op(Or, v, v, part)
	}
	t.jumpIf(t.n, GE, Imm(8), label+"Long")
	t.Mov(v, Imm(0))
	t.Mov(r, at)
	t.jumpIf(t.n, GE, Imm(4), label+"Four")
	t.jumpIf(t.n, EQ, Imm(0), label+"Shift")
	t.Load(1, v, At(t.data, 0))
	m.SwapBytes(v)
	t.Op(Shr, r, t.n, Imm(1))
	addBytes(1)
	t.Lea(r, At(t.n, -1))
	addBytes(1)
	t.Mov(r, at)
	t.Jump(Always, label+"Shift")

	t.Label(label + "Four")
	t.Load(4, v, At(t.data, 0))
	m.SwapBytes(v)
	t.Lea(r, At(t.n, -4))
	addBytes(4)
	t.Mov(r, at)
	t.Jump(Always, label+"Shift")

	t.Label(label + "Long")
	t.Lea(part, At(t.n, -8))
	t.limit(part, at)
	t.Load(8, v, Elem(t.data, part, 1))
	m.SwapBytes(v)
	t.Op(Sub, r, at, part)

	t.Label(label + "Shift") // in two halves, since r may be eight bytes
	t.Op(Shl, r, r, Imm(2))
	t.Op(Shl, v, v, r)
	t.Op(Shl, v, v, r)
	return v
}

// mismatch returns a new register with the first offset from depth on at which the text differs from a pivot of a length,
// or at which either ends.
func (t *textReader) mismatch(pivot, length, depth Reg) Reg {
	at, both, r := t.Reg(), t.Reg(), t.Reg()
	defer t.Free(both, r)
	t.Mov(at, depth)
	t.Mov(both, t.n)
	t.limit(both, length)
	t.Cmp(t.data, pivot) // A text at the pivot's own address need not be read.
	t.MovIf(EQ, at, both)
	if m, ok := t.m.(MaskRegisterMachine); ok {
		t.jumpIf(at, EQ, both, "found")
		t.Label("compare")
		t.Op(Sub, r, both, at)
		m.CompareBytes(r, Elem(t.data, at, 1), Elem(pivot, at, 1))
		t.Op(Add, at, at, r)
		t.jumpIf(r, EQ, Imm(m.Bytes()), "compare")
		t.Label("found")
		return at
	}

	// Two parts are compared at once. They move back to end where the shorter text does, and may so take
	// in bytes before depth, which agree.
	if t.m.Bytes() > 16 {
		t.compareVectors(at, both, pivot, r)
	} else {
		t.compareWords(at, both, pivot, r)
	}
	other := t.Reg()
	defer t.Free(other)
	t.Label("bytes")
	t.jumpIf(at, GE, both, "found")
	t.Load(1, r, Elem(t.data, at, 1))
	t.Load(1, other, Elem(pivot, at, 1))
	t.jumpIf(r, NE, other, "found")
	t.Op(Add, at, at, Imm(1))
	t.Jump(Always, "bytes")

	t.Label("found")
	t.Cmp(at, depth) // those bytes could have been overwritten
	t.MovIf(LT, at, depth)
	return at
}

// compareVectors advances at to the mismatch, and jumps to the label "found". It falls through if both is below 4.
// r is free for its use.
func (t *textReader) compareVectors(at, both, pivot, r Reg) {
	m := t.m.(PartLoadMachine)
	second, next := t.Reg(), t.Reg()
	a, b := m.Vec(), m.Vec()
	defer t.Free(second, next)
	for _, part := range []int{m.Bytes() / 2, 8, 4} {
		label := fmt.Sprint("compare", part)
		t.jumpIf(both, LT, Imm(part), label+"Shorter")
		t.Label(label)
		t.Lea(r, At(both, -part))
		t.Lea(second, At(at, part))
		t.limit(at, r)
		t.limit(second, r)
		for i, offset := range []Reg{at, second} {
			m.LoadPart(a, Elem(t.data, offset, 1), i*part, part)
			m.LoadPart(b, Elem(pivot, offset, 1), i*part, part)
		}
		m.Match(1, a, a, b)
		m.Signs(r, a)
		t.Op(Xor, r, r, Imm(-1))
		if 2*part < m.Bytes() {
			t.Op(Or, r, r, Imm(1<<(2*part)))
		}
		t.TrailingZeros(r, r)
		t.Op(Add, at, at, r)
		t.Lea(next, Elem(second, r, 1).Plus(-part))
		t.Cmp(r, Imm(part))
		t.MovIf(GE, at, next)
		if 2*part < m.Bytes() {
			t.Jump(Always, "found")
		} else {
			t.Op(Sub, next, both, at)
			t.MovIf(EQ, r, next)
			t.jumpIf(r, NE, Imm(2*part), "found")
			t.Lea(at, At(second, part)) // This is the same offset, but it does not wait for the comparison.
			t.Jump(Always, label)
		}
		t.Label(label + "Shorter")
	}
}

// compareWords is compareVectors in general registers, for machines that are slow to find a lane. It needs 8 bytes.
func (t *textReader) compareWords(at, both, pivot, r Reg) {
	second, next := t.Reg(), t.Reg()
	last := t.minus(both, 8)
	defer t.Free(second, next, last)
	differences := func(d, offset Reg) {
		word := t.Reg()
		defer t.Free(word)
		t.limit(offset, last)
		t.Load(8, d, Elem(t.data, offset, 1))
		t.Load(8, word, Elem(pivot, offset, 1))
		t.Op(Xor, d, d, word)
	}
	t.jumpIf(last, LT, Imm(0), "bytes")
	t.Label("compare")
	t.Lea(second, At(at, 8))
	differences(r, at)
	differences(next, second)
	t.Cmp(r, Imm(0))
	t.MovIf(EQ, r, next)
	t.MovIf(EQ, at, second)
	t.TrailingZeros(next, r)
	t.Op(Shr, next, next, Imm(3))
	t.Op(Add, at, at, next)
	t.jumpIf(r, NE, Imm(0), "found")
	t.jumpIf(at, LT, both, "compare")
	t.Jump(Always, "found")
}
