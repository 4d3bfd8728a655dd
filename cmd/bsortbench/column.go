package main

import (
	"fmt"
	"strconv"
	"strings"
)

// A column collects the cells of one column that are not empty, and learns on the way what type they have.
type column struct {
	name string
	// index is the column's position in a row.
	index int
	cells cellList

	numbers, missing int
	// These count the cells that are neither, and those of them that have a unit.
	words, units int
	// These are the first cells that are words, that only one of the notations reads, and that the two read differently.
	word, needsPoint, needsComma, ambiguous example
}

// An example is a cell that a note quotes. Its line is 0 until one is found.
type example struct {
	cell string
	line int
}

func (e *example) offer(cell string, line int) {
	if e.line == 0 {
		*e = example{cell: excerpt(cell), line: line}
	}
}

func (e example) found() bool { return e.line > 0 }

func (e example) String() string { return fmt.Sprintf("%q on line %d", e.cell, e.line) }

func (c *column) add(cell string, line int) {
	c.cells.add(cell)
	if digitsAt(cell) == len(cell) { // That is the most common cell, and the quickest to recognize.
		c.numbers++
		return
	}
	point, comma := decimalPoint.matches(cell), decimalComma.matches(cell)
	switch {
	case point || comma:
		c.numbers++
		if !comma {
			c.needsPoint.offer(cell, line)
		} else if !point {
			c.needsComma.offer(cell, line)
		} else if strings.ContainsAny(cell, ".,") {
			c.ambiguous.offer(cell, line)
		}
	case isMissing(cell):
		c.missing++
	default:
		c.words++
		c.word.offer(cell, line)
		// Searching for units stops once they prove rare.
		if c.words <= 2*c.units+10 && hasUnit(cell) {
			c.units++
		}
	}
}

// values returns a slice of int64, uint64, float64 or string, and a note if the user may have expected another.
// chosen is the notation that a flag asks for, if any.
// usual is that of the file, for a column whose cells could be in either, and sure says that it is more than a guess.
func (c *column) values(chosen, usual notation, sure bool) (values any, note string) {
	n := usual
	switch {
	case 2*c.units > c.cells.len-c.missing:
		return c.strings(), fmt.Sprintf("read as strings, because its numbers have units, as has %v", c.word)
	case c.words > 0 && c.numbers > c.words:
		return c.strings(), fmt.Sprintf("read as strings, because %v is not a number; if it stands above the data, set -header", c.word)
	case c.words > 0 || c.numbers == 0:
		return c.strings(), ""
	case chosen == decimalPoint && c.needsComma.found():
		return c.strings(), fmt.Sprintf("read as strings, because %v does not fit -decimal point", c.needsComma)
	case chosen == decimalComma && c.needsPoint.found():
		return c.strings(), fmt.Sprintf("read as strings, because %v does not fit -decimal comma", c.needsPoint)
	case c.needsPoint.found() && c.needsComma.found():
		return c.strings(), fmt.Sprintf("read as strings, because %v has a decimal comma, but %v has a decimal point", c.needsComma, c.needsPoint)
	case chosen != 0:
		n = chosen
	case c.needsPoint.found():
		n = decimalPoint
	case c.needsComma.found():
		n = decimalComma
	case c.ambiguous.found() && !sure:
		note = fmt.Sprintf("%v may have a decimal mark or a thousands separator; a decimal point is assumed, unless you set -decimal comma", c.ambiguous)
	}
	if x, ok := parseAll(c, n, func(s string) (int64, error) { return strconv.ParseInt(s, 10, 64) }); ok {
		return x, note
	}
	if x, ok := parseAll(c, n, func(s string) (uint64, error) { return strconv.ParseUint(s, 10, 64) }); ok {
		return x, note
	}
	overflows := true
	x, _ := parseAll(c, n, func(s string) (float64, error) {
		overflows = overflows && digitsAt(strings.TrimPrefix(s, "-")) == len(strings.TrimPrefix(s, "-"))
		v, _ := strconv.ParseFloat(s, 64) // It fails only by giving an infinity, which is the nearest value.
		return v, nil
	})
	if overflows {
		note = "read as float64, which rounds, because no integer type holds all its values"
	}
	return x, note
}

func (c *column) strings() []string {
	x := make([]string, 0, c.cells.len)
	for cell := range c.cells.all() {
		x = append(x, cell)
	}
	return x
}

// parseAll converts the cells that are numbers, and reports whether parse accepts them all.
func parseAll[E any](c *column, n notation, parse func(string) (E, error)) ([]E, bool) {
	x := make([]E, 0, c.numbers)
	var room [32]byte
	for cell := range c.cells.all() {
		plain, ok := n.appendPlain(room[:0], cell)
		if !ok {
			continue
		}
		if string(plain) != cell { // Most cells are plain already, and need no copy.
			cell = string(plain)
		}
		v, err := parse(cell)
		if err != nil {
			return nil, false
		}
		x = append(x, v)
	}
	return x, true
}
