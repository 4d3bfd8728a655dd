package arm64

import (
	"fmt"
	"strings"

	"github.com/bsort/bsort/asm/machine"
)

// Go's assembler lacks many NEON instructions, so all but the plain loads and
// stores are encoded here and emitted as words, with their standard mnemonic
// in a comment. A test has llvm-mc assemble the comments and compares.

// A form is an opcode whose register fields, and lane size if it has one, are
// zero. In its syntax d, n and m are the register numbers, T is the arrangement
// and i the immediate.
type form struct {
	opcode uint32
	syntax string
	// sizes is the set of lane sizes that go in bits 22 and 23; zero for none.
	sizes int
	// The immediate goes at bit immAt and lies below immLimit.
	immAt, immLimit int
}

const (
	upTo4   = 1 | 2 | 4
	anySize = upTo4 | 8
	three   = "v{d}.{T}, v{n}.{T}, v{m}.{T}"
	bytes3  = "v{d}.16b, v{n}.16b, v{m}.16b"
)

var forms = map[string]form{
	"add":   {opcode: 0x4e208400, syntax: three, sizes: anySize},
	"sub":   {opcode: 0x6e208400, syntax: three, sizes: anySize},
	"addp":  {opcode: 0x4e20bc00, syntax: three, sizes: anySize},
	"cmgt":  {opcode: 0x4e203400, syntax: three, sizes: anySize},
	"cmeq":  {opcode: 0x6e208c00, syntax: three, sizes: anySize},
	"ushl":  {opcode: 0x6e204400, syntax: three, sizes: anySize},
	"smin":  {opcode: 0x4e206c00, syntax: three, sizes: upTo4},
	"smax":  {opcode: 0x4e206400, syntax: three, sizes: upTo4},
	"umin":  {opcode: 0x6e206c00, syntax: three, sizes: upTo4},
	"uzp1":  {opcode: 0x4e001800, syntax: three, sizes: anySize},
	"uzp2":  {opcode: 0x4e005800, syntax: three, sizes: anySize},
	"zip1":  {opcode: 0x4e003800, syntax: three, sizes: anySize},
	"zip2":  {opcode: 0x4e007800, syntax: three, sizes: anySize},
	"trn1":  {opcode: 0x4e002800, syntax: three, sizes: anySize},
	"trn2":  {opcode: 0x4e006800, syntax: three, sizes: anySize},
	"and":   {opcode: 0x4e201c00, syntax: bytes3},
	"orr":   {opcode: 0x4ea01c00, syntax: bytes3},
	"eor":   {opcode: 0x6e201c00, syntax: bytes3},
	"bit":   {opcode: 0x6ea01c00, syntax: bytes3},
	"bif":   {opcode: 0x6ee01c00, syntax: bytes3},
	"uqadd": {opcode: 0x6e200c00, syntax: three, sizes: anySize},
	"tbl":   {opcode: 0x4e000000, syntax: "v{d}.16b, { v{n}.16b }, v{m}.16b"},
	"ext":   {opcode: 0x6e000000, syntax: bytes3 + ", #{i}", immAt: 11, immLimit: 16},
	"fmin":  {opcode: 0x4ee0f400, syntax: "v{d}.2d, v{n}.2d, v{m}.2d"},
	"fmax":  {opcode: 0x4e60f400, syntax: "v{d}.2d, v{n}.2d, v{m}.2d"},
	"cmlt":  {opcode: 0x4e20a800, syntax: "v{d}.{T}, v{n}.{T}, #0", sizes: anySize},
	"neg":   {opcode: 0x6e20b800, syntax: "v{d}.{T}, v{n}.{T}", sizes: anySize},
	"rev64": {opcode: 0x4e200800, syntax: "v{d}.{T}, v{n}.{T}", sizes: upTo4},
	"rev32": {opcode: 0x6e200800, syntax: "v{d}.{T}, v{n}.{T}", sizes: 1 | 2},
	"rev16": {opcode: 0x4e201800, syntax: "v{d}.{T}, v{n}.{T}", sizes: 1},

	// After a space, a name tells fixed arrangements of one instruction apart.
	"shl 2":   {opcode: 0x4f105400, syntax: "v{d}.8h, v{n}.8h, #{i}", immAt: 16, immLimit: 16},
	"shl 4":   {opcode: 0x4f205400, syntax: "v{d}.4s, v{n}.4s, #{i}", immAt: 16, immLimit: 32},
	"shl 8":   {opcode: 0x4f405400, syntax: "v{d}.2d, v{n}.2d, #{i}", immAt: 16, immLimit: 64},
	"ushll 4": {opcode: 0x2f10a400, syntax: "v{d}.4s, v{n}.4h, #0"},
	"ushll 8": {opcode: 0x2f20a400, syntax: "v{d}.2d, v{n}.2s, #0"},
	"shrn":    {opcode: 0x0f0c8400, syntax: "v{d}.8b, v{n}.8h, #4"},
	"xtn":     {opcode: 0x0e612800, syntax: "v{d}.4h, v{n}.4s"},
	"addv":    {opcode: 0x4e71b800, syntax: "h{d}, v{n}.8h"},
	"tbl 2":   {opcode: 0x4e002000, syntax: "v{d}.16b, { v{n}.16b, v{n+1}.16b }, v{m}.16b"},
	"cnt":     {opcode: 0x4e205800, syntax: "v{d}.16b, v{n}.16b"},
	"str":     {opcode: 0x3d000000, syntax: "b{d}, [x{n}]"},
	"ldr q":   {opcode: 0x3ce06800, syntax: "q{d}, [x{n}, x{m}]"},
	"str q":   {opcode: 0x3ca06800, syntax: "q{d}, [x{n}, x{m}]"},
	"fcmgt 4": {opcode: 0x6ea0e400, syntax: "v{d}.4s, v{n}.4s, v{m}.4s"},
	"fcmgt 8": {opcode: 0x6ee0e400, syntax: "v{d}.2d, v{n}.2d, v{m}.2d"},
	"sqxtn":   {opcode: 0x0e214800, syntax: "v{d}.8b, v{n}.8h"},
	"sqxtn2":  {opcode: 0x4e214800, syntax: "v{d}.16b, v{n}.8h"},
	"scvtf":   {opcode: 0x4e21d800, syntax: "v{d}.4s, v{n}.4s"},
	"fcvtzs":  {opcode: 0x4ea1b800, syntax: "v{d}.4s, v{n}.4s"},
}

