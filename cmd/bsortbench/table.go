package main

import (
	"cmp"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/bsort/bsort/internal/kernel"
)

// A table is what was read from a text file.
type table struct {
	columns   []column
	separator rune // 0 for one value a line
	rows      int
	titles    int // rows above the header
	header    bool
	// guessed says that no column of numbers showed whether there is a header.
	guessed bool
	empty   int // cells
}

// A record is the cells of a row, and the line where it starts.
type record struct {
	cells []string
	line  int
}

func (t *table) summary() string {
	parts := []string{count(t.rows, "row")}
	if name := map[rune]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "bars"}[t.separator]; name != "" {
		parts[0] += " of " + count(len(t.columns), "column") + ", separated by " + name
	}
	if t.titles > 0 {
		parts = append(parts, count(t.titles, "title row")+" skipped")
	}
	header := map[bool]string{true: "a header", false: "no header"}[t.header]
	if t.guessed {
		header += " assumed, since no column holds numbers"
	}
	return strings.Join(append(parts, header, count(t.empty, "empty cell")+" skipped"), "; ")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// decode returns the text of a file in UTF-8 with plain line ends. It may have been saved as UTF-16, or
// as Latin-1, and with a byte order mark.
func decode(data []byte) string {
	var order binary.ByteOrder
	switch head := string(data[:min(len(data), 4)]); {
	case strings.HasPrefix(head, "\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1]|head[3] == 0:
		order = binary.LittleEndian
	case strings.HasPrefix(head, "\xfe\xff"), len(head) == 4 && head[1] != 0 && head[0]|head[2] == 0:
		order = binary.BigEndian
	}
	text := string(data)
	if order != nil {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	} else if !utf8.Valid(data[:max(len(data)-utf8.UTFMax, min(len(data), 4000))]) {
		var latin strings.Builder
		for _, b := range data {
			latin.WriteRune(rune(b))
		}
		text = latin.String()
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimRight(strings.TrimPrefix(text, "\ufeff"), "\x1a"))
}

// readTable reads a text file with an extension, which is empty for standard input.
func readTable(data []byte, extension string) (*table, error) {
	text, t := decode(data), new(table)
	if strings.Contains(text, "\x00") {
		return nil, errors.New("this seems to be binary, not text; a raw array needs one of " + rawExtensions)
	}
	if hint := separatorHint.FindString(text); hint != "" { // spreadsheets write one
		text = "\n" + text[len(hint):]
	}
	var width int
	t.separator, width = findSeparator(text, extension)
	records, err := split(text, t.separator, math.MaxInt)
	if err != nil {
		return nil, err
	}
	for len(records) > 1 && width > 1 && isTitle(records[0].cells) {
		if t.separator == ',' && width == 2 && len(records[0].cells) == 1 && !slices.ContainsFunc(records[1:], hasOtherThanDigits) {
			return nil, fmt.Errorf("line %d, %q, may be two numbers or one with a decimal comma; give each column a header, or quote the number",
				records[1].line, strings.Join(records[1].cells, ","))
		}
		records, t.titles = records[1:], t.titles+1
	}
	for _, r := range records {
		if len(r.cells) > width && strings.Join(r.cells[width:], "") != "" {
			return nil, fmt.Errorf("line %d has %d cells where most have %d; quote any cell that holds the separator", r.line, len(r.cells), width)
		}
	}

	var names []string
	above, sure := rowsAboveNumbers(records, width)
	t.guessed = !sure
	if t.guessed && len(records) > 1 && (width > 1 || extension == ".csv" || extension == ".tsv") {
		above = 1
	}
	t.header = above > 0
	if t.header {
		names = records[above-1].cells
		records = records[above:]
		t.titles = t.titles + above - 1
	}
	t.rows = len(records)
	decimalCommas := t.separator == ';' && slices.ContainsFunc(records, func(r record) bool { return slices.ContainsFunc(r.cells, hasDecimalComma) })
	for i := range width {
		c := column{name: cmp.Or(strings.Join(strings.Fields(cell(names, i)), " "), fmt.Sprint("column ", i+1))}
		if err := c.read(records, i, t.separator, decimalCommas); err != nil {
			return nil, err
		}
		if c.len() > 0 {
			t.columns, t.empty = append(t.columns, c), t.empty+len(records)-c.len()
		}
	}
	if len(t.columns) == 0 {
		return nil, errors.New("there are no values")
	}
	return t, nil
}

var separatorHint = regexp.MustCompile(`^"?sep=."?\n`)

func cell(cells []string, i int) string {
	if i < len(cells) {
		return cells[i]
	}
	return ""
}

// findSeparator returns the first separator that gives most rows the same number of cells, more than one,
// and that number. Without one, the file has a value a line.
func findSeparator(text, extension string) (separator rune, width int) {
	for _, separator := range "\t;|," {
		records, err := split(text, separator, 1000)
		rows := map[int]int{}
		for _, r := range records {
			rows[len(r.cells)]++
		}
		width = 1
		for cells, n := range rows {
			if cells > 1 && (width == 1 || n > rows[width] || n == rows[width] && cells > width) {
				width = cells
			}
		}
		// Plain lines of text may hold any of these by chance. A few rows may be titles.
		others := len(records) - rows[width]
		if err == nil && width > 1 && others <= rows[width] && (others <= maxTitles || extension == ".csv" || extension == ".tsv") {
			return separator, width
		}
	}
	return 0, 1
}

// split returns up to "most" rows that are not empty, with the spaces around their cells removed.
func split(text string, separator rune, most int) (records []record, err error) {
	add := func(cells []string, line int) {
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			records = append(records, record{cells: cells, line: line})
		}
	}
	if separator == 0 {
		for i, line := range strings.Split(text, "\n") {
			line = strings.TrimSpace(line)
			if quoted.MatchString(line) {
				line = strings.ReplaceAll(line[1:len(line)-1], `""`, `"`)
			}
			add([]string{line}, i+1)
		}
		return records, nil
	}
	r := csv.NewReader(strings.NewReader(text))
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.LazyQuotes = true
	r.TrimLeadingSpace = separator != '\t'
	for len(records) < most {
		cells, err := r.Read()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		line, _ := r.FieldPos(0)
		if last := cells[len(cells)-1]; r.InputOffset() == int64(len(text)) && most == math.MaxInt && strings.Contains(last, "\n") && !strings.HasSuffix(strings.TrimSpace(text), `"`) {
			return nil, fmt.Errorf("the quote that opens a cell on line %d is never closed", line)
		}
		add(cells, line)
	}
	return records, nil
}

