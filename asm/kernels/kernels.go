// Package kernels writes each kernel once, for any machine and key size. The
// contracts are those of the Go twins: see the fields of kernel.Set in
// internal/kernel, and partition_generic.go.
package kernels

import (
	"fmt"
	"math/bits"
	"strings"

	. "github.com/bsort/bsort/asm/machine"
)

// A Func is a generated function and the field of kernel.Set that it fills.
type Func struct {
	Name, Signature, Field string
}

// A Gen emits kernels for one instruction set and key size.
type Gen struct {
	Scalar
	m     Machine // nil without vectors
	size  int
	Funcs []Func
	// Facts are assignments to the fields of kernel.Set that describe kernels.
	Facts []string
}

// New returns a generator. Only Partition and Prefetches work without vectors.
func New(s Scalar, size int) *Gen {
	m, _ := s.(Machine)
	return &Gen{Scalar: s, m: m, size: size}
}

// Key is the Go type of a key.
func (g *Gen) Key() string { return fmt.Sprint("int", 8*g.size) }

// Suffix ends the name of every function.
func (g *Gen) Suffix() string { return fmt.Sprint(g.Name(), "Int", 8*g.size) }

// begin starts a kernel; K in its signature stands for the key type.
func (g *Gen) begin(field, name, signature string) {
	f := Func{Name: name + g.Suffix(), Signature: strings.ReplaceAll(signature, "K", g.Key()), Field: field}
	g.Funcs = append(g.Funcs, f)
	g.Begin(f.Name, "func"+f.Signature)
}

func (g *Gen) fact(field string, value any) {
	g.Facts = append(g.Facts, fmt.Sprint(field, " = ", value))
}

func log2(n int) Imm { return Imm(bits.TrailingZeros(uint(n))) }

func (g *Gen) lanes() int { return g.m.Bytes() / g.size }

// comparesFloats reports whether kernels order keys as floats, for want of integer
// minimum and maximum. They add a bias that makes the keys positive normal numbers,
// which limits their span.
func (g *Gen) comparesFloats() bool { return !g.m.HasMinMax(g.size) }

// order is Machine.Order. If float is set, it compares as floats, for keys that a bias has turned into floats.
func (g *Gen) order(float bool, a, b Vec) (lo, hi Vec) {
	if !float {
		return g.m.Order(g.size, a, b)
	}
	lo = g.m.Vec()
	g.m.VOp(MinFloat, g.size, lo, a, b)
	g.m.VOp(MaxFloat, g.size, b, a, b)
	g.m.FreeVec(a)
	return lo, b
}

func (g *Gen) key(base, i Reg) Mem { return Elem(base, i, g.size) }

// fetchAhead prefetches for a loop that reads upwards. Beyond the caches, that gains
// up to a quarter over what the processor does by itself.
func (g *Gen) fetchAhead(at Mem) { g.Prefetch(at.Plus(prefetchBlocks * minBlock)) }

// constant returns a new register that holds n.
func (g *Gen) constant(n int) Reg {
	r := g.Reg()
	g.Mov(r, Imm(n))
	return r
}

// minus returns a new register that holds a - n.
func (g *Gen) minus(a Reg, n int) Reg {
	r := g.Reg()
	g.Lea(r, At(a, -n))
	return r
}

func (g *Gen) jumpIf(a Reg, c Cond, b Operand, label string) {
	g.Cmp(a, b)
	g.Jump(c, label)
}

// limit lowers a to b if it is greater.
func (g *Gen) limit(a, b Reg) {
	g.Cmp(a, b)
	g.MovIf(GT, a, b)
}

// each emits: for ; i+step <= n; i += step { body() }.
func (g *Gen) each(label string, i, n Reg, step int, body func()) {
	last := g.minus(n, step)
	defer g.Free(last)
	g.jumpIf(i, GT, last, label+"Done")
	if step > 1 {
		g.Loop(label)
	} else {
		g.Label(label)
	}
	body()
	g.Op(Add, i, i, Imm(step))
	g.jumpIf(i, LE, last, label)
	g.Label(label + "Done")
}

// unrolled runs body(j) for element i+j, for every element from i up to n.
func (g *Gen) unrolled(label string, i, n Reg, times int, body func(j int)) {
	g.each(label, i, n, times, func() {
		for j := range times {
			body(j)
		}
	})
	g.each(label+"Tail", i, n, 1, func() { body(0) })
}

// batched is like unrolled, for a step that takes one element through each of some
// registers together, from element i+from on.
func (g *Gen) batched(label string, i, n Reg, regs []Reg, step func(from int, regs []Reg)) {
	g.each(label, i, n, 2*len(regs), func() { step(0, regs); step(len(regs), regs) })
	g.each(label+"Tail", i, n, 1, func() { step(0, regs[:1]) })
}

// splat returns a new vector with an argument in every lane.
func (g *Gen) splat(size int, arg string) Vec {
	r := g.Arg(arg)
	defer g.Free(r)
	return g.m.Splat(size, r)
}

// shiftCount returns a new vector that shifts by an argument.
func (g *Gen) shiftCount(op Op, size int, arg string) Vec {
	r := g.Arg(arg)
	defer g.Free(r)
	return g.m.ShiftCount(op, size, r)
}

// filled returns a new vector with n in every lane.
func (g *Gen) filled(size, n int) Vec { return Const(g.m, size, func(int) int { return n }) }

// overlaps returns the address of a table: a vector of ones, and then a vector of zeros.
// A load from between the two marks the bytes that a last vector shares with the one before.
func (g *Gen) overlaps() Reg {
	return g.Table(Lanes(1, 2*g.m.Bytes(), func(i int) int { return i/g.m.Bytes() - 1 }))
}

// vectors returns n new vectors.
func (g *Gen) vectors(n int) (vs []Vec) {
	for range n {
		vs = append(vs, g.m.Vec())
	}
	return vs
}

// load returns a new vector read from memory.
func (g *Gen) load(at Mem) Vec {
	v := g.m.Vec()
	g.m.VLoad(v, at)
	return v
}

// reduce folds the lanes of v with op and returns the result in a new register.
func (g *Gen) reduce(op Op, size int, v Vec) Reg {
	r := g.Reg()
	g.foldLanes(op, size, size, v)
	g.m.FirstLane(r, v)
	return r
}

// foldLanes applies op across the parts of v that are group bytes long, and leaves the result in each.
func (g *Gen) foldLanes(op Op, size, group int, v Vec) {
	t := g.m.Vec()
	defer g.m.FreeVec(t)
	for mask := g.m.Bytes() / 2; mask >= group; mask /= 2 {
		g.m.XorLanes(t, v, mask)
		g.m.VOp(op, size, v, v, t)
	}
}
