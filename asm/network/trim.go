package network

import "slices"

// A Model runs steps on rows that lie end to end in a slice.
type Model struct{ Lanes, Size int }

// Run applies steps to x, with order for each pair of lanes that they compare.
func (m Model) Run(x []int, steps []Step, order func(a, b int) (int, int)) {
	for _, s := range steps {
		a, b := x[s.A*m.Lanes:][:m.Lanes], x[s.B*m.Lanes:][:m.Lanes]
		var old [2][32]int
		copy(old[0][:], a)
		copy(old[1][:], b)
		for i := range a {
			switch s.Kind {
			case Order:
				a[i], b[i] = order(a[i], b[i])
			case XorLanes:
				a[i^s.Mask/m.Size] = old[0][i]
			case Shuffle:
				for from := range old {
					offset, moving := i*m.Size, from
					for _, bit := range s.Cycle {
						offset, moving = offset&^bit|moving*bit, offset/bit%2
					}
					[2][]int{a, b}[moving][offset/m.Size] = old[from][i]
				}
			}
		}
	}
}

// MinMax is the order of a sorting network.
func MinMax(a, b int) (int, int) { return min(a, b), max(a, b) }

// Trim returns the steps and the output of a network whose rows from used on start
// with the largest key in every lane. It follows that padding through the network,
// and drops each step whose result it already knows.
func (n Network) Trim(used int, m Model) (steps []Step, output []int) {
	padding := slices.Repeat([]int{1}, len(n.Output)*m.Lanes)
	clear(padding[:used*m.Lanes])
	full := func(row int) bool { return !slices.Contains(padding[row*m.Lanes:][:m.Lanes], 0) }
	name := make([]int, len(n.Output)) // where each row of the whole network is now
	for row := range name {
		name[row] = row
	}
	for _, s := range slices.Concat(n.Levels...) {
		a, b := name[s.A], name[s.B]
		switch {
		case s.Kind == Order && full(a):
			name[s.A], name[s.B] = b, a
		case s.Kind == Order && full(b), s.Kind == XorLanes && full(a), s.Kind == Shuffle && full(a) && full(b):
		default:
			s.A, s.B = a, b
			steps = append(steps, s)
			m.Run(padding, []Step{s}, MinMax)
		}
	}
	for _, row := range n.Output[:used] {
		output = append(output, name[row])
	}
	return steps, output
}
