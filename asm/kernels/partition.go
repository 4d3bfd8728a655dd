package kernels

import (
	"fmt"

	. "github.com/bsort/bsort/asm/machine"
)

const (
	partitionParams = "x []K, t K, steps int, state *[68]int"
	// unroll is the number of keys, or the least number of vectors, in a step.
	unroll = 4
	// minBlock is the least number of bytes in a step. With fewer, NEON waits for
	// one step's masks to choose the side of the step after next.
	minBlock = 128
	// prefetchBlocks is how far ahead of its reads a vector partition fetches.
	prefetchBlocks = 8
)

// Partition emits the split kernels.
func (g *Gen) Partition() {
	g.begin("Partition", "partition", "("+partitionParams+") int")
	if g.m == nil {
		g.scalarPartition()
		return
	}
	g.vectorPartition(nil, false)
	for _, name := range []string{"Elements", "Encoding"} {
		for i, class := range []string{"Integers", "Floats"} {
			if class == "Floats" && g.size < 4 {
				continue
			}
			g.begin(fmt.Sprintf("Partition%s[%d]", name, i), "partition"+name+class, "("+partitionParams+", "+codecParams+") int")
			g.vectorPartition(g.newCodec(class == "Floats").encodeTo, name == "Encoding")
		}
	}
}

// scalarPartition is Lomuto's scheme with a conditional move:
//
//	v := x[i]; x[i] = x[w]; x[w] = v; if v <= t { w++ }
//
// A step loads all its keys first, since no store reaches past x[i].
func (g *Gen) scalarPartition() {
	x := g.Arg("x")
	end := g.Arg("steps")
	t := g.Arg("t")
	i := g.Reg()
	w := g.Reg()
	state, n := g.Arg("state"), g.Len("x")
	g.Load(8, i, At(state, 0))
	g.Load(8, w, At(state, 8))
	g.Op(Add, end, end, i)
	g.limit(end, n)
	g.Free(state, n)

	advance, other := g.Counter(w), g.Reg()
	var vs []Reg
	for range unroll {
		vs = append(vs, g.Reg())
	}
	step := func(from int, vs []Reg) {
		for j, v := range vs {
			g.LoadSigned(g.size, v, g.key(x, i).Plus((from+j)*g.size))
		}
		for j, v := range vs {
			g.Load(g.size, other, g.key(x, w))
			g.Store(g.size, g.key(x, i).Plus((from+j)*g.size), other)
			g.Store(g.size, g.key(x, w), v)
			g.Cmp(v, t)
			advance(LE)
		}
	}
	g.batched("step", i, end, vs, step)
	g.Free(vs...)

	state, n = g.Arg("state"), g.Len("x")
	g.Store(8, At(state, 0), i)
	g.Store(8, At(state, 8), w)
	g.Mov(other, Imm(-1))
	g.Cmp(i, n)
	g.MovIf(LT, w, other)
	g.Return(w)
}

