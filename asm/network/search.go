package network

import "slices"

type state struct {
	layout layout
	done   int // stages behind it
}

// A node is a state and the move that reached it: a trade if cycle is set, and
// otherwise a stage.
type node struct {
	state
	from     *node
	cycle    []int
	entering int
}

// arrived reports whether the node is the first with its number of stages done.
func (n *node) arrived() bool { return n.cycle == nil }

// search returns the cheapest path from one of the layouts, through the stages, to
// a layout whose first "ordered" lane bits are in memory order.
// Costs are small integers, so the queue is a list for each cost.
func (s shape) search(starts []layout, stages []stage, ordered int) []*node {
	goal := []int{0, 1, 2, 3, 4}[:ordered]
	queue := map[int][]*node{}
	for _, l := range starts {
		queue[0] = append(queue[0], &node{state: state{layout: l}})
	}
	seen := map[state]bool{}
	for cost := 0; len(queue) > 0; cost++ {
		for i := 0; i < len(queue[cost]); i++ {
			n := queue[cost][i]
			if n.done == len(stages) && slices.Equal(n.layout[:ordered], goal) {
				return n.path()
			}
			if !seen[n.state] {
				seen[n.state] = true
				s.moves(n, stages, func(next *node, c int) { queue[cost+c] = append(queue[cost+c], next) })
			}
		}
		delete(queue, cost)
	}
	panic("the exchanges cannot reach memory order")
}

func (n *node) path() []*node {
	if n == nil {
		return nil
	}
	return append(n.from.path(), n)
}

// starts lists the ways to give the top bits of a position to lane bits i and up.
// The input has no order, so any will do.
func (s shape) starts(l layout, i int) (all []layout) {
	if i == s.laneBits {
		return []layout{l}
	}
	for l[i] = s.placeBits - s.laneBits; l[i] < s.placeBits; l[i]++ {
		if !slices.Contains(l[:i], l[i]) {
			all = append(all, s.starts(l, i+1)...)
		}
	}
	return all
}

func (s shape) moves(n *node, stages []stage, visit func(next *node, cost int)) {
	isRow := func(bit int) bool { return !slices.Contains(n.layout[:s.laneBits], bit) }
	if n.done < len(stages) && isRow(stages[n.done].bit) {
		cost := 0
		if st := stages[n.done]; st.reverse {
			// Half the rows are shuffled, at a higher price across 16-byte groups.
			offsets, _ := s.below(n.layout, st.bit)
			cost = min(offsets, 1) + min(offsets/16, 1)
		}
		visit(&node{state: state{layout: n.layout, done: n.done + 1}, from: n}, cost)
	}
	for bit := range s.placeBits {
		if !isRow(bit) {
			continue
		}
		for _, e := range s.exchanges {
			l, _ := s.trade(n.layout, e.Cycle, bit)
			visit(&node{state: state{layout: l, done: n.done}, from: n, cycle: e.Cycle, entering: bit}, e.Cost)
		}
	}
}
