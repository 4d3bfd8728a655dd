package main

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func utf16LE(text string) string {
	data, _ := binary.Append([]byte("\xff\xfe"), binary.LittleEndian, utf16.Encode([]rune(text)))
	return string(data)
}

// A reading is a file, and what must be read from it.
type reading struct {
	extension, text string
	flags           string
	// want has the values of each column. Strings are quoted, and the types uint64 and float64 are marked by u and f.
	want string
	// note is a part of a note that must be given.
	note string
}

func (r reading) check(t *testing.T) {
	t.Helper()
	o, err := parseOptions(strings.Fields(r.flags))
	if err != nil {
		t.Fatal(err)
	}
	// With one byte at a time, every character and line end is split between reads.
	table, err := readTable(iotest.OneByteReader(strings.NewReader(r.text)), r.extension, o)
	if err != nil {
		t.Fatal(err)
	}
	usual, sure := table.usualNotation()
	var columns []string
	notes := table.notes
	for _, c := range table.columns {
		values, note := c.values(o.notation, usual, sure)
		format := map[string]string{"[]int64": "%d", "[]uint64": "u%d", "[]float64": "f%g", "[]string": "%q"}[fmt.Sprintf("%T", values)]
		columns = append(columns, fmt.Sprintf(format, values))
		notes = append(notes, note)
	}
	if got := strings.Join(columns, " "); got != r.want {
		t.Errorf("read %s, want %s", got, r.want)
	}
	if !strings.Contains(strings.Join(notes, "\n"), r.note) {
		t.Errorf("no %q among the notes %q", r.note, notes)
	}
}

func checkAll(t *testing.T, readings map[string]reading) {
	for name, r := range readings {
		t.Run(name, r.check)
	}
}

// TestTablesAsPeopleSaveThem wants the same values from every form of one table.
func TestTablesAsPeopleSaveThem(t *testing.T) {
	const clean, want = "city,size,rate\nKöln🏠,1200,0.5\nOslo,-3,12.25\n", `["Köln🏠" "Oslo"] [1200 -3] f[0.5 12.25]`
	for name, text := range map[string]string{
		"clean":           clean,
		"byte order mark": "\ufeff" + clean,
		"UTF-16":          utf16LE(strings.ReplaceAll(clean, ",", "\t")),
		"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(clean, "\n", "\r"),
		"empty rows":      strings.ReplaceAll(clean, "\n", "\n\n,,\n"),
		"no header":       "Köln🏠,1200,0.5\nOslo,-3,12.25",
		"title":           "Cities of 2026\n\n" + clean,
		"padded title":    "Cities,,\n" + clean,
		"quoted":          `"city","size","rate"` + "\n" + `"Köln🏠","1,200","0.5"` + "\n" + `"Oslo", "-3", "12.25"`,
		"semicolons":      "city;size;rate\nKöln🏠;1.200;0,5\nOslo;−3;12,25\n",
		"separator hint":  "sep=:\n" + strings.ReplaceAll(clean, ",", ":"),
		"missing values":  clean + ",NA,\\N\n,*,..\n",
		"end of file":     clean + "\x1a",
	} {
		t.Run(name, reading{extension: ".csv", text: text, want: want}.check)
		t.Run(name+" on standard input", reading{text: text, want: want}.check)
	}
}

func TestEncodingIsChosenForEachLine(t *testing.T) {
	reading{extension: ".txt", text: "K\xf6ln\nКазань\n", want: `["Köln" "Казань"]`}.check(t)
}

func TestOneValueALine(t *testing.T) {
	checkAll(t, map[string]reading{
		"integers":        {text: "3\n1\n2\n", want: "[3 1 2]"},
		"titles":          {text: "Timings\n\nms\n3\n\n1\n2", want: "[3 1 2]"},
		"floats":          {text: "1\n2.5\n1e3\n-Inf\n-nan\n", want: "f[1 2.5 1000 -Inf NaN]"},
		"decimal commas":  {text: "1,5\n2,25\n", want: "f[1.5 2.25]", note: "-sep ','"},
		"quoted":          {text: "pear\nfig, dried\n\"a \"\"b\"\"\"", want: `["pear" "fig, dried" "a \"b\""]`},
		"a stray word":    {text: "1\n2\nx\n4\n", want: `["1" "2" "x" "4"]`, note: `"x" on line 3 is not a number`},
		"lines with CRLF": {text: "1\r\n2\r\nx\r\n4\r\n", want: `["1" "2" "x" "4"]`, note: "on line 3"},
		"stray quotes":    {text: "\"a\nb\nc\"\n", want: `["\"a" "b" "c\""]`},
		"log lines":       {text: "9:00,120 up\n9:01,007 down\n", want: `["9:00,120 up" "9:01,007 down"]`, note: "-sep ','"},
		"ragged bars":     {text: "1|a\n2|b\n3|c|d\n", want: `["1|a" "2|b" "3|c|d"]`},
		"mostly text":     {text: "a;b;1\nc;d;2\n", want: `["a;b;1" "c;d;2"]`, note: "-sep ';'"},
		"tabs":            {text: "a\tb\nc\td\n", want: `["c"] ["d"]`, note: "-header no"},
		"mostly numbers":  {text: "a;1\nc;2\n", want: `["a" "c"] [1 2]`, note: "-header yes"},
	})
}

