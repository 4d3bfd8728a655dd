package kernels

import . "github.com/bsort/bsort/asm/machine"

// A run of quietKeys copies of the value is rare, unless over 98% of the keys are copies or the input has long runs.
// After such a run, each block is tested before it is rewritten. Otherwise that test costs more than it saves.
const quietKeys = 96

// OneExtractors emits the kernels that drop one value.
func (g *Gen) OneExtractors() {
	if _, ok := g.m.(BitmaskMachine); ok {
		g.extractOne("ExtractOneSparse", "extractOneSparse", g.extractOneByMasks)
	} else {
		g.fact("ExtractOneSparse", "s.ExtractOne")
	}
	if g.lanes() > 2 {
		g.extractOne("ExtractOne", "extractOne", g.extractOneByVectors)
	} else { // Two lanes are not worth a partition.
		g.fact("ExtractOne", "s.ExtractOneSparse")
	}
}

// extractOne wraps a loop that reads down to start, and writes what it finds below write.
func (g *Gen) extractOne(field, name string, loop func(start, read, write Reg)) {
	g.begin(field, name, "(dst, src []K, value K) int")
	start := g.Arg("src")
	read := g.Len("src")
	end := g.Arg("dst")
	write := g.Len("dst")
	g.Lea(read, g.key(start, read))
	g.Lea(end, g.key(end, write))
	g.Mov(write, end)
	loop(start, read, write)
	g.Op(Sub, end, end, write)
	g.Op(Shr, end, end, log2(g.size))
	g.Return(end)
}

// extractOneByMasks touches only the keys that differ. It takes the mask of one block
// before it moves those of the last, so that their loop, whose end is mispredicted,
// never waits for the vectors.
func (g *Gen) extractOneByMasks(start, read, write Reg) {
	block := MaskKeys * g.size
	value := g.Arg("value")
	mask := g.constant(0)
	next := g.Reg()
	i := g.Reg()
	v := g.Reg()
	differing := g.m.(BitmaskMachine).Differing(g.size, g.m.Splat(g.size, value))
	move := func(label string) {
		g.jumpIf(mask, EQ, Imm(0), label+"Done")
		g.Label(label)
		g.TrailingZeros(i, mask)
		g.Op(Xor, i, i, Imm(MaskKeys-1))
		g.Load(g.size, v, g.key(read, i))
		g.Store(g.size, g.key(read, i), value)
		g.Op(Sub, write, write, Imm(g.size))
		g.Store(g.size, At(write, 0), v)
		g.Lea(i, At(mask, -1))
		g.Op(And, mask, mask, i)
		g.jumpIf(mask, NE, Imm(0), label)
		g.Label(label + "Done")
	}
	g.Loop("block")
	differing(next, At(read, -block))
	g.fetchBehind(read, block)
	move("move")
	g.Mov(mask, next)
	g.Op(Sub, read, read, Imm(block))
	g.jumpIf(read, GT, start, "block")
	move("last")
}

// fetchBehind prefetches the given number of bytes for a loop that reads downwards.
func (g *Gen) fetchBehind(read Reg, bytes int) {
	for line := 0; line < bytes; line += 64 {
		g.Prefetch(At(read, -prefetchBlocks*minBlock-line))
	}
}

// compressor returns a function that stores the keys of some vectors that differ from value up to
// write, and moves that down past them. Whatever else it stores is value.
//
// Where it must partition, it keeps the high lanes: a key differs from the value if their
// XOR, with the sign flipped, is above the smallest key.
func (g *Gen) compressor(value, smallest Vec, write Reg) func(vs []Vec) {
	if m, ok := g.m.(MaskRegisterMachine); ok {
		compress := m.Compressor(g.size, value)
		return func(vs []Vec) {
			for _, v := range vs {
				compress(v, write, 0)
			}
		}
	}
	flip := g.m.Vec()
	g.m.VOp(Xor, g.size, flip, value, smallest)
	partition := g.m.Partitioner(g.size, smallest, func(d, a Vec) { g.m.VOp(Xor, g.size, d, a, flip) })
	return func(vs []Vec) { partition(vs, 0, write, 0) }
}

// extractOneByVectors rewrites every vector. After a quiet stretch, blocks are only read until
// one holds another key.
func (g *Gen) extractOneByVectors(start, read, write Reg) {
	m, bytes := g.m, g.m.Bytes()
	smallest, value := g.filled(g.size, ^Largest(g.size)), g.splat(g.size, "value")
	compress := g.compressor(value, smallest, write)
	coder, wide := m.(MaskRegisterMachine)
	vectors := min(unroll, MaskKeys/g.lanes())
	if wide { // each block's loads may have to wait for the addresses of the last one's stores
		vectors = min(2*unroll, 2*MaskKeys/g.lanes())
	}
	vs := g.vectors(vectors)
	before := g.Reg()
	quiet := g.Reg()
	load := func() {
		for i, v := range vs {
			m.VLoad(v, At(read, -(i+1)*bytes))
		}
		g.fetchBehind(read, len(vs)*bytes)
	}
	next := func() {
		g.Op(Sub, read, read, Imm(len(vs)*bytes))
		g.jumpIf(read, LE, start, "done")
	}
	if wide { // the blocks may leave some keys over
		defer g.extractOneAtFront(coder, g.load(At(start, 0)), value, read, write)
		g.Op(Add, start, start, Imm(len(vs)*bytes-1))
		g.jumpIf(read, LE, start, "done")
	}

	g.Mov(quiet, read) // no other key lies between read and here
	g.Loop("block")
	load()
	g.Label("compress")
	for i := range vs {
		m.VStore(At(read, -(i+1)*bytes), value)
	}
	g.Mov(before, write)
	compress(vs)
	next()
	g.Cmp(write, before)
	g.MovIf(NE, quiet, read)
	g.Op(Sub, before, quiet, read)
	g.jumpIf(before, LT, Imm(quietKeys*g.size), "block")

	g.Label("skip")
	load()
	g.jumpIfAnyDiffers(vs, value, smallest, "compress")
	next()
	g.Jump(Always, "skip")

	g.Label("done")
}

// extractOneAtFront takes what is left below read. The first vector was loaded beforehand, since it
// would by now have to wait for a store that overlaps it.
func (g *Gen) extractOneAtFront(m MaskRegisterMachine, first, value Vec, read, write Reg) {
	start := g.Arg("src")
	v := m.Vec()
	compress := m.Compressor(g.size, value)
	g.Op(Sub, read, read, start)
	g.Label("single")
	g.jumpIf(read, LT, Imm(m.Bytes()), "part")
	g.Op(Sub, read, read, Imm(m.Bytes()))
	m.VLoad(v, Elem(start, read, 1))
	m.VStore(Elem(start, read, 1), value)
	compress(v, write, 0)
	g.Jump(Always, "single")
	g.Label("part")
	g.Op(Shr, read, read, log2(g.size))
	g.Jump(EQ, "end")
	m.StoreFirst(g.size, At(start, 0), value, read)
	compress(first, write, read)
	g.Label("end")
}
