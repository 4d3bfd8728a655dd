package main

import (
	"fmt"
	"maps"
	"math/bits"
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
						proveLevels(t, net.Levels, model, memoryOrder(net, model.Lanes))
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

// memoryOrder returns the cells of a network's output, from that of the first key to that of the last.
func memoryOrder(net network.Network, lanes int) (cells []int) {
	for _, row := range net.Output {
		for lane := range lanes {
			cells = append(cells, row*lanes+lane)
		}
	}
	return cells
}

// proveLevels shows that the levels sort any keys into the given cells. A cell is a lane of a row.
func proveLevels(t *testing.T, levels [][]network.Step, m network.Model, output []int) {
	// Distinct keys show in what order each run lies. Labels show which run a cell belongs to.
	keys := rand.New(rand.NewPCG(1, 2)).Perm(len(output))
	labels := make([]int, len(output))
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
	for i, level := range levels {
		before := runs()
		partner := map[int]int{} // for the second run of each pair, the first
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
		after := runs()
		firsts := slices.Compact(slices.Sorted(maps.Values(partner)))
		if len(firsts) != len(partner) || len(after) != len(before)-len(partner) {
			t.Fatalf("level %d joins more than two runs", i)
		}
		if !merges(level, m, before, after, partner) {
			t.Fatalf("level %d does not merge", i)
		}
	}
	if len(runs()) != 1 {
		t.Fatal("several runs are left")
	}
	for i, cell := range output {
		if keys[cell] != i {
			t.Fatal("the output is not in memory order")
		}
	}
}

// merges reports whether steps turn the runs before into the runs after, for each number of zeros in each run of a pair.
// Each bit of a cell belongs to another input, so that a whole word of them is tried at once.
func merges(steps []network.Step, m network.Model, before, after map[int][]int, partner map[int]int) bool {
	cells, longest := 0, 0
	for _, run := range before {
		cells += len(run)
		longest = max(longest, len(run))
	}
	x := make([]int, cells)
	for firstZeros := 0; firstZeros <= longest; firstZeros += bits.UintSize {
		for secondZeros := range min(len(partner), 1)*longest + 1 {
			for label, run := range before {
				_, second := partner[label]
				for position, cell := range run {
					ones := position - firstZeros + 1 // the number of inputs that have a one here
					if second && position >= secondZeros {
						ones = bits.UintSize
					} else if second {
						ones = 0
					}
					x[cell] = 1<<max(ones, 0) - 1
				}
			}
			m.Run(x, steps, func(a, b int) (int, int) { return a & b, a | b })
			for _, run := range after {
				for i := 1; i < len(run); i++ {
					if x[run[i-1]]&^x[run[i]] != 0 {
						return false
					}
				}
			}
		}
	}
	return true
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
