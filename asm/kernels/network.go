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
	for rows := max(2, minNetwork/g.lanes()); rows <= maxRows; rows *= 2 {
		keys := rows * g.lanes()
		g.begin(fmt.Sprintf("Networks[%d]", log2(keys)), fmt.Sprint("sort", keys), "(dst, src []K, flip K)")
		g.network(rows, g.newCodec(false))
		if g.m.Bytes() >= 64 && g.size >= 4 {
			g.begin(fmt.Sprintf("FloatNetworks[%d]", log2(keys)), fmt.Sprint("sortFloats", keys), "(dst, src []K, "+codecParams+")")
			g.network(rows, g.newCodec(true))
		}
	}
}

const (
	// From minFloat rows, comparing as floats saves more than its test costs.
	minFloat = 8
	// Keys are compared as floats if they lie within reach of the first, which is
	// moved to 2*reach. That makes them all positive normal numbers.
	reach = 1 << 61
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
		if s.bodies(used-step, used); used-step > n/2 {
			g.Label(fewer)
		}
	}
}

// bodiesOf returns for how many numbers of rows a network of n is trimmed. A short one
// would save less than the branch costs, and more than two pay only with wide rows.
func bodiesOf(m Machine, n int) int {
	switch {
	case n < 16:
		return 1
	case m.Bytes() < 64:
		return 2
	}
	return 4
}

// bodies sorts keys that fill so many rows whole, and at most used rows.
func (s *sorter) bodies(whole, used int) {
	if s.bias != (Mem{}) {
		far := fmt.Sprint("far", used)
		s.chooseBias(whole, used, far)
		s.body(whole, used, true)
		s.Label(far)
	}
	s.body(whole, used, false)
}

// place returns a new register with the offset of a row that may pass the end. Such
// a row is read from, and stored to, the last whole vector instead.
func (s *sorter) place(row int) Reg {
	off := s.constant(row * s.m.Bytes())
	s.limit(off, s.last)
	return off
}

// overlap turns a row's place into the ramp for the keys that an earlier row holds.
func (s *sorter) overlap(row int, place Reg) Mem {
	s.Op(Add, place, place, s.ramp)
	return At(place, -row*s.m.Bytes())
}

// chooseBias sets the bias, or jumps if some key is out of reach of the first.
func (s *sorter) chooseBias(whole, used int, far string) {
	m, first := s.m, s.Reg()
	s.Load(s.size, first, At(s.src, 0))
	bound := s.Arg("flip")
	s.Op(Xor, first, first, bound)
	// The keys within reach must not wrap around.
	s.Mov(bound, Imm(Largest(s.size)-reach+1))
	s.limit(first, bound)
	s.Mov(bound, Imm(^Largest(s.size)+reach))
	s.Cmp(first, bound)
	s.MovIf(LT, first, bound)
	origin, offset := m.Splat(s.size, first), s.filled(s.size, reach)
	s.Free(first, bound)
	m.VOp(Sub, s.size, origin, offset, origin)
	m.VOp(Add, s.size, offset, offset, origin)
	m.VStore(s.bias, offset)
	for row := range used {
		v := m.Vec()
		if row < whole {
			m.VLoad(v, At(s.src, row*m.Bytes()))
		} else {
			place := s.place(row)
			m.VLoad(v, Elem(s.src, place, 1))
			s.Free(place)
		}
		s.encode(v)
		if m.VOp(Add, s.size, v, v, origin); row == 0 {
			m.VMov(offset, v)
		} else {
			m.VOp(Or, s.size, offset, offset, v)
		}
		m.FreeVec(v)
	}
	union := s.reduce(Or, s.size, offset)
	s.Op(Shr, union, union, log2(2*reach))
	s.jumpIf(union, NE, Imm(0), far)
	s.Free(union)
	m.FreeVec(origin, offset)
}

func (s *sorter) body(whole, used int, float bool) {
	m, rows := s.m, s.rows
	rows.input = func(row int) Vec { return s.input(row, whole, used, float) }
	steps, output := s.net.Trim(used, network.Model{Lanes: s.lanes(), Size: s.size})
	steps = network.Schedule(steps, m.Spare()-temporaries)
	for i, step := range steps {
		rows.future = steps[i:]
		switch a := rows.get(step.A); {
		case step.Kind == network.XorLanes:
			m.XorLanes(a, a, step.Mask)
		case step.Kind == network.Shuffle:
			rows.reg[step.A], rows.reg[step.B] = m.Exchange(step.Cycle, a, rows.get(step.B))
		default:
			rows.reg[step.A], rows.reg[step.B] = s.order(float, a, rows.get(step.B))
		}
	}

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
			place, to := s.place(i), s.Reg()
			s.Lea(to, Elem(s.dst, place, 1))
			m.RaiseLanes(v, s.overlap(i, place), s.size)
			m.VStore(At(to, 0), v)
			s.Free(place, to)
		}
		rows.drop(row)
	}
	for row := range s.net.Output {
		rows.drop(row)
	}
	s.Return()
}

// input returns a new vector with a row, in which the largest key stands for those
// that are past the end or that an earlier row holds.
func (s *sorter) input(row, whole, used int, float bool) Vec {
	if row >= used && float {
		return s.filled(s.size, Largest(s.size)-reach)
	} else if row >= used {
		return s.filled(s.size, Largest(s.size))
	}
	at := At(s.src, row*s.m.Bytes())
	if row >= whole {
		at = Elem(s.src, s.place(row), 1)
		defer s.Free(at.Index)
	}
	v := s.load(at)
	s.encode(v)
	if float {
		s.apply(Add, v, s.load(s.bias))
	}
	if row >= whole {
		if float { // the largest integer is a NaN, so pad higher up and come down
			s.apply(Add, v, s.filled(s.size, reach))
			defer func() { s.apply(Sub, v, s.filled(s.size, reach)) }()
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
