package main

import (
	"fmt"
	"slices"
	"strings"
)

// maxTitles is the most rows that a guess takes for titles.
const maxTitles = 10

// ownSeparators has the extensions that promise a table.
var ownSeparators = map[string]separator{".csv": ",", ".tsv": "\t"}

// A layout is what the first rows of a file look like when they are split at one separator.
type layout struct {
	separator separator
	rows      []record
	// width is the number of cells in a row.
	width int
	// titles is the number of rows above the header, or above the data if there is none.
	titles int
	// ragged is the number of rows below the titles that have another width.
	ragged int
}

// newLayout looks at the next lines, and leaves the reader where it is.
// skipped is the number of rows that are known to be titles.
func newLayout(lines *lineReader, sep separator, skipped int) *layout {
	const mostCells = 1 << 20
	l := &layout{separator: sep}
	for head, cells := lines.head(), 0; cells < mostCells; {
		r, ok := nextRecord(head, sep, nil)
		if !ok {
			break
		}
		l.rows = append(l.rows, r)
		cells += len(r.cells)
	}
	l.rows = l.rows[min(skipped, len(l.rows)):]
	l.width = commonest(l.rows, func(r record) int { return len(r.cells) })
	l.titles = l.countTitles()
	for _, r := range l.rows[l.titles:] {
		if len(r.cells) < l.width || r.filled() > l.width {
			l.ragged++
		}
	}
	return l
}

// commonest returns the size that most rows have, or the greater of two that are as common. It is at least 1.
func commonest(rows []record, size func(record) int) int {
	counts := map[int]int{}
	best := 1
	for _, r := range rows {
		n := size(r)
		counts[n]++
		if counts[n] > counts[best] || counts[n] == counts[best] && n > best {
			best = n
		}
	}
	return best
}

// countTitles counts the first rows that start with no number and fill at most half of the usual cells.
// In a single column, it counts the lines of text above the last such line, if numbers follow.
func (l *layout) countTitles() int {
	usual := commonest(l.rows, record.filled)
	first := slices.IndexFunc(l.rows, func(r record) bool {
		if usual == 1 {
			return !isText(r.cells[0])
		}
		return isNumber(r.cells[0]) || 2*r.filled() > usual
	})
	switch {
	case first <= 0 || first > maxTitles:
		return 0
	case usual > 1:
		return first
	case holdsNumbers(l.rows[first:], 0) && first <= len(l.rows)-first:
		return first - 1
	}
	return 0
}

// holdsNumbers reports whether a column has more numbers than text.
func holdsNumbers(rows []record, column int) bool {
	lead := 0
	for _, r := range rows {
		if isNumber(r.cell(column)) {
			lead++
		} else if !isMissing(r.cell(column)) {
			lead--
		}
	}
	return lead > 0
}

// numberColumns counts the columns that hold numbers below the first row after the titles.
// It reports whether that row has text above any of them, and so is a header.
func (l *layout) numberColumns() (count int, hasHeader bool) {
	rows := l.rows[l.titles:]
	for i := range l.width {
		if len(rows) == 1 && isNumber(rows[0].cell(i)) || len(rows) > 1 && holdsNumbers(rows[1:], i) {
			count++
			hasHeader = hasHeader || isText(rows[0].cell(i))
		}
	}
	return count, hasHeader
}

// isTable reports whether most rows have the same number of cells, and that is more than one.
func (l *layout) isTable() bool { return l.width > 1 && 2*l.ragged <= len(l.rows)-l.titles }

// isPlainlyTable reports whether lines of text are unlikely to look like this by chance.
func (l *layout) isPlainlyTable() bool {
	numbers, hasHeader := l.numberColumns()
	return hasHeader || l.ragged == 0 && (l.separator == "\t" || 2*numbers >= l.width)
}

// oddRows returns the number of rows that the separator does not explain.
func (l *layout) oddRows() int { return l.titles + l.ragged }

// chooseLayout guesses the separator of the next lines. It returns a note if another is about as likely.
// own is the separator that the file's extension promises, if any.
func chooseLayout(lines *lineReader, own separator, skipped int) (best *layout, note string) {
	var tables []*layout
	for _, sep := range []separator{"\t", ";", ",", "|"} {
		l := newLayout(lines, sep, skipped)
		if l.isTable() && sep == own {
			tables = slices.Insert(tables, 0, l)
		} else if l.isTable() {
			tables = append(tables, l)
		}
	}
	slices.SortStableFunc(tables, func(a, b *layout) int { return a.oddRows() - b.oddRows() })
	whole := newLayout(lines, wholeLines, skipped)
	chosen := slices.IndexFunc(tables, func(l *layout) bool {
		return (own != "" || l.isPlainlyTable()) && !splitsNumbers(l, whole, own)
	})
	best = whole
	if chosen >= 0 {
		best = tables[chosen]
	}
	for _, other := range tables {
		if other != best && other.ragged == 0 && (best == whole || other.oddRows() <= best.oddRows()) {
			return best, fmt.Sprintf("%v would also give every row %d cells; to split it there, set %s", other.separator, other.width, other.separator.flag())
		}
	}
	return best, ""
}

// splitsNumbers reports whether a table is more likely to be one number a line, cut at its commas.
// It is not if a header names both parts, or if the extension promises commas and no line above the numbers lacks one.
func splitsNumbers(table, whole *layout, own separator) bool {
	data := table.rows[table.titles:]
	if table.separator != "," || own == "," && table.titles == 0 || len(whole.rows) != len(table.rows) {
		return false
	}
	return !slices.ContainsFunc(whole.rows[len(whole.rows)-len(data):], func(r record) bool { return isText(r.cells[0]) })
}

// takeSeparatorHint skips a first line such as "sep=;", which spreadsheets write, and returns its separator.
func takeSeparatorHint(lines *lineReader) separator {
	line, _ := lines.peek(0)
	hint, ok := strings.CutPrefix(strings.Trim(line, `"`), "sep=")
	if !ok || len(hint) != 1 {
		return ""
	}
	lines.skip(1)
	return separator(hint)
}
