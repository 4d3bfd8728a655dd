package kernels

import (
	"fmt"
	"slices"

	. "github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// The kernel lays out its room as follows. kernel.ColumnRoom allows for all of it.
const (
	// A table has, for each column, the address to which its keys go.
	tableAt = 0
	// Two spare columns take the column in which the slice ends, and those that hold only padding.
	// A vector's room is free before the first.
	spareAt     = tableAt + 32*8 + 64
	spareColumn = network.MaxBlocks * network.MaxBlockRows * 8
	rowsAt      = spareAt + 2*spareColumn
)

// A columnSorter emits the network over columns that package network describes.
// All lengths in its registers are in bytes.
type columnSorter struct {
	*Gen
	net          network.Columns
	bytes, group int // the lengths of a row and of a group
	first, end   Reg // the addresses between which the rows lie
	// stride holds the odd multiples of a distance between rows, and an address scales one of them.
	stride [network.MaxBlocks]Reg
}

// Columns emits the sort of a range that is too long for one network.
func (g *Gen) Columns() {
	m := g.m
	g.fact("MaxColumns", network.MaxBlocks*network.MaxBlockRows*g.lanes())
	g.begin("Columns", "sortColumns", "(x []K, room []byte, flip K)")
	s := columnSorter{
		Gen: g, net: network.NewColumns(m.Bytes(), g.size, m.Exchanges()),
		bytes: m.Bytes(), group: network.GroupRows * m.Bytes(),
	}
	s.chooseRows()
	s.sortGroups()
	s.merge()
	s.storeColumns()
	g.Return()

	if m, ok := m.(blockMerger); ok {
		g.mergeTwoBlocks(m)
	}
}

// length returns a new register with the length of the slice.
func (s *columnSorter) length() Reg {
	n := s.Len("x")
	s.Op(Shl, n, n, log2(s.size))
	return n
}

// raise sets a to b if it is less.
func (s *columnSorter) raise(a Reg, b int) {
	least := s.constant(b)
	defer s.Free(least)
	s.Cmp(a, least)
	s.MovIf(LT, a, least)
}

// chooseRows rounds the length up to whole blocks, of the least size that leaves at most network.MaxBlocks.
func (s *columnSorter) chooseRows() {
	s.first = s.Arg("room")
	s.Op(Add, s.first, s.first, Imm(rowsAt))
	s.end = s.length()
	s.raise(s.end, network.MinBlocks*s.group)
	mask, larger := s.constant(s.group-1), s.Reg()
	defer s.Free(mask, larger)
	for block := s.group; block < network.MaxBlockRows*s.bytes; block *= 2 {
		s.Mov(larger, Imm(2*block-1))
		s.Cmp(s.end, Imm(network.MaxBlocks*block))
		s.MovIf(GT, mask, larger)
	}
	s.Op(Sub, s.end, s.end, Imm(1))
	s.Op(Or, s.end, s.end, mask)
	s.Lea(s.end, Elem(s.first, s.end, 1).Plus(1))
}

// pass emits steps on rows in memory, each of which lies at its home before and after.
// input and output, unless they are nil, read and write the rows instead. output consumes its vector.
func (s *columnSorter) pass(steps []network.Step, home func(row int) Mem, input func(row int) Vec, output func(row int, v Vec)) {
	rows := newRowFile(s.m)
	rows.home = home
	if s.m.HasMinMax(s.size) {
		rows.reserve = 1
	}
	rows.input = input
	if input == nil {
		rows.input = func(row int) Vec { return s.load(home(row)) }
	}
	rows.run(s.Gen, steps, false, func(row int) {
		if output == nil {
			s.m.VStore(home(row), rows.get(row))
		} else {
			output(row, rows.get(row))
		}
		rows.drop(row)
	})
}

// eachPart emits a loop over the rows up to an address, in parts of the given length.
// It passes body the addresses of the rows of a part.
func (s *columnSorter) eachPart(label string, end Reg, length int, body func(at Reg, home func(row int) Mem)) {
	at := s.Reg()
	defer s.Free(at)
	s.Mov(at, s.first)
	s.Loop(label)
	body(at, func(row int) Mem { return At(at, row*s.bytes) })
	s.Op(Add, at, at, Imm(length))
	s.jumpIf(at, LT, end, label)
}

// sortGroups reads the slice into the rows as keys, and sorts the columns of each group.
func (s *columnSorter) sortGroups() {
	c := s.newCodec(false)
	x, tail := s.Arg("x"), s.length()
	defer s.m.FreeVec(c.flip)
	defer s.Free(x, tail)
	s.Op(Sub, tail, tail, Imm(1))
	s.Op(And, tail, tail, Imm(-s.group))
	s.padTail(c, x, tail)
	s.Op(Add, tail, tail, s.first)
	s.eachPart("group", s.end, s.group, func(at Reg, home func(int) Mem) {
		s.Cmp(at, tail)
		s.MovIf(GE, x, at)
		s.pass(slices.Concat(network.SortGroup()...), home, func(row int) Vec {
			v := s.load(At(x, row*s.bytes))
			c.encode(v)
			return v
		}, nil)
		s.Op(Add, x, x, Imm(s.group))
	})
}

// padTail copies the elements from an offset on into the rows, and fills up with the last element of the order.
// A row that would pass the end of the slice is read from its last whole vector, so no branch depends on where that is.
func (s *columnSorter) padTail(c codec, x, tail Reg) {
	m := s.m
	last, ramp := s.length(), s.Table(m.Ramp(s.size))
	offset, from, to := s.Reg(), s.Reg(), s.Reg()
	noKeys := s.constant(-s.bytes)
	defer s.Free(last, ramp, offset, from, to, noKeys)
	s.Op(Sub, last, last, Imm(s.bytes))
	s.Mov(offset, tail)
	s.Op(Add, to, s.first, tail)
	s.Loop("pad")
	s.Mov(from, offset)
	s.limit(from, last)
	v := s.load(Elem(x, from, 1))
	defer m.FreeVec(v)
	s.Op(Sub, from, from, offset)
	s.Cmp(from, noKeys)
	s.MovIf(LT, from, noKeys)
	c.encode(v)
	m.PadLanes(v, Elem(ramp, from, 1).Plus(RampBytes), s.size)
	c.decode(v)
	m.VStore(At(to, 0), v)
	s.Op(Add, offset, offset, Imm(s.bytes))
	s.Op(Add, to, to, Imm(s.bytes))
	s.jumpIf(to, LT, s.end, "pad")
}

// setStride fills in the multiples of stride[1].
func (s *columnSorter) setStride() {
	for i := 3; i < len(s.stride); i += 2 {
		s.Lea(s.stride[i], Elem(s.stride[i-2], s.stride[1], 2))
	}
}

// strided returns the address that lies i strides past base.
func (s *columnSorter) strided(base Reg, i int) Mem {
	if i == 0 {
		return At(base, 0)
	}
	scale := i & -i
	return Elem(base, s.stride[i/scale], scale)
}

// choose emits body for each value of r from lo to hi, and a binary search that leads to it. The body must not fall through.
func (s *columnSorter) choose(label string, r Reg, lo, hi int, body func(value int)) {
	if lo == hi {
		body(lo)
		return
	}
	middle := (lo + hi) / 2
	above := fmt.Sprint(label, "Above", middle)
	s.jumpIf(r, GT, Imm(middle), above)
	s.choose(label, r, lo, middle, body)
	s.Label(above)
	s.choose(label, r, middle+1, hi, body)
}

// merge emits all merges, but for the last stages of the last one.
//
// Each merge doubles the length of the runs, and starts with a pass that takes one row from each of up to network.MaxBlocks blocks.
// That leaves each block bitonic. The passes that then sort the blocks are the same code for every merge.
func (s *columnSorter) merge() {
	for i := 1; i < len(s.stride); i += 2 {
		s.stride[i] = s.Reg()
		defer s.Free(s.stride[i])
	}
	run := s.constant(s.group) // the length of a sorted run within a column
	level := s.constant(0)     // the number of merges of columns that have begun
	blocks := s.Reg()          // the number of blocks in the last merge within columns
	merged := s.Reg()          // the address up to which a merge has moved keys
	defer s.Free(run, level, blocks, merged)

	s.Label("withinColumns")
	s.mergeWithinColumns(run, blocks, merged)
	s.Op(Add, run, run, run)

	s.Label("blocks")
	if s.m.Spare() >= 2*network.GroupRows { // A block of two groups then takes one pass.
		s.jumpIf(level, EQ, Imm(len(s.net.Lanes)), "apart")
		s.jumpIf(s.stride[1], NE, Imm(2*s.group), "apart")
		s.sortBitonic(2*network.GroupRows, merged)
		s.Jump(Always, "sorted")
		s.Label("apart")
	}
	s.sortGroupsApart(merged)
	s.jumpIf(level, EQ, Imm(len(s.net.Lanes)), "merged")
	s.sortBitonic(network.GroupRows, merged)
	s.Label("sorted")
	s.Lea(merged, Elem(s.first, run, 1))
	s.jumpIf(merged, LT, s.end, "withinColumns")

	s.Mov(merged, s.end)
	s.Op(Add, level, level, Imm(1))
	s.mergeColumns(level, blocks)
	s.Label("merged")
}

// mergeWithinColumns emits the first pass of the merge of each pair of runs, and sets the stride to the length of a block.
// A last run that has no partner is left as it is.
func (s *columnSorter) mergeWithinColumns(run, blocks, start Reg) {
	a, b := s.Reg(), s.Reg()
	defer s.Free(a, b)
	s.Op(Shr, s.stride[1], run, log2(network.MaxBlocks/2))
	s.raise(s.stride[1], s.group)
	s.setStride()
	s.Mov(start, s.first)

	s.Label("runs")
	s.Lea(blocks, Elem(start, run, 2))
	s.limit(blocks, s.end)
	s.Op(Sub, blocks, blocks, start)
	s.TrailingZeros(a, s.stride[1])
	s.Op(Shr, blocks, blocks, a)
	s.Mov(a, start)
	s.Lea(b, Elem(start, s.stride[1], 1).Plus(-s.bytes))
	s.choose("runs", blocks, 2, network.MaxBlocks, func(n int) {
		s.mirrored(fmt.Sprint("runs", n), network.MergeRuns(n), a, b, func(row int) Mem {
			if row < network.FirstRun(n) {
				return s.strided(a, row)
			}
			return s.strided(b, row)
		})
		s.jumpIf(b, GE, start, fmt.Sprint("runs", n))
		s.Jump(Always, "nextRuns")
	})
	s.Label("nextRuns")
	s.Lea(start, Elem(start, run, 2))
	s.Lea(a, Elem(start, run, 1))
	s.jumpIf(a, LT, s.end, "runs")
	s.limit(start, s.end)
}

// mirrored starts a loop that takes a pass, and then moves a up and b down by a row.
func (s *columnSorter) mirrored(label string, steps []network.Step, a, b Reg, home func(row int) Mem) {
	s.Label(label)
	s.pass(steps, home, nil, nil)
	s.Op(Add, a, a, Imm(s.bytes))
	s.Op(Sub, b, b, Imm(s.bytes))
}

// mergeColumns emits the first pass of a merge of columns, whose level counts from 1. It ends with a jump to the label "blocks".
func (s *columnSorter) mergeColumns(level, blocks Reg) {
	a, b := s.Reg(), s.Reg()
	defer s.Free(a, b)
	s.Mov(a, s.first)
	s.Lea(b, Elem(a, s.stride[1], 1).Plus(-s.bytes))
	s.choose("blocks", blocks, network.MinBlocks, network.MaxBlocks, func(n int) {
		s.choose(fmt.Sprint("blocks", n, "Level"), level, 1, len(s.net.Lanes), func(l int) {
			label := fmt.Sprint("lanes", n, "Level", l)
			s.mirrored(label, s.net.MergeLanes(l-1, n), a, b, func(row int) Mem {
				if row < n {
					return s.strided(a, row)
				}
				return s.strided(b, row-n)
			})
			s.jumpIf(a, LT, b, label)
			s.Jump(Always, "blocks")
		})
	})
}

// sortBitonic sorts the bitonic columns of each part of n rows, up to an address.
func (s *columnSorter) sortBitonic(n int, end Reg) {
	s.eachPart(fmt.Sprint("bitonic", n), end, n*s.bytes, func(_ Reg, home func(int) Mem) {
		s.pass(network.SortBitonic(0, n), home, nil, nil)
	})
}

// sortGroupsApart takes the stages of a bitonic block that compare different groups, for the blocks up to an address.
func (s *columnSorter) sortGroupsApart(end Reg) {
	const rowsInPass = 8
	stop := s.Reg()
	defer s.Free(stop)
	for groups := 2; groups*network.GroupRows <= network.MaxBlockRows; groups *= 2 {
		label := fmt.Sprint("apart", groups)
		var steps []network.Step
		for row := 0; row < rowsInPass; row += groups {
			steps = append(steps, network.SortBitonic(row, groups)...)
		}
		s.jumpIf(s.stride[1], NE, Imm(groups*s.group), label+"Done")
		s.eachPart(label, end, (groups-1)*s.group, func(at Reg, _ func(int) Mem) {
			s.Lea(stop, At(at, s.group))
			s.Label(label + "Rows")
			s.pass(steps, func(row int) Mem { return At(at, row%groups*s.group+row/groups*s.bytes) }, nil, nil)
			s.Op(Add, at, at, Imm(rowsInPass/groups*s.bytes))
			s.jumpIf(at, LT, stop, label+"Rows")
		})
		s.Label(label + "Done")
	}
}

// storeColumns emits the last pass, which writes each column to its place in the slice as elements.
// The column in which the slice ends goes to a spare one, from which its part of the slice is then copied.
func (s *columnSorter) storeColumns() {
	m := s.m
	room, column := s.Arg("room"), s.Reg()
	s.Op(Sub, column, s.end, s.first)
	s.Op(Shr, column, column, log2(s.lanes()))
	tail, end := s.Arg("x"), s.length()
	s.Op(Add, end, end, tail)
	s.fillTable(room, column, tail, end)

	c := s.newCodec(false)
	offset, to := s.constant(0), s.Reg()
	s.eachPart("store", s.end, s.group, func(_ Reg, home func(int) Mem) {
		s.pass(s.net.Last, home, nil, func(row int, v Vec) {
			c.decode(v)
			segments := s.net.Segments[row]
			for i, segment := range segments {
				s.Load(8, to, At(room, tableAt+8*segment.Column))
				at := Elem(to, offset, 1).Plus(segment.Row * s.size)
				if len(segments) == 1 {
					m.VStore(at, v)
				} else {
					m.(MaskRegisterMachine).StoreHalf(at, v, i)
				}
			}
		})
		s.Op(Add, offset, offset, Imm(network.GroupRows*s.size))
	})

	// The copy runs down from the end in whole vectors, so the last may reach below the spare column.
	// The vector that precedes the tail in the slice is put there first.
	v := s.load(At(tail, -s.bytes))
	m.VStore(At(room, spareAt-s.bytes), v)
	s.Op(Sub, offset, end, tail)
	s.Label("tail")
	m.VLoad(v, Elem(room, offset, 1).Plus(spareAt-s.bytes))
	m.VStore(Elem(tail, offset, 1).Plus(-s.bytes), v)
	s.Op(Sub, offset, offset, Imm(s.bytes))
	s.jumpIf(offset, GT, Imm(0), "tail")
}

// fillTable stores the address of each column, given their length and the end of the slice.
// It advances tail, from the start of the slice, past the columns that fit.
func (s *columnSorter) fillTable(room, column, tail, end Reg) {
	spare, unused := s.Reg(), s.Reg()
	next, to := s.Reg(), s.Reg()
	i, n := s.constant(0), s.constant(s.lanes())
	defer s.Free(spare, unused, next, to, i, n)
	s.Lea(spare, At(room, spareAt))
	s.Lea(unused, At(room, spareAt+spareColumn))
	s.Label("table")
	s.Mov(to, tail)
	s.Lea(next, Elem(tail, column, 1))
	s.Cmp(next, end)
	s.MovIf(GT, to, spare)
	s.MovIf(GT, spare, unused)
	s.MovIf(LE, tail, next)
	s.Store(8, Elem(room, i, 8).Plus(tableAt), to)
	s.Op(Add, i, i, Imm(1))
	s.jumpIf(i, LT, n, "table")
}
