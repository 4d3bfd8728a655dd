// Package listing reads the assembly listing that the Go compiler prints under its -S flag.
package listing

import (
	"regexp"
	"strconv"
	"strings"
)

// A Func is one compiled function.
type Func struct {
	// Name is the function's symbol, with its package path and the shapes of its type arguments.
	Name string
	// File and Line are where the function is declared.
	File  string
	Line  int
	Calls []Call
}

// A Call is a direct call from a Func.
type Call struct {
	Callee string
	Line   int
}

// instruction matches a line that starts a function or calls one, and captures its file, line, opcode and symbol.
var instruction = regexp.MustCompile(`^\t0x[0-9a-f]+ \d+ \((.+?):(\d+)\)\t(TEXT|CALL)\t(.+?)(?:<\d+>)?\(SB\)`)

// Parse returns the functions in a listing.
func Parse(listing string) []Func {
	var funcs []Func
	for line := range strings.Lines(listing) {
		if !strings.Contains(line, "\tTEXT\t") && !strings.Contains(line, "\tCALL\t") {
			continue // This test is much faster than the regular expression.
		}
		match := instruction.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		file := match[1]
		opcode := match[3]
		symbol := match[4]
		number, _ := strconv.Atoi(match[2])
		if opcode == "TEXT" {
			funcs = append(funcs, Func{Name: symbol, File: file, Line: number})
		} else if len(funcs) > 0 {
			caller := &funcs[len(funcs)-1]
			caller.Calls = append(caller.Calls, Call{Callee: symbol, Line: number})
		}
	}
	return funcs
}
