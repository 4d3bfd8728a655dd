package network

import "slices"

// Rows lists the rows that a step works on.
func (s Step) Rows() []int {
	if s.Kind == XorLanes {
		return []int{s.A}
	}
	return []int{s.A, s.B}
}

// Schedule reorders steps, keeping the order of those that share a row, for a
// machine with the given number of registers: it does all it can with the rows that it used
// last before it turns to others.
func Schedule(steps []Step, registers int) (order []Step) {
	steps = slices.Clone(steps)
	var recent []int // rows, the last used at the end
	for len(steps) > 0 {
		best := 0
		fewest := 3
		waiting := map[int]bool{}
		for i, s := range steps {
			ready, absent := true, 0
			for _, row := range s.Rows() {
				ready, waiting[row] = ready && !waiting[row], true
				if !slices.Contains(recent, row) && len(recent) == registers {
					absent++
				}
			}
			if ready && absent < fewest {
				best, fewest = i, absent
			}
		}
		rows := steps[best].Rows()
		recent = append(slices.DeleteFunc(recent, func(row int) bool { return slices.Contains(rows, row) }), rows...)
		recent = recent[max(len(recent)-registers, 0):]
		order = append(order, steps[best])
		steps = slices.Delete(steps, best, best+1)
	}
	return order
}
