package arm64

import (
	"fmt"
	"slices"

	"github.com/bsort/bsort/asm/machine"
)

// Partitioner makes up for the lack of a mask instruction by describing each
// vector in a byte of one general register: its mask of 4-byte lanes in the high
// four bits, and their count in the low four. One multiplication then sums the
// counts, so that no store's address waits for the one before.
func (v *neon) Partitioner(size int, t, flip machine.Vec) machine.Partitioner {
	order := machine.PartitionOrders(4)
	orders := v.Table(machine.Lanes(1, 4*len(order), func(i int) int { return 4*order[i/4] + i%4 }))
	describe := v.describer(size, t, flip)
	const ones = 0x0101010101010101
	fours, nibble := v.Reg(), v.Reg()
	v.Mov(fours, machine.Imm(4*ones))
	v.Mov(nibble, machine.Imm(0xf0))

	return func(vs []machine.Vec, left, right, valid machine.Reg) {
		masks, totals, high, r, index := v.Reg(), v.Reg(), v.Reg(), v.Reg(), v.Vec()
		defer v.Free(masks, totals, high, r)
		defer v.FreeVec(index)
		describe(masks, vs, valid)
		v.Op(machine.And, totals, masks, machine.Imm(15*ones))
		v.Op(machine.Mul, totals, totals, fours)
		for i, x := range vs {
			store := func(cursor machine.Reg, off int) {
				if i > 0 {
					v.Op(machine.Sub, r, cursor, high)
					cursor = r
				}
				v.VStore(machine.At(cursor, off), x)
			}
			v.ins("AND", fmt.Sprint(gp(masks), ">>", 8*i), gp(nibble), v.written(r))
			v.word("ldr", 16, index, field(orders), field(r))
			v.ShuffleBytes(x, x, index)
			if left != 0 {
				store(left, 16*i)
			}
			store(right, -16)
			v.ins("UBFX", fmt.Sprint("$", 8*i), gp(totals), "$8", v.written(high)) // the high bytes so far
		}
		v.Op(machine.Sub, right, right, high)
		if left == 0 {
			return
		}
		if valid != 0 {
			v.Op(machine.Add, left, left, valid)
		} else {
			v.Op(machine.Add, left, left, machine.Imm(16*len(vs)))
		}
		v.Op(machine.Sub, left, left, high)
	}
}

// describer narrows the comparisons of each four vectors into one, a byte for
// each 4-byte lane, then weights the bytes and sums them by fours.
func (v *neon) describer(size int, t, flip machine.Vec) func(d machine.Reg, vs []machine.Vec, valid machine.Reg) {
	weights := v.constant(1, func(i int) int { return 16<<(i%4) | 1 })
	return func(d machine.Reg, vs []machine.Vec, valid machine.Reg) {
		above := make([]machine.Vec, (len(vs)+3)&^3)
		for i := range above {
			above[i] = v.Vec()
		}
		defer v.FreeVec(above...)
		for i, key := range vs {
			if flip != 0 {
				v.word("eor", 1, above[i], key, flip)
				key = above[i]
			}
			v.word("cmgt", size, above[i], key, t)
		}
		sum := above[0]
		if valid != 0 {
			inside, offsets := v.Splat(1, valid), v.constant(1, func(i int) int { return i })
			v.word("cmgt", 1, inside, inside, offsets)
			v.word("and", 1, sum, sum, inside)
			v.FreeVec(inside, offsets)
		}
		for four := range slices.Chunk(above, 4) {
			v.word("uzp1", 2, four[0], four[0], four[1])
			v.word("uzp1", 2, four[2], four[2], four[3])
			v.word("uzp1", 1, four[0], four[0], four[2])
			v.word("and", 1, four[0], four[0], weights)
		}
		v.word("addp", 1, sum, sum, above[len(above)-4])
		v.word("addp", 1, sum, sum, sum)
		v.FirstLane(d, sum)
	}
}
