package arm64

import (
	"fmt"
	"slices"

	"github.com/bsort/bsort/asm/machine"
)

// Partitioner reorders eight lanes at once: a vector of 2-byte keys, or two of 4-byte
// ones. NEON has no mask instruction, so the masks of all such groups are gathered
// in the bytes of one general register. One multiplication then sums their counts,
// so that no store's address waits for the one before.
func (v *neon) Partitioner(size int, t machine.Vec, toKey machine.Map) machine.Partitioner {
	orders, group := v.Table(machine.PartitionShuffles(size)), size/2
	describe := v.describer(size, t, toKey)
	sizes := v.Reg()
	v.Mov(sizes, machine.Imm(0x0101010101010101*size))

	return func(vs []machine.Vec, left, right, valid machine.Reg) {
		masks := v.Reg()
		totals := v.Reg()
		high := v.Reg()
		r := v.Reg()
		first := v.Vec()
		second := v.Vec()
		defer v.Free(masks, totals, high, r)
		defer v.FreeVec(first, second)
		describe(masks, totals, vs, valid)
		v.Op(machine.Mul, totals, totals, sizes)
		both := fmt.Sprintf("(%s, %s)", fp(first), fp(second))
		for i := 0; i < len(vs); i += group {
			if group > 1 && i+1 < len(vs) && vs[i+1] != vs[i]+1 {
				panic("TBL needs adjacent registers")
			}
			extract := func(d, from machine.Reg) { v.ins("UBFX", fmt.Sprint("$", 8*i/group), gp(from), "$8", v.written(d)) }
			// at returns a cursor as the groups before this one have moved it.
			at := func(cursor machine.Reg, off int) machine.Mem {
				if i > 0 {
					v.Op(machine.Sub, r, cursor, high)
					cursor = r
				}
				return machine.At(cursor, off)
			}
			extract(r, masks)
			v.Lea(r, machine.Elem(orders, r, 8*size))
			if group == 1 {
				v.VLoad(first, machine.At(r, 0))
				v.ShuffleBytes(first, vs[i], first)
			} else {
				v.VLoadAll([]machine.Vec{first, second}, machine.At(r, 0))
				v.word("tbl 2", 1, first, vs[i], first)
				v.word("tbl 2", 1, second, vs[i], second)
			}
			switch {
			case group == 1:
				if left != 0 {
					v.VStore(at(left, 16*i), first)
				}
				v.VStore(at(right, -16), first)
			case len(vs) == 1: // its low lanes are all in first, its high ones in second
				v.VStore(at(left, 0), first)
				v.VStore(at(right, -16), second)
			default:
				if left != 0 {
					v.ins("FSTPQ", both, v.address(32, at(left, 16*i)))
				}
				v.ins("FSTPQ", both, v.address(32, at(right, -32)))
			}
			extract(high, totals)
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

// describer yields each group's mask and count. It narrows the comparisons of 16
// lanes into one vector, a byte for each, weights the bytes and sums them by eights.
func (v *neon) describer(size int, t machine.Vec, toKey machine.Map) func(masks, counts machine.Reg, vs []machine.Vec, valid machine.Reg) {
	weights := v.bitWeights()
	return func(masks, counts machine.Reg, vs []machine.Vec, valid machine.Reg) {
		above := make([]machine.Vec, (len(vs)+3)&^3)
		for i := range above {
			above[i] = v.Vec()
		}
		defer v.FreeVec(above...)
		for i, key := range vs {
			v.word("cmgt", size, above[i], toKey.Apply(above[i], key), t)
		}
		sum := above[0]
		if len(vs) == 1 { // its partner has no high lanes
			v.word("eor", 1, above[1], above[1], above[1])
		}
		if valid != 0 {
			inside, offsets := v.Splat(1, valid), v.constant(1, func(i int) int { return i })
			v.word("cmgt", 1, inside, inside, offsets)
			v.word("and", 1, sum, sum, inside)
			v.FreeVec(inside, offsets)
		}
		var weighted []machine.Vec
		for part := range slices.Chunk(above, size) {
			if size == 4 {
				v.word("uzp1", 2, part[0], part[0], part[1])
				v.word("uzp1", 2, part[2], part[2], part[3])
			}
			v.word("uzp1", 1, part[0], part[0], part[size/2])
			v.word("and", 1, part[0], part[0], weights)
			weighted = append(weighted, part[0])
		}
		for range 3 { // each halves the vectors, or what counts of the only one
			var sums []machine.Vec
			for pair := range slices.Chunk(weighted, 2) {
				v.word("addp", 1, pair[0], pair[0], pair[len(pair)-1])
				sums = append(sums, pair[0])
			}
			weighted = sums
		}
		v.FirstLane(masks, sum)
		v.word("cnt", 1, sum, sum)
		v.FirstLane(counts, sum)
	}
}
