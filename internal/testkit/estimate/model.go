package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
)

// A core is a model of llvm-mca, with the number of instructions that it dispatches in a cycle.
type core struct {
	name  string
	width int
}

var cores = [...]core{{name: "neoverse-n1", width: 4}, {name: "neoverse-v2", width: 8}}

// mispredictionCycles is what a wrongly predicted branch costs on these cores.
const mispredictionCycles = 11

// estimate returns the cycles for each key of an input, on each core.
func (p *program) estimate(in input, tier string) (cycles [len(cores)]float64, err error) {
	trace, err := p.trace(in, tier)
	if err != nil {
		return cycles, err
	}
	penalty := mispredictionCycles * mispredictions(trace, p.code)
	sampled := stretches(trace)
	var code strings.Builder
	for _, address := range sampled {
		code.WriteString(p.code[address] + "\n")
	}
	for i, c := range cores {
		spent, err := c.cycles(code.String())
		if err != nil {
			return cycles, err
		}
		total := float64(spent)*float64(len(trace))/float64(len(sampled)) + float64(penalty)
		cycles[i] = total / float64(in.keys)
	}
	return cycles, nil
}

// stretches returns parts of a trace that are spread over it, and together short enough for llvm-mca.
func stretches(trace []uint64) (sampled []uint64) {
	const count, length = 61, 500
	step := len(trace) / count
	if step <= length {
		return trace
	}
	for i := range count {
		// A fixed step could meet the same phase of every sort.
		shift := i * 7919 % (step - length)
		sampled = append(sampled, trace[i*step+shift:][:length]...)
	}
	return sampled
}

var totalCycles = regexp.MustCompile(`Total Cycles: +(\d+)`)

// cycles returns how long the core takes to run through some instructions once.
func (c core) cycles(code string) (int, error) {
	mca := exec.Command("llvm-mca-19", "-mtriple=aarch64", "-mcpu="+c.name, fmt.Sprint("-dispatch=", c.width),
		"-iterations=1", "-instruction-info=false", "-resource-pressure=false", "-skip-unsupported-instructions=any")
	mca.Stdin = strings.NewReader(code)
	report, err := output(mca)
	if err != nil {
		return 0, err
	}
	match := totalCycles.FindStringSubmatch(report)
	if match == nil {
		return 0, fmt.Errorf("llvm-mca reported no cycles:\n%.500s", report)
	}
	return strconv.Atoi(match[1])
}

// mispredictions counts the conditional branches of a trace that a simple predictor gets wrong.
// The predictor has a saturating counter for each branch, and one for each branch with each history of recent outcomes.
// It follows the second once that history has occurred.
func mispredictions(trace []uint64, code map[uint64]string) (wrong int) {
	type context struct {
		address uint64
		history uint16
	}
	byAddress := map[uint64]int{}
	byContext := map[context]int{}
	var history uint16
	for i := 1; i < len(trace); i++ {
		address := trace[i-1]
		if !isConditional(code[address]) {
			continue
		}
		here := context{address: address, history: history}
		bias, known := byContext[here]
		if !known {
			bias = byAddress[address]
		}
		taken := trace[i] != address+4
		if taken != (bias > 0) {
			wrong++
		}
		change := -1
		history <<= 1
		if taken {
			change = 1
			history |= 1
		}
		byContext[here] = min(max(bias+change, -1), 2)
		byAddress[address] = min(max(byAddress[address]+change, -1), 2)
	}
	return wrong
}

func isConditional(instruction string) bool {
	switch opcode, _, _ := strings.Cut(instruction, "\t"); opcode {
	case "cbz", "cbnz", "tbz", "tbnz":
		return true
	default:
		return strings.HasPrefix(opcode, "b.")
	}
}
