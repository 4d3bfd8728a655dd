package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsort/bsort/asm/kernels"
	"github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// TestNetworksSort proves every network by the zero-one principle. Trying all
// inputs is out of reach, but each level only merges pairs of sorted runs, and a
// sorted run of zeros and ones is known by its number of zeros.
func TestNetworksSort(t *testing.T) {
	for _, a := range arches {
		tiers, _ := a()
		for _, tier := range tiers[1:] {
			m := tier.(machine.Machine)
			for _, size := range wide {
				for rows := 2; rows <= kernels.MaxRows(m); rows *= 2 {
					t.Run(fmt.Sprint(m.Name(), "/", size, "/", rows), func(t *testing.T) {
						prove(t, network.New(rows, m.Bytes(), size, m.Exchanges()), model{m.Bytes() / size, size})
					})
				}
			}
		}
	}
}

// A model runs steps on rows that lie end to end in a slice.
type model struct{ lanes, size int }

func (m model) run(x []int, steps []network.Step, order func(a, b int) (int, int)) {
	for _, s := range steps {
		a, b := x[s.A*m.lanes:][:m.lanes], x[s.B*m.lanes:][:m.lanes]
		var old [2][16]int
		copy(old[0][:], a)
		copy(old[1][:], b)
		for i := range a {
			switch s.Kind {
			case network.Order:
				a[i], b[i] = order(a[i], b[i])
			case network.XorLanes:
				a[i^s.Mask/m.size] = old[0][i]
			case network.Shuffle:
				for from := range old {
					offset, moving := i*m.size, from
					for _, bit := range s.Cycle {
						offset, moving = offset&^bit|moving*bit, offset/bit%2
					}
					[2][]int{a, b}[moving][offset/m.size] = old[from][i]
				}
			}
		}
	}
}

func minMax(a, b int) (int, int) { return min(a, b), max(a, b) }

func prove(t *testing.T, net network.Network, m model) {
	n := len(net.Output) * m.lanes
	// Distinct keys show in what order each run lies; labels show which run a
	// cell belongs to.
	keys, labels := rand.New(rand.NewPCG(1, 2)).Perm(n), make([]int, n)
	for i := range labels {
		labels[i] = i
	}
	runs := func() map[int][]int {
		cells := map[int][]int{}
		for cell, label := range labels {
			cells[label] = append(cells[label], cell)
		}
		for _, run := range cells {
			slices.SortFunc(run, func(a, b int) int { return keys[a] - keys[b] })
		}
		return cells
	}
	for i, level := range net.Levels {
		before, partner := runs(), map[int]int{}
		m.run(keys, level, minMax)
		m.run(labels, level, func(a, b int) (int, int) {
			if a != b {
				partner[max(a, b)] = min(a, b)
			}
			return min(a, b), min(a, b)
		})
		for cell, label := range labels {
			if p, ok := partner[label]; ok {
				labels[cell] = p
			}
		}
		after, length := runs(), n/len(before)
		if want := max(len(before)/2, 1); len(after) != want || len(partner) != len(before)/2 {
			t.Fatalf("level %d leaves %d runs, want %d", i, len(after), want)
		}
		x := make([]int, n)
		for zeros := range (length + 1) * (length + 1) {
			for label, run := range before {
				count := zeros % (length + 1)
				if _, second := partner[label]; second {
					count = zeros / (length + 1)
				}
				for place, cell := range run {
					x[cell] = min(max(place-count+1, 0), 1)
				}
			}
			m.run(x, level, minMax)
			for _, run := range after {
				if !slices.IsSortedFunc(run, func(a, b int) int { return x[a] - x[b] }) {
					t.Fatalf("level %d does not merge", i)
				}
			}
		}
	}
	for i := range n {
		if keys[net.Output[i/m.lanes]*m.lanes+i%m.lanes] != i {
			t.Fatal("the output is not in memory order")
		}
	}
}
