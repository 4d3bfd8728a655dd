package kernels

import (
	"fmt"
	"slices"

	. "github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// minNetwork is the fewest keys that are worth a network.
const minNetwork = 8

// MaxRows returns the rows in the largest network: 32, or 1 KiB of keys if that
// is fewer. Spills and code size grow fast beyond that.
func MaxRows(m Machine) int { return min(32, 1024/m.Bytes()) }

// Networks emits a sorting network for each power of two of rows. With wide rows, the
// passes that encode and decode floats would add a fifth, so those have their own.
func (g *Gen) Networks() {
	maxRows := MaxRows(g.m)
	g.fact("MaxNetwork", maxRows*g.lanes())
	if m, ok := g.m.(MaskRegisterMachine); ok {
		g.tinyMasked(m)
	} else if m, ok := g.m.(PartLoadMachine); ok {
		g.tinyInParts(m)
	}
	for rows := max(2, minNetwork/g.lanes()); rows <= maxRows; rows *= 2 {
		keys := rows * g.lanes()
		g.begin(fmt.Sprintf("Networks[%d]", log2(keys)), fmt.Sprint("sort", keys), "(dst, src []K, flip K)")
		g.network(rows, g.newCodec(false))
		if g.m.Bytes() >= 64 && g.size >= 4 && keys > MaskKeys { // Tiny takes fewer
			g.begin(fmt.Sprintf("FloatNetworks[%d]", log2(keys)), fmt.Sprint("sortFloats", keys), "(dst, src []K, "+codecParams+")")
			g.network(rows, g.newCodec(true))
		}
	}
}

const (
	// From minFloat rows, comparing as floats saves more than its test costs.
	minFloat = 8
	// Keys are compared as floats if a bias brings them all between these two, as positive normal
	// numbers. Subnormal ones could be flushed to zero.
	leastNormal, infinity = 1 << 52, 0x7ff << 52
)

// A sorter emits the bodies of one network.
type sorter struct {
	codec
	net  network.Network
	rows *rowFile
	// last is the offset of the last whole vector, and ramp the table's origin.
	dst, src, last, ramp Reg
	bias                 Mem // what makes keys floats
}

// network sorts elements that fill at least half of n rows, by their keys under a codec.
func (g *Gen) network(n int, c codec) {
	m, bytes := g.m, g.m.Bytes()
	s := sorter{
		codec: c, net: network.New(n, bytes, g.size, m.Exchanges()), rows: newRowFile(m),
		dst: g.Arg("dst"), src: g.Arg("src"), last: g.Len("src"), ramp: g.Table(m.Ramp(g.size)),
	}
	g.Op(Shl, s.last, s.last, log2(g.size))
	g.Op(Sub, s.last, s.last, Imm(bytes))
	g.Op(Add, s.ramp, s.ramp, Imm(RampBytes))
	floats := g.comparesFloats() && n >= minFloat
	if floats || n > m.Spare()-temporaries {
		s.rows.alignFrame()
	}
	if floats {
		s.bias = s.rows.newSlot()
	}
	step := n / bodiesOf(m, n) / 2
	for used := n; used > n/2; used -= step {
		fewer := fmt.Sprint("within", used-step)
		if used-step > n/2 {
			g.jumpIf(s.last, LE, Imm((used-step-1)*bytes), fewer)
		}
		s.bodies(used-step, used)
		if used-step > n/2 {
			g.Label(fewer)
		}
	}
}

// bodiesOf returns how many bodies a network of n rows has, each of which is trimmed for another number of used rows.
// In a short network, a further body would save less than its branch costs.
// On the narrowest rows, more than two bodies were not timed.
func bodiesOf(m Machine, n int) int {
	switch {
	case n < 16:
		return 1
	case m.Bytes() < 32:
		return 2
	}
	return 4
}

// bodies sorts keys that fill at least "whole" rows and at most "used" rows.
func (s *sorter) bodies(whole, used int) {
	if s.bias != (Mem{}) {
		far := fmt.Sprint("far", used)
		s.chooseBias(whole, used, far)
		s.body(whole, used, true)
		s.Label(far)
	}
	s.body(whole, used, false)
}

// rowOffset returns a new register with the offset of a row that may pass the end of the slice.
// Such a row is read from, and stored to, the last whole vector instead.
func (s *sorter) rowOffset(row int) Reg {
	off := s.constant(row * s.m.Bytes())
	s.limit(off, s.last)
	return off
}

// overlap takes the result of rowOffset, and returns the address of the ramp that marks the keys which an earlier row holds.
func (s *sorter) overlap(row int, offset Reg) Mem {
	s.Op(Add, offset, offset, s.ramp)
	return At(offset, -row*s.m.Bytes())
}

// chooseBias sets the bias, or jumps to the label far if the keys lie too far apart.
// It looks only at the upper halves of the keys, whose minimum and maximum take one instruction each.
func (s *sorter) chooseBias(whole, used int, far string) {
	m, half := s.m, s.size/2
	least, greatest := m.Vec(), m.Vec()
	for row := range used {
		v := m.Vec()
		if row < whole {
			m.VLoad(v, At(s.src, row*m.Bytes()))
		} else {
			offset := s.rowOffset(row)
			m.VLoad(v, Elem(s.src, offset, 1))
			s.Free(offset)
		}
		s.encode(v)
		if row == 0 {
			m.VMov(least, v)
			m.VMov(greatest, v)
		} else {
			m.VOp(Min, half, least, least, v)
			m.VOp(Max, half, greatest, greatest, v)
		}
		m.FreeVec(v)
	}
	s.foldLanes(Min, half, s.size, least)
	s.foldLanes(Max, half, s.size, greatest)
	// The lower halves of the two mean nothing, so each may be off by a unit of the upper.
	unit, span := 1<<(8*half), s.Reg()
	bias := s.filled(s.size, leastNormal+unit)
	m.VOp(Sub, s.size, bias, bias, least)
	m.VStore(s.bias, bias)
	m.VOp(Sub, half, greatest, greatest, least)
	m.FirstLane(span, greatest)
	s.Op(Shr, span, span, Imm(8*half))
	s.jumpIf(span, GT, Imm((infinity-leastNormal)/unit-2), far)
	s.Free(span)
	m.FreeVec(least, greatest, bias)
}

func (s *sorter) body(whole, used int, float bool) {
	m, rows := s.m, s.rows
	rows.input = func(row int) Vec { return s.input(row, whole, used, float) }
	steps, output := s.net.Trim(used, network.Model{Lanes: s.lanes(), Size: s.size})
	rows.run(s.Gen, steps, float, func(int) {})

	// A row that passes the end is shifted up, and the earlier rows then overwrite
	// the lanes that do not belong.
	for i, row := range slices.Backward(output) {
		v := rows.get(row)
		if float {
			s.apply(Sub, v, s.load(s.bias))
		}
		s.decode(v)
		if i < whole {
			m.VStore(At(s.dst, i*m.Bytes()), v)
		} else {
			offset, to := s.rowOffset(i), s.Reg()
			s.Lea(to, Elem(s.dst, offset, 1))
			m.RaiseLanes(v, s.overlap(i, offset), s.size)
			m.VStore(At(to, 0), v)
			s.Free(offset, to)
		}
		rows.drop(row)
	}
	for row := range s.net.Output {
		rows.drop(row)
	}
	s.Return()
}

// networkStep emits a step on the vectors that hold its rows, and returns the vectors that hold
// them afterwards.
func (g *Gen) networkStep(step network.Step, float bool, a, b Vec) (Vec, Vec) {
	switch step.Kind {
	case network.XorLanes:
		g.m.XorLanes(a, a, step.Mask)
		return a, b
	case network.Shuffle:
		return g.m.Exchange(step.Cycle, a, b)
	}
	return g.order(float, a, b)
}

// input returns a new vector with a row, in which the largest key stands for those
// that are past the end or that an earlier row holds.
func (s *sorter) input(row, whole, used int, float bool) Vec {
	if row >= used && float {
		return s.filled(s.size, infinity)
	} else if row >= used {
		return s.filled(s.size, Largest(s.size))
	}
	at := At(s.src, row*s.m.Bytes())
	if row >= whole {
		at = Elem(s.src, s.rowOffset(row), 1)
		defer s.Free(at.Index)
	}
	v := s.load(at)
	s.encode(v)
	if float {
		s.apply(Add, v, s.load(s.bias))
	}
	if row >= whole {
		if float { // the largest integer is a NaN, so pad higher up and come down
			s.apply(Add, v, s.filled(s.size, Largest(s.size)-infinity))
			defer func() { s.apply(Sub, v, s.filled(s.size, Largest(s.size)-infinity)) }()
		}
		s.m.PadLanes(v, s.overlap(row, at.Index), s.size)
	}
	return v
}

// apply consumes an operand and applies it to v.
func (s *sorter) apply(op Op, v, operand Vec) {
	s.m.VOp(op, s.size, v, v, operand)
	s.m.FreeVec(operand)
}
