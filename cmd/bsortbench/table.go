package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// These are the limits that the usage states. They keep any text file under 1.5 GB of memory.
const (
	maxColumns   = 40
	maxValues    = 5_000_000
	maxTextBytes = 128 << 20
)

// A table is what was read from a text file.
type table struct {
	separator separator
	// width is the number of cells in a row, of which columns has those that are timed.
	width   int
	columns []*column
	// These count the rows of data and the titles.
	rows, titles int
	// header is the row that names the columns. Its line is 0 if there is none.
	header record
	// notes are sentences on guesses and limits.
	notes []string
}

// readTable reads a text file with an extension, which is empty for standard input.
func readTable(r io.Reader, extension string, o *options) (*table, error) {
	lines, t := newLineReader(r), new(table)
	err := t.readTop(lines, ownSeparators[extension], o)
	if err == nil {
		err = t.chooseColumns(o.columns)
	}
	if err == nil {
		err = t.readRows(lines)
	}
	if err = cmp.Or(lines.err, err); err != nil {
		return nil, err
	}
	t.columns = slices.DeleteFunc(t.columns, func(c *column) bool { return c.cells.len == 0 })
	switch {
	case len(t.columns) > 0:
		return t, nil
	case t.rows == 0 && t.header.line > 0:
		return nil, errors.New("there are no values below the header; if it is none, set -header no")
	}
	return nil, errors.New("there are no values")
}

// readTop settles the separator and the width, skips the titles, and reads the header if there is one.
func (t *table) readTop(lines *lineReader, own separator, o *options) error {
	hint := takeSeparatorHint(lines)
	for line, ok := lines.peek(0); ok && strings.TrimSpace(line) == ""; line, ok = lines.peek(0) {
		lines.skip(1)
	}
	knownTitles := max(o.rowsAbove-1, 0)
	var l *layout
	if sep := cmp.Or(o.separator, hint); sep != "" {
		l = newLayout(lines, sep, knownTitles)
	} else {
		var note string
		l, note = chooseLayout(lines, own, knownTitles)
		t.note(note)
	}
	t.separator, t.width, t.titles = l.separator, l.width, l.titles

	numbers, hasHeader := l.numberColumns()
	switch {
	case o.header == headerCounted:
		t.titles, hasHeader = knownTitles, o.rowsAbove > 0
	case o.header == headerPresent:
		hasHeader = true
	case numbers == 0 && (l.width > 1 || own != ""):
		hasHeader = true
		t.note("no column holds numbers, so the first row is taken for a header; if it is data, set -header no")
	case !hasHeader && (l.width > 1 || own != ""):
		t.note("the first row looks like the others, so it is taken for data; if it is a header, set -header yes")
	}
	for range t.titles {
		if _, ok := nextRecord(lines, t.separator, nil); !ok {
			return errors.New("there are no values below the rows that -header skips")
		}
	}
	if hasHeader {
		t.header, _ = nextRecord(lines, t.separator, nil)
		t.width = max(t.width, t.header.filled())
	}
	if t.width > maxCells {
		return fmt.Errorf("a row has more than %d cells; put one value on each line", maxCells)
	}
	return nil
}

func (t *table) note(note string) {
	if note != "" {
		t.notes = append(t.notes, note)
	}
}

// chooseColumns starts the columns that are wanted by name or number, or else the first few.
func (t *table) chooseColumns(wanted []string) error {
	names := make([]string, t.width)
	for i := range names {
		names[i] = cmp.Or(strings.Join(strings.Fields(t.header.cell(i)), " "), fmt.Sprint("column ", i+1))
	}
	start := func(i int) { t.columns = append(t.columns, &column{name: excerpt(names[i]), index: i}) }
	for _, name := range wanted {
		i := slices.Index(names, name)
		if number, err := strconv.Atoi(name); i < 0 && err == nil && number <= t.width {
			i = number - 1
		}
		if i < 0 {
			return fmt.Errorf("-columns: there is no column %q; give a name from the header, or a number from 1 to %d", name, t.width)
		}
		start(i)
	}
	if len(wanted) > 0 {
		return nil
	}
	for i := range min(t.width, maxColumns) {
		start(i)
	}
	if t.width > maxColumns {
		t.note(fmt.Sprintf("only the first %d of %d columns are timed; choose others with -columns", maxColumns, t.width))
	}
	return nil
}

// readRows adds rows to the columns, until the file ends or a limit is reached.
func (t *table) readRows(lines *lineReader) error {
	var r record
	var values, size, strays, firstStray int
	for {
		var ok bool
		r, ok = nextRecord(lines, t.separator, r.cells)
		if !ok {
			break
		}
		if values >= maxValues || size >= maxTextBytes {
			t.note(fmt.Sprintf("only the first %s are timed, since they reach the limit of %d values or %d MiB", count(t.rows, "row"), maxValues, maxTextBytes>>20))
			break
		}
		if r.filled() > t.width {
			return fmt.Errorf("line %d has %d cells where most have %d; quote any cell that holds %v, or set -sep, to none for whole lines", r.line, r.filled(), t.width, t.separator)
		}
		if r.open && t.separator != wholeLines {
			strays++
			firstStray = cmp.Or(firstStray, r.line)
		}
		for _, c := range t.columns {
			if cell := r.cell(c.index); cell != "" {
				c.add(cell, r.line)
				values++
				size += len(cell)
			}
		}
		t.rows++
	}
	if strays > 0 {
		t.note(fmt.Sprintf("a quote that is not closed within its row is read as text, in %s from line %d on", count(strays, "row"), firstStray))
	}
	return nil
}

// usualNotation returns the notation for numbers such as 1.200, and reports whether anything in the file shows it.
func (t *table) usualNotation() (n notation, sure bool) {
	point := slices.ContainsFunc(t.columns, func(c *column) bool { return c.words == 0 && c.needsPoint.found() })
	comma := slices.ContainsFunc(t.columns, func(c *column) bool { return c.words == 0 && c.needsComma.found() })
	if comma && !point {
		return decimalComma, true
	}
	return decimalPoint, !comma && (point || t.separator == ",")
}

// summary says how the file was read. timed is the number of values that its columns gave.
func (t *table) summary(timed int) string {
	parts := []string{count(t.rows, "row") + ", one value a line"}
	if t.separator != wholeLines {
		parts[0] = fmt.Sprintf("%s of %s, separated by %v", count(t.rows, "row"), count(t.width, "column"), t.separator)
	}
	if t.titles > 0 {
		parts = append(parts, count(t.titles, "title row")+" skipped")
	}
	if t.header.line > 0 {
		parts = append(parts, fmt.Sprint("a header on line ", t.header.line))
	} else {
		parts = append(parts, "no header")
	}
	if empty := t.rows*len(t.columns) - timed; empty > 0 {
		parts = append(parts, count(empty, "empty cell")+" skipped")
	}
	return strings.Join(parts, "; ")
}
