package main

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A notation is a way to write numbers, named by its decimal mark.
// The other of the two marks may group digits by threes, and so may spaces and apostrophes.
type notation byte

const (
	decimalPoint notation = '.'
	decimalComma notation = ','
)

// digitsAt returns the number of digits at the start of s.
func digitsAt(s string) (n int) {
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}

// groupAt returns the length of the mark at the start of s, if it is followed by a group of three digits. Otherwise it returns 0.
func (n notation) groupAt(s string) int {
	mark, size := utf8.DecodeRuneInString(s)
	if mark == rune(n) || !strings.ContainsRune(".,' \u00a0\u202f’", mark) || digitsAt(s[size:]) != 3 {
		return 0
	}
	return size
}

// appendPlain appends a number to dst in the syntax of package strconv, and reports whether the cell is a number.
func (n notation) appendPlain(dst []byte, cell string) ([]byte, bool) {
	for _, sign := range []string{"-", "−", "+"} {
		if rest, ok := strings.CutPrefix(cell, sign); ok {
			if sign != "+" {
				dst = append(dst, '-')
			}
			cell = rest
			break
		}
	}
	digits := digitsAt(cell)
	if digits == 0 && strings.EqualFold(cell, "nan") {
		return append(dst[:0], cell...), true // C prints a sign, which package strconv refuses.
	}
	if digits == 0 && (strings.EqualFold(cell, "inf") || strings.EqualFold(cell, "infinity")) {
		return append(dst, cell...), true
	}
	dst = append(dst, cell[:digits]...)
	mayGroup := 0 < digits && digits <= 3 && cell[0] != '0'
	cell = cell[digits:]
	for mayGroup && cell != "" {
		mark := n.groupAt(cell)
		if mark == 0 {
			break
		}
		dst = append(dst, cell[mark:mark+3]...)
		cell = cell[mark+3:]
	}
	if cell != "" && cell[0] == byte(n) {
		fraction := digitsAt(cell[1:])
		dst = append(append(dst, '.'), cell[1:1+fraction]...)
		cell = cell[1+fraction:]
		digits += fraction
	}
	return append(dst, cell...), digits > 0 && (cell == "" || isExponent(cell))
}

func isExponent(s string) bool {
	if s[0] != 'e' && s[0] != 'E' {
		return false
	}
	s = s[1:]
	if strings.HasPrefix(s, "+") || strings.HasPrefix(s, "-") {
		s = s[1:]
	}
	return s != "" && digitsAt(s) == len(s)
}

func (n notation) matches(cell string) bool {
	const longest = 400 // The largest float64 has 309 digits.
	if len(cell) > longest {
		return false
	}
	var room [32]byte
	_, ok := n.appendPlain(room[:0], cell)
	return ok
}

func isNumber(cell string) bool { return decimalPoint.matches(cell) || decimalComma.matches(cell) }

// isMissing reports whether a cell among numbers stands for no value: it is a word for that, or is a short run of punctuation.
func isMissing(cell string) bool {
	const longest = 4
	if len(cell) > longest {
		return false
	}
	isWord := func(word string) bool { return strings.EqualFold(cell, word) }
	isAlphanumeric := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	return !strings.ContainsFunc(cell, isAlphanumeric) || slices.ContainsFunc([]string{"na", "n/a", "#n/a", "null", "nil", "none", `\N`}, isWord)
}

func isText(cell string) bool { return !isNumber(cell) && !isMissing(cell) }

// hasUnit reports whether a cell is a number with a unit after it, or with a currency before it.
func hasUnit(cell string) bool {
	const longestUnit = 8
	isPartOfUnit := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsSymbol(r) || unicode.IsSpace(r) || r == '%' || r == '/'
	}
	isCurrency := func(r rune) bool { return unicode.Is(unicode.Sc, r) || unicode.IsSpace(r) || r == '-' }
	number := strings.TrimLeftFunc(strings.TrimRightFunc(cell, isPartOfUnit), isCurrency)
	return len(cell)-len(number) <= longestUnit && isNumber(number)
}