func TestSeparators(t *testing.T) {
	checkAll(t, map[string]reading{
		"bars in cells":       {extension: ".csv", text: "n,kinds\n1,x|y\n2,y|z\n", want: `[1 2] ["x|y" "y|z"]`},
		"semicolons in cells": {extension: ".csv", text: "1,x;y\n2,y;z\n", want: `[1 2] ["x;y" "y;z"]`, note: "-sep ';'"},
		"commas in cells":     {extension: ".tsv", text: "1\tx,y\n2\ty,z\n", want: `[1 2] ["x,y" "y,z"]`, note: "-sep ','"},
		"two integers":        {extension: ".csv", text: "1,5\n2,25\n", want: "[1 2] [5 25]"},
		"one header for both": {extension: ".csv", text: "price\n1,5\n2,25\n", want: "f[1.5 2.25]", note: "-sep ','"},
		"short rows":          {extension: ".csv", text: "a,b\n1,2\n3\n5,6,,\n7,8\n", want: "[1 3 5 7] [2 6 8]"},
		"set":                 {extension: ".csv", text: "1,x;7\n2,y;8\n", flags: "-sep ;", want: `["1,x" "2,y"] [7 8]`},
		"set to spaces":       {text: " 1   2\n30  40\n", flags: "-sep space", want: "[1 30] [2 40]"},
		"set to none":         {extension: ".csv", text: "a,1\nb,2\n", flags: "-sep none -header no", want: `["a,1" "b,2"]`},
	})
}

func TestQuotes(t *testing.T) {
	checkAll(t, map[string]reading{
		"within a cell":    {extension: ".tsv", text: "1\t\"a\" b\n2\tc\n3\td \"e\"\n", want: `[1 2 3] ["\"a\" b" "c" "d \"e\""]`},
		"never closed":     {extension: ".csv", text: "1,\"a\n2,b\n", want: `[1 2] ["\"a" "b"]`, note: "in 1 row from line 1 on"},
		"closed by chance": {extension: ".csv", text: "1,\"a\n2,b\n3,c\"\n", want: `[1 2 3] ["\"a" "b" "c\""]`, note: "from line 1 on"},
		"opened twice":     {extension: ".csv", text: "1,\"a\nx,\"b\n", flags: "-header no", want: `["1" "x"] ["\"a" "\"b"]`},
		"closed mid-cell":  {extension: ".csv", text: "1,\"a\nx,5\" b\n", flags: "-header no", want: `["1" "x"] ["\"a" "5\" b"]`},
		"lines in a cell":  {extension: ".csv", text: "1,\"Dock 4\nBergen, \"\"N\"\"\"\n2,b\n", want: `[1 2] ["Dock 4\nBergen, \"N\"" "b"]`},
		"lines mid-row":    {extension: ".csv", text: "h,i,j\nx,\"a\nb\",y\n", want: `["x"] ["a\nb"] ["y"]`},
	})
}

func TestHeaders(t *testing.T) {
	checkAll(t, map[string]reading{
		"a stray below it":     {extension: ".csv", text: "a,b\n1,#REF!\n2,5\n3,6\n", want: `[1 2 3] ["#REF!" "5" "6"]`, note: "-header"},
		"marks below it":       {extension: ".csv", text: "a,b\nx,(*)\ny,(*)\nz,4\n", want: `["x" "y" "z"] [4]`},
		"a number in it":       {extension: ".csv", text: "town,1990\nx,0.5\n", want: `["town" "x"] f[1990 0.5]`, note: "-header yes"},
		"set":                  {extension: ".csv", text: "town,1990\nx,0.5\n", flags: "-header yes", want: `["x"] f[0.5]`},
		"set to none":          {extension: ".csv", text: "a,b\nc,d\n", flags: "-header no", want: `["a" "c"] ["b" "d"]`},
		"counted":              {extension: ".csv", text: "x,y,z\n\nsize,time\nkB,ms\n1,2\n", flags: "-header 3", want: "[1] [2]"},
		"above a few words":    {extension: ".csv", text: "name\nb\na\n", want: `["b" "a"]`, note: "-header no"},
		"wider than most rows": {extension: ".csv", text: "a,b,c\n1,2\n3,4\n5,6\n7,8,9\n", want: "[1 3 5 7] [2 4 6 8] [9]"},
		"columns are chosen":   {extension: ".csv", text: "a,b,1\n1,2,3\n", flags: "-columns 1,b -columns 1", want: "[3] [2] [3]"},
		"columns by number":    {extension: ".csv", text: "a,b\n1,2\n", flags: "-columns 2", want: "[2]"},
	})
}

