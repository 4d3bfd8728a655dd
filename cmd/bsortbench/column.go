package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A column holds its values in one of three slices.
type column struct {
	name     string
	integers []int64
	floats   []float64
	strings  []string
	note     string // why numbers were read as strings
}

func (c *column) len() int { return len(c.integers) + len(c.floats) + len(c.strings) }

// A notation is a way to write numbers. Spaces and apostrophes may group digits in either.
type notation struct {
	syntax *regexp.Regexp
	plain  *strings.Replacer // to the syntax of package strconv
}

func newNotation(point, group string) notation {
	digits := `(\d+|[1-9]\d{0,2}([` + group + ` '\x{a0}\x{202f}’]\d{3})+)`
	return notation{
		syntax: regexp.MustCompile(`^[-+−]?((` + digits + `([` + point + `]\d*)?|[` + point + `]\d+)([eE][-+]?\d+)?|(?i:inf|infinity))$|^(?i:nan)$`),
		plain:  strings.NewReplacer(point, ".", group, "", " ", "", "'", "", "\u00a0", "", "\u202f", "", "’", "", "−", "-"),
	}
}

var withPoint, withComma = newNotation(".", ","), newNotation(",", ".")

func (n notation) matches(cell string) bool {
	return cell != "" && strings.Trim(cell, "0123456789") == "" || n.syntax.MatchString(cell) // most cells are only digits
}

func isNumber(cell string) bool { return withPoint.matches(cell) || withComma.matches(cell) }

func hasDecimalComma(cell string) bool { return strings.Contains(cell, ",") && withComma.matches(cell) }

// isMissing reports whether a cell among numbers stands for no value.
func isMissing(cell string) bool {
	return slices.Contains([]string{"", "-", "na", "n/a", "#n/a", "null", "none"}, strings.ToLower(cell))
}

func isText(cell string) bool { return !isMissing(cell) && !isNumber(cell) }

// read takes the i'th cell of each record. decimalCommas says that the file uses those somewhere.
func (c *column) read(records []record, i int, separator rune, decimalCommas bool) error {
	var numbers []string
	var notPoint, notComma, marked, text *record // the first cell of each kind
	first := func(found **record, r *record, is bool) {
		if is && *found == nil {
			*found = r
		}
	}
	for j := range records {
		r, v := &records[j], cell(records[j].cells, i)
		if v != "" {
			c.strings = append(c.strings, v)
		}
		if isMissing(v) {
			continue
		}
		point, comma := withPoint.matches(v), withComma.matches(v)
		first(&text, r, !point && !comma)
		if point || comma {
			numbers = append(numbers, v)
			first(&notPoint, r, !point)
			first(&notComma, r, !comma)
			first(&marked, r, strings.ContainsAny(v, ".,"))
		}
	}
	at := func(r *record) string { return fmt.Sprintf("%q on line %d", r.cells[i], r.line) }
	n := withPoint
	switch {
	case text != nil && 2*len(numbers) > len(c.strings):
		c.note = "read as strings, because " + at(text) + " is not a number"
		return nil
	case text != nil || len(numbers) == 0:
		return nil
	case notPoint != nil && notComma != nil:
		return fmt.Errorf("%s has a decimal comma, but %s has a decimal point", at(notPoint), at(notComma))
	case notPoint != nil || notComma == nil && decimalCommas:
		n = withComma
	case notComma == nil && marked != nil && separator != ',' && (separator == ';' || strings.Contains(marked.cells[i], ",")):
		return fmt.Errorf("%s may have a decimal mark or a thousands separator; save the numbers without separators and with a decimal point, in a file with commas between cells", at(marked))
	}
	c.strings = nil
	for j, v := range numbers {
		numbers[j] = n.plain.Replace(v)
		if integer, err := strconv.ParseInt(numbers[j], 10, 64); err == nil {
			c.integers = append(c.integers, integer)
		}
	}
	if len(c.integers) < len(numbers) {
		c.integers = nil
		for _, v := range numbers {
			float, _ := strconv.ParseFloat(v, 64) // which fails only by giving an infinity
			c.floats = append(c.floats, float)
		}
	}
	return nil
}
