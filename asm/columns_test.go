package main

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bsort/bsort/asm/machine"
	"github.com/bsort/bsort/asm/network"
)

// TestColumnsSort proves the network over columns as TestNetworksSort proves the others, with its loops unrolled.
// The steps between lanes do not depend on the number of rows, nor the others on the number of lanes.
// So two lanes are proved with every number of rows, and more lanes with the fewest.
func TestColumnsSort(t *testing.T) {
	for _, a := range arches {
		tiers, _ := a()
		for _, tier := range tiers[1:] {
			m := tier.(machine.Machine)
			for _, size := range columns.sizes[m.Name()] {
				c := network.NewColumns(m.Bytes(), size, m.Exchanges())
				model := network.Model{Lanes: m.Bytes() / size, Size: size}
				for _, rows := range rowCounts() {
					if model.Lanes > 2 && rows > 4*network.GroupRows {
						break
					}
					t.Run(fmt.Sprint(m.Name(), "/", size, "/", rows), func(t *testing.T) {
						proveLevels(t, unrollColumns(c, rows), model, columnOrder(c, rows, model.Lanes))
					})
				}
			}
		}
	}
}

// rowCounts lists the numbers of rows that the kernel may choose.
func rowCounts() (counts []int) {
	for block := network.GroupRows; block <= network.MaxBlockRows; block *= 2 {
		for n := network.MinBlocks; n <= network.MaxBlocks; n++ {
			counts = append(counts, n*block)
		}
	}
	slices.Sort(counts)
	return slices.Compact(counts)
}

// onRows returns steps with each of their rows replaced by the one that place gives.
func onRows(steps []network.Step, place func(row int) int) []network.Step {
	steps = slices.Clone(steps)
	for i := range steps {
		steps[i].A, steps[i].B = place(steps[i].A), place(steps[i].B)
	}
	return steps
}

// unrollColumns returns the steps that the kernel takes on a number of rows, with a level for each merge.
func unrollColumns(c network.Columns, rows int) (levels [][]network.Step) {
	const group = network.GroupRows
	var level []network.Step
	add := func(steps []network.Step, place func(int) int) { level = append(level, onRows(steps, place)...) }
	endLevel := func() { levels, level = append(levels, level), nil }
	eachGroup := func(steps []network.Step, end int) {
		for start := 0; start < end; start += group {
			add(steps, func(row int) int { return start + row })
		}
	}
	sortBlocks := func(block, end int, within []network.Step) {
		for start := 0; start < end; start += block {
			for i := range group {
				add(network.SortBitonic(0, block/group), func(row int) int { return start + i + row*group })
			}
		}
		eachGroup(within, end)
		endLevel()
	}
	bitonic := network.SortBitonic(0, group)

	for _, steps := range network.SortGroup() {
		eachGroup(steps, rows)
		endLevel()
	}
	block := group
	for run := group; run < rows; run *= 2 {
		block = max(group, 2*run/network.MaxBlocks)
		start := 0
		for ; start+run < rows; start += 2 * run {
			n := min(2*run, rows-start) / block
			for i := range block {
				add(network.MergeRuns(n), func(row int) int {
					if row < network.FirstRun(n) {
						return start + row*block + i
					}
					return start + (row+1)*block - 1 - i
				})
			}
		}
		sortBlocks(block, min(start, rows), bitonic)
	}
	n := rows / block
	for l := range c.Lanes {
		for i := range block / 2 {
			add(c.MergeLanes(l, n), func(row int) int {
				if row < n {
					return row*block + i
				}
				return (row-n+1)*block - 1 - i
			})
		}
		if l < len(c.Lanes)-1 {
			sortBlocks(block, rows, bitonic)
		} else {
			sortBlocks(block, rows, c.Last)
		}
	}
	return levels
}

// columnOrder returns the cells from which the kernel stores the keys, from the first key to the last.
func columnOrder(c network.Columns, rows, lanes int) []int {
	cells := make([]int, rows*lanes)
	for row := range rows {
		group := row - row%network.GroupRows
		segments := c.Segments[row-group]
		length := lanes / len(segments)
		for lane := range lanes {
			segment := segments[lane/length]
			cells[segment.Column*rows+group+segment.Row+lane%length] = row*lanes + lane
		}
	}
	return cells
}
