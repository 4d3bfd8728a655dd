// Package amd64 implements machine.Machine with avo, for the base instruction
// set, AVX2 and AVX-512.
package amd64

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"reflect"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"github.com/bsort/bsort/asm/machine"
)

// A File collects the functions of one assembly file.
type File struct {
	ctx    *build.Context
	tables map[string]operand.Mem
	// allowed holds the extensions that each function's tier is checked for at
	// run time.
	allowed map[string][]string
}

// NewFile starts a file with a build constraint.
func NewFile(constraint string) *File {
	f := &File{ctx: build.NewContext(), tables: map[string]operand.Mem{}, allowed: map[string][]string{}}
	f.ctx.ConstraintExpr(strings.ReplaceAll(constraint, " && ", ",")) // avo takes the old syntax
	return f
}

// Source returns the assembly. It fails if a function uses an extension that
// its tier does not require, or jumps to a Label directly before a Loop.
func (f *File) Source() ([]byte, error) {
	file, err := f.ctx.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	for _, fn := range file.Functions() {
		for _, isa := range fn.ISA {
			if !slices.Contains(f.allowed[fn.Name], isa) {
				return nil, fmt.Errorf("%s uses %s, which its tier lacks", fn.Name, isa)
			}
		}
		for i, node := range fn.Nodes[1:] {
			label, labelled := fn.Nodes[i].(ir.Label)
			if next, ok := node.(*ir.Instruction); ok && labelled && next.Opcode == "PCALIGN" { // golang/go#74648
				return nil, fmt.Errorf("%s jumps to the padding at %s, which Go's assembler gets wrong or hangs on", fn.Name, label)
			}
		}
	}
	return printer.NewGoAsm(printer.Config{Name: "bsort/asm with avo"}).Print(file)
}

// ins emits an instruction by name; avo checks the operands.
func (f *File) ins(name string, ops ...operand.Op) {
	args := make([]reflect.Value, len(ops))
	for i, op := range ops {
		if operand.IsMem(op) && strings.HasPrefix(name, "VMOVDQA") {
			panic(name + " needs an alignment that not even tables are sure to have")
		}
		args[i] = reflect.ValueOf(op)
	}
	reflect.ValueOf(f.ctx).MethodByName(name).Call(args)
}

// table returns constant data, which functions of the file share.
func (f *File) table(data []byte) operand.Mem {
	m, ok := f.tables[string(data)]
	if !ok {
		m = f.ctx.StaticGlobal(fmt.Sprintf("table%d", len(f.tables)))
		f.ctx.DataAttributes(attr.RODATA | attr.NOPTR)
		for word := range slices.Chunk(data, 8) {
			f.ctx.AppendDatum(operand.U64(binary.LittleEndian.Uint64(word)))
		}
		f.tables[string(data)] = m
	}
	return m
}

// general omits BP, which is callee-saved, and R15, which dynamic linking
// clobbers.
var general = []reg.GPPhysical{
	reg.RAX, reg.RCX, reg.RDX, reg.RBX, reg.RSI, reg.RDI,
	reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13, reg.R14,
}

// stack stands for the stack pointer in a machine.Mem.
const stack machine.Reg = -1

type scalar struct {
	*File
	machine.Registers
	name       string
	extensions []string
	vectors    int // number of vector registers
	frame      machine.Frame
}

// Scalar returns the base instruction set, which every amd64 CPU has.
func (f *File) Scalar() machine.Scalar {
	return &scalar{File: f, name: "Scalar", extensions: []string{"CMOV", "MMX+"}}
}

func sized(r machine.Reg, size int) reg.Register {
	g := general[r-1]
	return map[int]reg.Register{1: g.As8(), 2: g.As16(), 4: g.As32(), 8: g.As64()}[size]
}

func gp(r machine.Reg) reg.Register { return sized(r, 8) }

func value(a machine.Operand) operand.Op {
	if r, ok := a.(machine.Reg); ok {
		return gp(r)
	}
	// avo rejects the wide form wherever an instruction lacks it.
	if n := a.(machine.Imm); n != machine.Imm(int32(n)) {
		return operand.I64(n)
	}
	return operand.I32(a.(machine.Imm))
}

func mem(m machine.Mem) operand.Mem {
	if m.Base == stack {
		return operand.NewStackAddr(m.Off)
	}
	a := operand.Mem{Base: gp(m.Base), Disp: m.Off}
	if m.Index != 0 {
		a.Index, a.Scale = gp(m.Index), uint8(m.Scale)
	}
	return a
}

func suffix(size int) string { return []string{"B", "W", "L", "Q"}[bits.TrailingZeros(uint(size))] }

func (s *scalar) Name() string { return s.name }

func (s *scalar) Begin(name, signature string) {
	s.frame = machine.NewFrame(signature)
	s.ctx.Function(name)
	s.ctx.Signature(s.frame.Signature)
	s.ctx.Attributes(attr.NOSPLIT)
	s.allowed[name] = s.extensions
	s.Regs.Reset(len(general))
	s.Vecs.Reset(s.vectors)
}

