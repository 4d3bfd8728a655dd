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
			for _, size := range networks.sizes[m.Name()] {
				for rows := 2; rows <= kernels.MaxRows(m); rows *= 2 {
					t.Run(fmt.Sprint(m.Name(), "/", size, "/", rows), func(t *testing.T) {
						net, model := network.New(rows, m.Bytes(), size, m.Exchanges()), network.Model{Lanes: m.Bytes() / size, Size: size}
						prove(t, net, model)
						checkTrim(t, net, model, max(rows*3/4, 1))
						if rows >= 16 {
							checkTrim(t, net, model, rows*5/8)
							checkTrim(t, net, model, rows*7/8)
						}
					})
				}
			}
		}
	}
}

func prove(t *testing.T, net network.Network, m network.Model) {
	n := len(net.Output) * m.Lanes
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
		m.Run(keys, level, network.MinMax)
		m.Run(labels, level, func(a, b int) (int, int) {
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
		x, cases := make([]int, n), length+1
		if len(partner) > 0 {
			cases *= length + 1
		}
		for zeros := range cases {
			for label, run := range before {
				count := zeros % (length + 1)
				if _, second := partner[label]; second {
					count = zeros / (length + 1)
				}
				for position, cell := range run {
					x[cell] = min(max(position-count+1, 0), 1)
				}
			}
			m.Run(x, level, network.MinMax)
			for _, run := range after {
				if !slices.IsSortedFunc(run, func(a, b int) int { return x[a] - x[b] }) {
					t.Fatalf("level %d does not merge", i)
				}
			}
		}
	}
	for i := range n {
		if keys[net.Output[i/m.Lanes]*m.Lanes+i%m.Lanes] != i {
			t.Fatal("the output is not in memory order")
		}
	}
}

// checkTrim checks that padding after the used rows saves steps and changes no result.
func checkTrim(t *testing.T, net network.Network, m network.Model, used int) {
	steps, output := net.Trim(used, m)
	if len(steps) >= len(slices.Concat(net.Levels...)) {
		t.Error("no step was dropped")
	}
	for seed := range uint64(100) {
		n := used * m.Lanes
		keys := append(rand.New(rand.NewPCG(seed, 2)).Perm(n), slices.Repeat([]int{n}, len(net.Output)*m.Lanes-n)...)
		m.Run(keys, steps, network.MinMax)
		for i := range n {
			if keys[output[i/m.Lanes]*m.Lanes+i%m.Lanes] != i {
				t.Fatalf("seed %d: the trimmed network does not sort", seed)
			}
		}
	}
}
