// Package network lays sorting networks out over vector registers, for any
// architecture.
//
// Each key has a position in the sorted order.
// Some bits of the position choose its register, which is called its row, and the others choose its lane.
// Two keys can be compared only when they share a lane, that is, when their positions differ in row bits alone.
// A network therefore sorts the columns first, which needs no shuffle.
// It then merges them bitonically, and trades lane bits for row bits as each stage demands.
// A shortest-path search finds the cheapest series of trades.
package network

import (
	"math/bits"
	"slices"

	"github.com/bsort/bsort/asm/machine"
)

// Kind is what a Step does.
type Kind int

const (
	Order    Kind = iota // leave the minima in row A and the maxima in row B
	Shuffle              // machine.Exchange of rows A and B by Cycle
	XorLanes             // machine.XorLanes of row A by Mask
)

// A Step is one operation on one or two rows.
type Step struct {
	Kind  Kind
	A, B  int
	Cycle []int
	Mask  int
}

// A Network sorts the keys in its rows.
type Network struct {
	// Each level merges pairs of sorted runs, starting from single keys. The last
	// only brings the keys into memory order.
	Levels [][]Step
	// Output lists the rows from the one with the smallest keys up.
	Output []int
}

// layout gives, for each bit of a lane's number, the bit of the position it holds.
type layout [5]int

// A stage compares the positions that differ in one bit. The first stage of a
// merge reverses the upper run beforehand.
type stage struct {
	bit     int
	reverse bool
}

type shape struct {
	size, laneBits, placeBits int
	exchanges                 []machine.Exchange
}

func newShape(rows, bytes, size int, exchanges []machine.Exchange) shape {
	laneBits := log2(bytes / size)
	s := shape{size: size, laneBits: laneBits, placeBits: log2(rows) + laneBits}
	for _, e := range exchanges {
		if slices.Min(e.Cycle) >= size {
			s.exchanges = append(s.exchanges, e)
		}
	}
	return s
}

// New returns a network for a power of two of rows, at least two, of vectors of
// the given number of bytes, with lanes of the given size.
func New(rows, bytes, size int, exchanges []machine.Exchange) Network {
	s := newShape(rows, bytes, size, exchanges)
	stages := s.merges()
	path := s.search(s.starts(layout{}, 0), stages, s.laneBits)
	levels, row := s.follow(path, stages)
	net := Network{Levels: slices.Concat(sortColumns(rows), levels)}
	for i := range rows {
		net.Output = append(net.Output, row[i<<s.laneBits])
	}
	return net
}

// merges returns the stages that merge sorted columns into one run.
func (s shape) merges() (stages []stage) {
	for top := s.placeBits - s.laneBits; top < s.placeBits; top++ {
		for bit := top; bit >= 0; bit-- {
			stages = append(stages, stage{bit: bit, reverse: bit == top})
		}
	}
	return stages
}

// follow returns the steps of a path through the stages.
// A new level starts with each merge, and with any shuffles after the last stage.
// row maps a position, with its lane bits clear, to the row in which it ends.
func (s shape) follow(path []*node, stages []stage) (levels [][]Step, row map[int]int) {
	row = make(map[int]int)
	for i := range 1 << (s.placeBits - s.laneBits) {
		row[i] = i
	}
	emit := func(step Step) { levels[len(levels)-1] = append(levels[len(levels)-1], step) }
	for i, n := range path[1:] {
		before := path[i]
		if i == 0 || before.arrived() && (before.done == len(stages) || stages[before.done].reverse) {
			levels = append(levels, nil)
		}
		if n.done == before.done {
			row = s.shuffle(row, before.layout, n.cycle, n.entering, emit)
			continue
		}
		st := stages[before.done]
		if st.reverse {
			row = s.reverse(row, n.layout, st.bit, emit)
		}
		for _, p := range s.positions(row, st.bit) {
			emit(Step{Kind: Order, A: row[p], B: row[p|1<<st.bit]})
		}
	}
	return levels, row
}

func log2(n int) int { return bits.TrailingZeros(uint(n)) }

// sortColumns returns Batcher's odd-even merge sort of n rows.
func sortColumns(n int) (levels [][]Step) {
	for run := 1; run < n; run *= 2 {
		var steps []Step
		for gap := run; gap > 0; gap /= 2 {
			for i := 0; i+gap < n; i++ {
				if i/(2*run) == (i+gap)/(2*run) && (i&gap == 0) == (gap == run) {
					steps = append(steps, Step{Kind: Order, A: i, B: i + gap})
				}
			}
		}
		levels = append(levels, steps)
	}
	return levels
}

// positions lists in order the positions in row that have the bit clear.
func (s shape) positions(row map[int]int, bit int) (ps []int) {
	for p := range 1 << s.placeBits {
		if _, ok := row[p]; ok && p>>bit&1 == 0 {
			ps = append(ps, p)
		}
	}
	return ps
}

// trade returns the layout after a row bit enters the lanes through cycle, and
// the bit that leaves them.
func (s shape) trade(l layout, cycle []int, bit int) (layout, int) {
	for _, offset := range cycle {
		i := log2(offset / s.size)
		l[i], bit = bit, l[i]
	}
	return l, bit
}

func (s shape) shuffle(row map[int]int, l layout, cycle []int, entering int, emit func(Step)) map[int]int {
	_, leaving := s.trade(l, cycle, entering)
	next := make(map[int]int)
	for _, p := range s.positions(row, entering) {
		a, b := row[p], row[p|1<<entering]
		emit(Step{Kind: Shuffle, A: a, B: b, Cycle: cycle})
		next[p], next[p|1<<leaving] = a, b
	}
	return next
}

// below returns the lanes' share of the position bits under bit: as a mask of byte
// offsets, and as a mask of positions.
func (s shape) below(l layout, bit int) (offsets, positions int) {
	for i, b := range l[:s.laneBits] {
		if b < bit {
			offsets, positions = offsets|s.size<<i, positions|1<<b
		}
	}
	return offsets, positions
}

// reverse turns around each run whose positions have the bit set. Row bits cost
// nothing: the rows are renamed.
func (s shape) reverse(row map[int]int, l layout, bit int, emit func(Step)) map[int]int {
	offsets, positions := s.below(l, bit)
	next := make(map[int]int)
	for _, p := range s.positions(row, bit) {
		upper := p | 1<<bit
		next[p], next[upper^(1<<bit-1)&^positions] = row[p], row[upper]
		if offsets != 0 {
			emit(Step{Kind: XorLanes, A: row[upper], Mask: offsets})
		}
	}
	return next
}