// vectorPartition works from both ends. Two blocks of keys are out of the slice
// at all times, one in registers and one in the state, and the room they leave
// lets each vector be stored whole at both write cursors. The next block is read
// from the side with less room before the current one is stored, so the choice,
// a conditional move, does not wait for the current block's masks.
//
// The state holds the four cursors, as offsets since a stack may move between
// calls, and then both blocks.
//
// If key is set, the slice holds elements, which become their keys if encode is.
func (g *Gen) vectorPartition(key Map, encode bool) {
	m, bytes := g.m, g.m.Bytes()
	block := max(unroll*bytes, minBlock)
	const held, paused = 4 * 8, 4*8 + 256

	compared := key
	if encode {
		compared = nil
	}
	partition := m.Partitioner(g.size, g.splat(g.size, "t"), compared)
	readL, readR, writeL, writeR := g.Reg(), g.Reg(), g.Reg(), g.Reg()
	cursors := []Reg{readL, readR, writeL, writeR}
	current, next := g.vectors(block/bytes), g.vectors(block/bytes)
	read := m.VLoadAll
	write := func(to Mem, vs []Vec) {
		for i, v := range vs {
			m.VStore(to.Plus(i*bytes), v)
		}
	}
	put := func(vs []Vec, valid Reg) {
		for _, v := range vs {
			if encode {
				key(v, v)
			}
		}
		partition(vs, writeL, writeR, valid)
	}

	x := g.Arg("x")
	state := g.Arg("state")
	a := g.Len("x")
	g.Load(8, readL, At(state, 0))
	g.jumpIf(readL, NE, Imm(0), "resume")

	// Take a block from each end, then single vectors until whole blocks remain.
	g.Mov(writeL, x)
	g.Lea(writeR, g.key(x, a))
	g.Lea(readL, At(writeL, block))
	g.Lea(readR, At(writeR, -block))
	read(current, At(writeL, 0))
	read(next, At(readR, 0))
	write(At(state, held), next)
	g.Op(Sub, a, readR, readL)
	g.Op(And, a, a, Imm(bytes-1))
	m.VLoad(next[0], At(readL, 0))
	g.Op(Add, readL, readL, a)
	put(next[:1], a)
	g.Label("single")
	g.Op(Sub, a, readR, readL)
	g.Op(And, a, a, Imm(block-1))
	g.jumpIf(a, EQ, Imm(0), "blocks")
	m.VLoad(next[0], At(readL, 0))
	g.Op(Add, readL, readL, Imm(bytes))
	put(next[:1], 0)
	g.Jump(Always, "single")

	g.Label("resume")
	for i, c := range cursors {
		g.Load(8, c, At(state, 8*i))
		g.Op(Add, c, c, x)
	}
	read(current, At(state, paused))
	g.Free(x, state)

	g.Label("blocks")
	todo := g.Arg("steps")
	from := g.Reg()
	b := g.Reg()
	g.Op(Shl, todo, todo, log2(g.size))
	g.Op(Sub, a, readR, readL)
	g.limit(todo, a)
	g.jumpIf(todo, LE, Imm(0), "stop")
	step := func(current, next []Vec) {
		// The room adds up to two blocks, so the left has less if it has under one.
		g.Lea(a, At(writeL, block))
		g.Cmp(readL, a)
		g.Lea(from, At(readR, -block))
		g.Lea(a, At(readL, block))
		g.Lea(b, At(readR, -prefetchBlocks*block))
		g.MovIf(GE, readR, from)
		g.MovIf(LT, from, readL)
		g.MovIf(LT, readL, a)
		g.Lea(a, At(a, prefetchBlocks*block))
		g.MovIf(LT, b, a)
		read(next, At(from, 0))
		for line := 0; line < block; line += 64 {
			g.Prefetch(At(b, line))
		}
		put(current, 0)
		g.Op(Sub, todo, todo, Imm(block))
	}
	g.Loop("block") // two steps, in which the registers change roles
	step(current, next)
	g.jumpIf(todo, LE, Imm(0), "odd")
	step(next, current)
	g.jumpIf(todo, GT, Imm(0), "block")
	g.Jump(Always, "stop")
	g.Label("odd")
	for i := range current {
		m.VMov(current[i], next[i])
	}
	g.Free(todo, from, b)

	g.Label("stop")
	x, state = g.Arg("x"), g.Arg("state")
	g.jumpIf(readL, EQ, readR, "drain")
	for i, c := range cursors {
		g.Op(Sub, c, c, x)
		g.Store(8, At(state, 8*i), c)
	}
	write(At(state, paused), current)
	g.Mov(a, Imm(-1))
	g.Return(a)

	// The gap is a whole number of vectors, so the two stores of a vector either
	// miss each other or coincide.
	g.Label("drain")
	read(next, At(state, held))
	put(current, 0)
	put(next, 0)
	g.Op(Sub, writeL, writeL, x)
	g.Op(Shr, writeL, writeL, log2(g.size))
	g.Return(writeL)
}