func TestTypes(t *testing.T) {
	checkAll(t, map[string]reading{
		"unsigned":         {text: "18446744073709551000\n18446744073709551001\n", want: "u[18446744073709551000 18446744073709551001]"},
		"beyond 64 bits":   {text: "10000000000000000000\n-1\n", want: "f[1e+19 -1]", note: "rounds"},
		"groups":           {text: "1 200\n12'345'678\n", want: "[1200 12345678]"},
		"not groups":       {text: "1234 567\n", want: `["1234 567"]`},
		"not numbers":      {text: "1e\n1.2.3\n0x10\n01,234.5\n1_0\n", want: `["1e" "1.2.3" "0x10" "01,234.5" "1_0"]`},
		"units":            {text: "4 kB\n$1.50\n7%\n", want: `["4 kB" "$1.50" "7%"]`, note: "units"},
		"both marks":       {text: "1,5\n2.5\n3.5\n", want: `["1,5" "2.5" "3.5"]`, note: "has a decimal comma"},
		"either mark":      {text: "1.200\n3\n", want: "f[1.2 3]", note: "-decimal comma"},
		"the mark is set":  {text: "1.200\n3\n", flags: "-decimal comma", want: "[1200 3]"},
		"set against them": {text: "1.25\n3\n", flags: "-decimal comma", want: `["1.25" "3"]`, note: "does not fit -decimal comma"},
	})
}

// endless gives the same line for ever.
type endless struct {
	line string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.line[e.at:])
	e.at = (e.at + n) % len(e.line)
	return n, nil
}

func TestLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("reads over 100 MB")
	}
	for _, test := range []struct {
		line          string
		rows, columns int
		note          string
	}{
		{line: strings.Repeat("1,", maxColumns) + "1\n", rows: maxValues / maxColumns, columns: maxColumns, note: "only the first 40 of 41 columns"},
		{line: strings.Repeat("x", 1<<20) + "\n", rows: maxTextBytes >> 20, columns: 1, note: "only the first 128 rows"},
	} {
		table, err := readTable(&endless{line: test.line}, "", new(options))
		if err != nil {
			t.Fatal(err)
		}
		isNote := func(note string) bool { return strings.Contains(note, test.note) }
		if table.rows != test.rows || len(table.columns) != test.columns || !slices.ContainsFunc(table.notes, isNote) {
			t.Errorf("read %d rows of %d columns, with the notes %q", table.rows, len(table.columns), table.notes)
		}
	}
}

func TestFailureToReadIsAnError(t *testing.T) {
	for _, lines := range []int{0, 2, 5000} {
		r := io.MultiReader(strings.NewReader(strings.Repeat("1\n", lines)), iotest.ErrReader(io.ErrClosedPipe))
		if _, err := readTable(r, "", new(options)); err != io.ErrClosedPipe {
			t.Errorf("after %d lines, got the error %v", lines, err)
		}
	}
}

// FuzzReadTable wants no panic, and no more rows than there are lines.
func FuzzReadTable(f *testing.F) {
	f.Add("title\na,\"b\nc\",3\n1;2,5\t\"\"\r\n", true)
	f.Add(utf16LE("sep=|\n1|−2.5e3\n"), false)
	f.Fuzz(func(t *testing.T, text string, csv bool) {
		table, err := readTable(strings.NewReader(text), map[bool]string{true: ".csv"}[csv], new(options))
		if err != nil {
			return
		}
		if lines := strings.Count(text, "\n") + strings.Count(text, "\r") + 1; table.rows > lines {
			t.Errorf("%d rows from %d lines", table.rows, lines)
		}
		for _, c := range table.columns {
			if values, _ := c.values(0, decimalPoint, true); valuesRow("", values, 0).available == 0 {
				t.Errorf("the column %q has no values", c.name)
			}
		}
	})
}

func TestCellListKeepsCellsAcrossBlocks(t *testing.T) {
	want := []string{strings.Repeat("x", 1<<20)}
	for i := range 100_000 {
		want = append(want, fmt.Sprint(i))
	}
	var list cellList
	for _, cell := range want {
		list.add(cell)
	}
	if list.len != len(want) || !slices.Equal(slices.Collect(list.all()), want) {
		t.Error("the cells differ from those that were added")
	}
}
