package main

import (
	"fmt"
	"slices"
	"strings"
)

// A separator is what stands between the cells of a row.
type separator string

// wholeLines is the separator of a file with one value a line. No line contains it.
const wholeLines separator = "\n"

func (s separator) String() string {
	if name, ok := map[separator]string{",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}[s]; ok {
		return name
	}
	return fmt.Sprintf("%q", string(s))
}

// flag returns the flag that chooses s, as one would type it into a shell.
func (s separator) flag() string {
	if s == "\t" {
		return "-sep tab"
	}
	return "-sep '" + string(s) + "'"
}

const (
	// maxCells is the most cells that a row may have.
	maxCells = 1 << 16
	// maxRowLines is the most lines over which the quoted cells of a row may run.
	maxRowLines = 200
)

// A record is the cells of one row, without their quotes and the spaces around them.
type record struct {
	cells []string
	// line is the number of the row's first line.
	line int
	// open says that a cell starts with a quote that is not closed. That quote is then part of the text.
	open bool
	// broken says that a cell holds a line break that is not within quotes.
	broken bool
}

// cell returns the i'th cell, which is empty if the row is shorter.
func (r record) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// filled returns the number of cells up to the last one that is not empty.
func (r record) filled() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// splitLine appends the cells of a line to room, and stops once there are more than maxCells.
// A cell counts as quoted only if it starts and ends with a quote, and every quote between those is doubled.
func splitLine(room []string, line string, sep separator) record {
	r := record{cells: room}
	padding := " \t"
	if sep == "\t" {
		padding = " "
	}
	for more := true; more && len(r.cells) <= maxCells; {
		line = strings.TrimLeft(line, padding)
		if strings.HasPrefix(line, `"`) {
			end := closingQuote(line)
			r.open = r.open || end < 0
			after, rest, found := strings.Cut(line[end+1:], string(sep))
			if end >= 0 && strings.TrimSpace(after) == "" {
				r.cells = append(r.cells, strings.TrimSpace(strings.ReplaceAll(line[1:end], `""`, `"`)))
				line, more = rest, found
				continue
			}
		}
		var cell string
		cell, line, more = strings.Cut(line, string(sep))
		r.cells = append(r.cells, strings.TrimSpace(cell))
		r.broken = r.broken || strings.Contains(cell, "\n")
	}
	return r
}

// closingQuote returns the index of the first quote after text[0] that is not doubled, or -1.
func closingQuote(text string) int {
	for i := 1; ; i += 2 {
		distance := strings.IndexByte(text[i:], '"')
		if distance < 0 {
			return -1
		}
		i += distance
		if !strings.HasPrefix(text[i:], `""`) {
			return i
		}
	}
}

// nextRecord returns the next row that is not empty, and reports whether there is one.
// It may keep the cells in room.
func nextRecord(lines *lineReader, sep separator, room []string) (record, bool) {
	for {
		line, ok := lines.peek(0)
		if !ok {
			return record{}, false
		}
		if line == "" {
			lines.skip(1)
			continue
		}
		r, length := splitLine(room[:0], line, sep), 1
		if r.open && sep != wholeLines {
			r, length = joinLines(lines, r, sep)
		}
		r.line = lines.skipped + 1
		lines.skip(length)
		if r.filled() > 0 {
			return r, true
		}
		room = r.cells
	}
}

// joinLines takes the record of the next line, in which a quote is open. It returns the whole row and its number of lines.
// If the quote is not closed properly, or would swallow what looks like another row, it is a stray, and the row is just that line.
func joinLines(lines *lineReader, first record, sep separator) (whole record, length int) {
	line, _ := lines.peek(0)
	parts, size := []string{line}, len(line)
	// The row goes on until its quotes are even in number.
	for quotes := strings.Count(line, `"`); quotes%2 == 1; {
		line, ok := lines.peek(len(parts))
		size += len(line)
		if !ok || len(parts) == maxRowLines || size > maxLineBytes {
			return first, 1
		}
		parts = append(parts, line)
		quotes += strings.Count(line, `"`)
	}
	whole = splitLine(nil, strings.Join(parts, "\n"), sep)
	isRow := func(line string) bool { return resembles(splitLine(nil, line, sep), first) }
	if whole.open || whole.broken || len(whole.cells) <= len(first.cells) && slices.ContainsFunc(parts[1:], isRow) {
		return first, 1
	}
	return whole, len(parts)
}

// resembles reports whether r has as many cells as model, and no text where that has a number.
func resembles(r, model record) bool {
	if len(r.cells) != len(model.cells) {
		return false
	}
	for i, cell := range model.cells {
		if isNumber(cell) && isText(r.cells[i]) {
			return false
		}
	}
	return true
}
