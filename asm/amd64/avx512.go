package amd64

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/reg"

	"github.com/bsort/bsort/asm/machine"
)

type avx512 struct{ vector }

// AVX512 returns the instruction set of the avx512 tier.
func (f *File) AVX512() machine.Machine {
	extensions := slices.Concat(avx2Extensions, []string{"AVX512F", "AVX512BW", "AVX512DQ", "AVX512VL", "AVX512VBMI", "AVX512VBMI2", "AVX512BITALG", "GFNI"})
	return &avx512{vector: vector{scalar: scalar{File: f, name: "AVX512", extensions: extensions, vectors: 32}, bytes: 64}}
}

func (v *avx512) HasMinMax(int) bool { return true }

func (v *avx512) Splat(size int, a machine.Reg) machine.Vec {
	d := v.Vec()
	v.ins("VPBROADCAST"+lane(size), sized(a, max(size, 4)), v.full(d))
	return d
}

// compare sets K1 where a > b.
func (v *avx512) compare(size int, a, b machine.Vec) {
	v.ins("VPCMPGT"+lane(size), v.full(b), v.full(a), reg.K1)
}

func (v *avx512) Equal(size int, d, a machine.Vec, m machine.Mem) {
	v.ins("VPCMPEQ"+lane(size), mem(m), v.full(a), reg.K1)
	v.ins("VPMOVM2"+lane(size), reg.K1, v.full(d))
}

func (v *avx512) Greater(size int, d machine.Reg, a, b machine.Vec) int {
	v.compare(size, a, b)
	v.ins("KMOVQ", reg.K1, gp(d))
	return 1
}

func (v *avx512) StoreGreater(m machine.Mem, a, b machine.Vec) {
	v.compare(2, a, b)
	v.ins("KMOVD", reg.K1, mem(m))
}

func (v *avx512) Exchanges() []machine.Exchange {
	return slices.Concat(inLaneExchanges, []machine.Exchange{{Cycle: []int{32}, Cost: 3}, {Cycle: []int{32, 16}, Cost: 3}})
}

// gather returns a new vector whose i'th lane is lane f(i) of a followed by b.
func (v *avx512) gather(size int, a, b machine.Vec, f func(i int) int) machine.Vec {
	d := v.Vec()
	v.move(v.constant(size, f), v.full(d))
	v.op3("VPERMI2"+lane(size), d, a, b)
	return d
}

func (v *avx512) Join(d, a, b machine.Vec) {
	t := v.gather(4, a, b, func(i int) int { return 2 * i })
	v.VMov(d, t)
	v.FreeVec(t)
}

func (v *avx512) StoreHalves(m machine.Mem, a machine.Vec) {
	v.ins("VPMOVDW", v.full(a), view(a, reg.S256))
	v.move(view(a, reg.S256), mem(m))
}

func (v *avx512) PadLanes(d machine.Vec, ramp machine.Mem, size int) {
	t := v.Vec()
	defer v.FreeVec(t)
	v.VLoad(t, ramp)
	v.ins("VPMOV"+lane(min(size, 4))+"2M", v.full(t), reg.K1)
	v.ins(fmt.Sprint("VMOVDQU", 8*min(size, 4)), v.largest(size), reg.K1, v.full(d))
}

func (v *avx512) Streams() int                                { return 1 }
func (v *avx512) LoadStreams(d machine.Vec, m []machine.Mem)  { v.VLoad(d, m[0]) }
func (v *avx512) StoreStreams(m []machine.Mem, a machine.Vec) { v.VStore(m[0], a) }

func (v *avx512) Unzip(size int, a, b machine.Vec) (even, odd machine.Vec) {
	defer v.FreeVec(a, b)
	return v.gather(size, a, b, func(i int) int { return 2 * i }),
		v.gather(size, a, b, func(i int) int { return 2*i + 1 })
}

func (v *avx512) Zip(size int, even, odd machine.Vec) (a, b machine.Vec) {
	defer v.FreeVec(even, odd)
	return v.gather(size, even, odd, v.zipped(size, 0)), v.gather(size, even, odd, v.zipped(size, 1))
}

// zipped returns the source of each lane in one half of two interleaved vectors.
func (v *avx512) zipped(size, half int) func(i int) int {
	lanes := v.bytes / size
	return func(i int) int { return i%2*lanes + (i+half*lanes)/2 }
}

func (v *avx512) Permute(size int, d, a, index machine.Vec) { v.op3("VPERM"+lane(size), d, index, a) }

func (v *avx512) Zipper(size int) func(even, odd machine.Vec) (a, b machine.Vec) {
	low, high := machine.Const(v, size, v.zipped(size, 0)), machine.Const(v, size, v.zipped(size, 1))
	return func(even, odd machine.Vec) (a, b machine.Vec) {
		defer v.FreeVec(odd)
		a = v.Vec()
		v.VMov(a, even)
		v.op3("VPERMT2"+lane(size), a, low, odd)
		v.op3("VPERMT2"+lane(size), even, high, odd)
		return a, even
	}
}

func (v *avx512) Slide(size int, d, a, prev machine.Vec) {
	if size >= 4 {
		v.shuffle("VALIGN"+lane(size), v.bytes/size-1, d, a, prev)
		return
	}
	t := v.gather(size, prev, a, func(i int) int { return v.bytes/size - 1 + i })
	v.VMov(d, t)
	v.FreeVec(t)
}

// Partitioner looks up the permutation of eight lanes. More would need too
// large a table, so they are compressed: the high lanes first, which are then
// turned to the far end, and the low ones over them. Both compressions merge
// into a register, as zeroing and memory forms are slow on Zen 4.
func (v *avx512) Partitioner(size int, t machine.Vec, toKey machine.Map) machine.Partitioner {
	var reorder func(x machine.Vec, mask, valid machine.Reg)
	width := lane(max(8/size, 2)) // of a mask
	if size == 8 {
		orders := v.Table(machine.PartitionShuffles(1))
		index := v.Vec()
		reorder = func(x machine.Vec, mask, _ machine.Reg) {
			v.ins("VPMOVZXBQ", mem(machine.Elem(orders, mask, 8)), v.full(index))
			v.op3("VPERMQ", x, index, x)
		}
	} else {
		last := v.bytes/size - 1
		reverse, out := machine.Const(v, size, func(i int) int { return last - i }), v.Vec()
		reorder = func(x machine.Vec, _, valid machine.Reg) {
			v.ins("KNOT"+width, reg.K1, reg.K2)
			v.VMov(out, x)
			if valid != 0 && size == 2 {
				// Bochs, in which the tests run, skips a VPCOMPRESSW of all lanes
				// (bochs-emu/Bochs#850). Turned twice, they are in order even so.
				v.op3("VPERMW", out, reverse, out)
			}
			v.ins("VPCOMPRESS"+lane(size), v.full(x), reg.K1, v.full(out))
			v.op3("VPERM"+lane(size), out, reverse, out)
			v.ins("VPCOMPRESS"+lane(size), v.full(x), reg.K2, v.full(out))
			v.VMov(x, out)
		}
	}
	return v.partitioner(toKey, size, func(x, key machine.Vec, mask, valid machine.Reg) {
		v.compare(size, key, t)
		v.ins("KMOV"+width, reg.K1, sized(mask, 4))
		if valid != 0 {
			v.keepValid(mask, valid, size)
			v.ins("KMOV"+width, sized(mask, 4), reg.K1)
		}
		reorder(x, mask, valid)
	})
}
