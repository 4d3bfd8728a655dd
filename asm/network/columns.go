package network

import (
	"slices"

	"github.com/bsort/bsort/asm/machine"
)

// The network over columns sorts more rows than the registers hold, in a few passes over memory.
// The position of a key is its column times the number of rows, plus its row.
// So most stages compare whole rows, and only a few compare lanes.
//
// The rows come in groups of GroupRows, and are cut into MinBlocks to MaxBlocks blocks of one, two or four groups.
//
//  1. SortGroup sorts the columns of each group.
//  2. The groups of each column are merged bitonically, in runs that double in length.
//     MergeRuns takes the stages between blocks, and SortBitonic those within each block.
//  3. The columns are merged, in runs of lanes that double in length.
//     Columns.Lanes takes the stages between lanes, and SortBitonic those between blocks and then within each block.
//  4. Columns.Last takes the last stages within each group, and transposes it.
const (
	GroupRows    = 16
	MinBlocks    = 3
	MaxBlocks    = 8
	MaxBlockRows = 4 * GroupRows
)

// Columns holds the steps of the network over columns that depend on the machine.
type Columns struct {
	// Lanes has the steps of each merge of columns that compare different lanes.
	// They work on a row, numbered 0, and its mirror image from the other end, numbered 1.
	Lanes [][]Step
	// Last sorts the bitonic columns of a group, and leaves its keys in Segments.
	Last []Step
	// Segments lists, for each row after Last, the runs of neighbouring keys that it holds from its first lane up.
	// A row holds one segment, unless it has more lanes than a group has rows.
	Segments [GroupRows][]Segment
}

// A Segment is a run of keys from one column, which starts at the given row of a group.
type Segment struct{ Column, Row int }

// NewColumns returns those steps for vectors of the given number of bytes, with lanes of the given size.
func NewColumns(bytes, size int, exchanges []machine.Exchange) Columns {
	var c Columns

	// Two mirrored rows merge their lanes just as a network of two rows does.
	// Its comparison of the two rows is dropped, since SortBitonic takes over there.
	pair := newShape(2, bytes, size, exchanges)
	stages := pair.merges()
	path := pair.search(pair.starts(layout{}, 0), stages, 0)
	levels, _ := pair.follow(path, stages)
	for _, steps := range levels {
		c.Lanes = append(c.Lanes, steps[:len(steps)-1])
	}

	group, groupBits := newShape(GroupRows, bytes, size, exchanges), log2(GroupRows)
	start := path[len(path)-1].layout
	for i := range group.laneBits {
		start[i] += groupBits - 1
	}
	stages = nil
	for bit := groupBits - 1; bit >= 0; bit-- {
		stages = append(stages, stage{bit: bit})
	}
	path = group.search([]layout{start}, stages, min(group.laneBits, groupBits))
	levels, rows := group.follow(path, stages)
	c.Last = slices.Concat(levels...)
	for position, row := range rows {
		firsts := []int{position}
		if group.laneBits > groupBits {
			firsts = append(firsts, position|1<<path[len(path)-1].layout[groupBits])
		}
		for _, first := range firsts {
			c.Segments[row] = append(c.Segments[row], Segment{Column: first / GroupRows, Row: first % GroupRows})
		}
	}
	return c
}

// SortGroup returns the steps that sort each column of a group, in levels as a Network has them.
func SortGroup() [][]Step { return sortColumns(GroupRows) }

// FirstRun returns how many of n blocks make up the first of the two runs that MergeRuns merges.
// That is the largest power of two below n.
func FirstRun(n int) int {
	run := 1
	for 2*run < n {
		run *= 2
	}
	return run
}

// MergeRuns returns the stages of a bitonic merge of two runs that compare different blocks.
// It takes one row from each of n blocks: any row in the first run, and its mirror image in the second.
// The blocks that the second run lacks would hold the largest key and never move, so their steps are left out.
func MergeRuns(n int) (steps []Step) {
	run := FirstRun(n)
	for i := run; i < n; i++ {
		steps = append(steps, Step{Kind: Order, A: 2*run - 1 - i, B: i})
	}
	for gap := run / 2; gap > 0; gap /= 2 {
		for i := range n - gap {
			if i&gap == 0 {
				steps = append(steps, Step{Kind: Order, A: i, B: i + gap})
			}
		}
	}
	return steps
}

// oddBitonic has the comparisons that sort a bitonic sequence of an odd length. A beam search found them.
var oddBitonic = map[int][][2]int{
	1: {},
	3: {{0, 2}, {0, 1}, {1, 2}},
	5: {{0, 2}, {3, 4}, {1, 4}, {0, 3}, {1, 3}, {2, 4}, {2, 3}, {0, 1}},
	7: {{1, 3}, {0, 4}, {5, 6}, {1, 5}, {2, 6}, {3, 4}, {0, 2}, {3, 5}, {4, 6}, {0, 1}, {4, 5}, {2, 3}},
}

// SortBitonic returns the steps that sort bitonic columns in n rows, from the row "first" on.
// n is a power of two, or at most MaxBlocks.
func SortBitonic(first, n int) (steps []Step) {
	if n%2 == 1 {
		for _, pair := range oddBitonic[n] {
			steps = append(steps, Step{Kind: Order, A: first + pair[0], B: first + pair[1]})
		}
		return steps
	}
	for i := range n / 2 {
		steps = append(steps, Step{Kind: Order, A: first + i, B: first + i + n/2})
	}
	return slices.Concat(steps, SortBitonic(first, n/2), SortBitonic(first+n/2, n/2))
}

// MergeLanes returns the stages of a merge of columns that compare different lanes or different blocks.
// It takes one row from each of n blocks, and then the mirror image of that row from each of them.
func (c Columns) MergeLanes(level, n int) (steps []Step) {
	// The pairs take each step in turn, so that the processor always has independent work.
	for _, step := range c.Lanes[level] {
		for i := range n {
			rows := [2]int{i, 2*n - 1 - i}
			renamed := step
			renamed.A = rows[step.A]
			renamed.B = rows[step.B]
			steps = append(steps, renamed)
		}
	}
	return slices.Concat(steps, SortBitonic(0, n), SortBitonic(n, n))
}
