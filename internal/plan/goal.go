package plan

// A Goal is the indices that must receive their final element: those from Start up to End, and the Ranks.
// A nil *Goal stands for every index.
type Goal struct {
	Start, End int
	Ranks      []int
}

// Within returns the shortest span of indices that covers all of the goal between start and end.
// The result has no Ranks, and is empty if the goal has no index there.
func (g *Goal) Within(start, end int) Goal {
	if g == nil {
		return Goal{Start: start, End: end}
	}
	from, to := max(g.Start, start), min(g.End, end)
	if from >= to {
		from, to = end, start
	}
	for _, rank := range g.Ranks {
		if start <= rank && rank < end {
			from, to = min(from, rank), max(to, rank+1)
		}
	}
	return Goal{Start: from, End: to}
}

// Len returns the length of a goal that has no Ranks. It is zero or less if the goal is empty.
func (g *Goal) Len() int { return g.End - g.Start }