func (f form) registers() int { return 2 + strings.Count(f.syntax, "{m}") }

// encode returns an instruction's word and mnemonic. The registers are d, n and
// m, as many as the form has. It panics on an operand that does not fit.
func encode(name string, size, imm int, regs ...machine.Vec) (word uint32, mnemonic string) {
	f, ok := forms[name]
	fits := ok && len(regs) == f.registers() && imm >= 0 && imm < max(f.immLimit, 1) &&
		(f.sizes == 0 || f.sizes&size != 0 && size&(size-1) == 0)
	word = f.opcode | uint32(imm)<<f.immAt
	fields := []string{"{i}", fmt.Sprint(imm)}
	for i, r := range regs {
		fits = fits && r >= 1 && r <= 32
		word |= uint32(r-1) << []int{0, 5, 16}[i]
		fields = append(fields, []string{"{d}", "{n}", "{m}"}[i], fmt.Sprint(r-1))
	}
	if !fits {
		panic(fmt.Sprintf("cannot encode %s, size %d, immediate %d, registers %v", name, size, imm, regs))
	}
	fields = append(fields, "{n+1}", fmt.Sprint(regs[1]%32))
	if f.sizes != 0 {
		word |= uint32(log2(size)) << 22
		fields = append(fields, "{T}", []string{"16b", "8h", "4s", "2d"}[log2(size)])
	}
	name, _, _ = strings.Cut(name, " ")
	return word, name + " " + strings.NewReplacer(fields...).Replace(f.syntax)
}
