package partition

// A Goal is the places that must receive their final element: those from From up to To, and the
// Ranks. A nil Goal is every place.
type Goal struct {
	From, To int
	Ranks    []int
}

// Within returns the first and the last such place from start up to end. If there is none, first
// is greater than last.
func (g *Goal) Within(start, end int) (first, last int) {
	if g == nil {
		return start, end - 1
	}
	first, last = max(g.From, start), min(g.To, end)-1
	if first > last {
		first, last = end, -1
	}
	for _, rank := range g.Ranks {
		if start <= rank && rank < end {
			first, last = min(first, rank), max(last, rank)
		}
	}
	return first, last
}