var quoted = regexp.MustCompile(`^"([^"]|"")*"$`)

// maxTitles is the most rows of text that are taken for titles and a header.
const maxTitles = 10

// isTitle reports whether a row of a table has text in its first cell, and nothing else.
func isTitle(cells []string) bool { return !isNumber(cells[0]) && strings.Join(cells[1:], "") == "" }

func hasOtherThanDigits(r record) bool {
	return len(r.cells) != 2 || !isNumber(r.cells[0]) || strings.Trim(r.cells[1], "0123456789") != "" || strings.Contains(r.cells[0], ".")
}

// rowsAboveNumbers returns how many rows of text stand above the columns of numbers, and whether there
// is such a column.
func rowsAboveNumbers(records []record, width int) (above int, sure bool) {
	for i := range width {
		first := slices.IndexFunc(records, func(r record) bool { return isNumber(cell(r.cells, i)) })
		if first < 0 || first > maxTitles && cell(records[maxTitles].cells, i) != "" {
			continue
		}
		texts := 0
		for _, r := range records[first:] {
			texts += kernel.Bit(isText(cell(r.cells, i)))
		}
		for first > 0 && !isText(cell(records[first-1].cells, i)) {
			first--
		}
		// A stray word does not hide a header, but a few numbers among words do not show one.
		if numbers := len(records) - first - texts; 4*texts < numbers && (first <= 1 || first < numbers) {
			// A stray in the first row of one column must not turn that row into a header.
			sure = true
			if above == 0 || first > 0 && first < above {
				above = first
			}
		}
	}
	return above, sure
}
