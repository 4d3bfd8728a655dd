package main

import (
	"fmt"
	"strconv"
	"strings"
)

// printable quotes the characters of s that could command a terminal, or would not show on it.
func printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		if strconv.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}

// excerpt returns a copy of the start of s that is short enough for a note.
func excerpt(s string) string {
	const longest = 48
	length := 0
	for i := range s {
		length++
		if length > longest {
			return s[:i] + "…"
		}
	}
	return strings.Clone(s)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