func (s *scalar) load(size int, signed bool, d machine.Reg, m operand.Mem) {
	switch {
	case size == 8:
		s.ins("MOVQ", m, gp(d))
	case signed:
		s.ins("MOV"+suffix(size)+"QSX", m, gp(d))
	case size == 4:
		s.ins("MOVL", m, sized(d, 4))
	default:
		s.ins("MOV"+suffix(size)+"LZX", m, sized(d, 4))
	}
}

func (s *scalar) arg(slot machine.Slot) machine.Reg {
	r := s.Reg()
	s.load(slot.Size, slot.Signed, r, operand.NewParamAddr(slot.Name, slot.Offset))
	return r
}

func (s *scalar) Arg(name string) machine.Reg { return s.arg(s.frame.Arg(name)) }
func (s *scalar) Len(name string) machine.Reg { return s.arg(s.frame.Len(name)) }

func (s *scalar) Return(results ...machine.Reg) {
	for i, r := range results {
		slot := s.frame.Result(i)
		s.ins("MOV"+suffix(slot.Size), sized(r, slot.Size), operand.NewParamAddr(slot.Name, slot.Offset))
	}
	if s.vectors > 0 {
		s.ins("VZEROUPPER")
	}
	s.ins("RET")
}

func (s *scalar) Table(data []byte) machine.Reg {
	r := s.Reg()
	s.ins("LEAQ", s.table(data), gp(r))
	return r
}

func (s *scalar) Mov(d machine.Reg, a machine.Operand) {
	if a != d {
		s.ins("MOVQ", value(a), gp(d))
	}
}

func (s *scalar) Op(op machine.Op, d, a machine.Reg, b machine.Operand) {
	name := []string{"ADDQ", "SUBQ", "ANDQ", "ORQ", "XORQ", "SHLQ", "SHRQ", "IMULQ"}[op]
	imm, isImm := b.(machine.Imm)
	switch shift := op == machine.Shl || op == machine.Shr; {
	case shift && isImm:
		s.Mov(d, a)
		if imm != 0 {
			s.ins(name, operand.U8(imm), gp(d))
		}
	case shift:
		s.ins(strings.TrimSuffix(name, "Q")+"XQ", value(b), gp(a), gp(d))
	case b == d && a != d:
		panic("second operand is the destination")
	default:
		s.Mov(d, a)
		s.ins(name, value(b), gp(d))
	}
}

func (s *scalar) Lea(d machine.Reg, m machine.Mem) { s.ins("LEAQ", mem(m), gp(d)) }
func (s *scalar) TrailingZeros(d, a machine.Reg)   { s.ins("TZCNTQ", gp(a), gp(d)) }

func (s *scalar) Load(size int, d machine.Reg, m machine.Mem)       { s.load(size, false, d, mem(m)) }
func (s *scalar) LoadSigned(size int, d machine.Reg, m machine.Mem) { s.load(size, true, d, mem(m)) }

func (s *scalar) Store(size int, m machine.Mem, a machine.Reg) {
	s.ins("MOV"+suffix(size), sized(a, size), mem(m))
}

func (s *scalar) Increment(size int, m machine.Mem)    { s.ins("INC"+suffix(size), mem(m)) }
func (s *scalar) Prefetch(m machine.Mem)               { s.ins("PREFETCHT0", mem(m)) }
func (s *scalar) Cmp(a machine.Reg, b machine.Operand) { s.ins("CMPQ", gp(a), value(b)) }

func (s *scalar) Test(a machine.Reg, b machine.Operand) { s.ins("TESTQ", value(b), gp(a)) }

func (s *scalar) AddMem(size int, m machine.Mem, a machine.Reg) {
	s.ins("ADD"+suffix(size), sized(a, size), mem(m))
}

func (s *scalar) CmpMem(size int, a machine.Reg, m machine.Mem) {
	s.ins("CMP"+suffix(size), sized(a, size), mem(m))
}

var conditions = []string{"MP", "EQ", "NE", "LT", "LE", "GT", "GE"}

func (s *scalar) MovIf(c machine.Cond, d, a machine.Reg) { s.ins("CMOVQ"+conditions[c], gp(a), gp(d)) }
func (s *scalar) Jump(c machine.Cond, label string) {
	s.ins("J"+conditions[c], operand.LabelRef(label))
}
func (s *scalar) Label(label string) { s.ctx.Label(label) }

// Loop starts on a cache line. Otherwise the linker decides which half of one a loop starts in,
// and on Zen 2 the wrong half slows some by half.
func (s *scalar) Loop(label string) {
	s.ctx.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(64)}})
	s.Label(label)
}

func (s *scalar) Counter(d machine.Reg) func(machine.Cond) {
	one, step := s.Reg(), s.Reg()
	s.Mov(one, machine.Imm(1))
	return func(c machine.Cond) {
		s.ins("MOVL", operand.U32(0), sized(step, 4))
		s.MovIf(c, step, one)
		s.Op(machine.Add, d, d, step)
	}
}
