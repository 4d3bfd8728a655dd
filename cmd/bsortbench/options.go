package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"
)

const usage = `usage: bsortbench [flag ...] [file ...]

Times bsort beside package slices and checks every result. Without files it uses
built-in inputs and takes a few seconds. A file's extension says how it is read:

  .csv .tsv
      A table, of which each column is timed. A column is int64, uint64, float64
      or string, by its values. Cells may be quoted, and separated by commas,
      semicolons, tabs or bars. Titles, a header and empty cells are skipped.

  .txt, or - for standard input
      One value a line, unless it is plainly a table: one with tabs, with a header
      above numbers, or with numbers in half of its columns.

  ` + rawExtensions + `
      A raw little-endian array of that type, as NumPy's tofile writes it. At most
      2 GiB, or 256 MiB on a 32-bit system.

Of a text file, the first 40 columns are timed, as far as the row that brings them
to 5,000,000 values or 128 MiB. A line may have 16 MiB. Notes say how a file was
read, and these flags override each guess:

  -sep S       the separator: one character, tab, space, or none for whole lines
  -header H    yes, no, or the number of rows above the data, not counting empty ones
  -decimal D   the decimal mark: point or comma
  -columns L   the columns to time, by name or number, as in -columns price,3

  -n N         time slices of N values, taken from all over each column

Without -n, a column is timed whole and in its own order, again and again. If it has
under a few thousand values, the CPU learns its branches, which understates the gain.

Set BSORT_KERNEL to avx512, avx2, neon, scalar or generic to cap the kernel.
`

// Options are the command's arguments. The zero value of a flag leaves the matter to a guess.
type options struct {
	paths []string
	help  bool

	separator separator
	header    headerOption
	// rowsAbove is the number of titles and headers, if header is headerCounted.
	rowsAbove int
	notation  notation
	columns   []string
	// length is the length of the slices to time, or zero for whole columns.
	length int
}

type headerOption int

const (
	headerGuessed headerOption = iota
	headerPresent
	headerCounted
)

var flags = map[string]func(o *options, value string) error{
	"sep":     (*options).setSeparator,
	"header":  (*options).setHeader,
	"decimal": (*options).setNotation,
	"columns": (*options).setColumns,
	"n":       (*options).setLength,
}

// parseOptions takes flags before and after files, which package flag does not.
func parseOptions(args []string) (*options, error) {
	o := new(options)
	for len(args) > 0 && !o.help {
		arg := args[0]
		args = args[1:]
		name, value, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
		switch {
		case arg == "--":
			o.paths = append(o.paths, args...)
			return o, nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			o.paths = append(o.paths, arg)
		case name == "h" || name == "help":
			o.help = true
		case flags[name] != nil:
			if !hasValue && len(args) > 0 {
				value, args = args[0], args[1:]
			}
			if err := flags[name](o, value); err != nil {
				return nil, fmt.Errorf("-%s %q: %w", name, value, err)
			}
		case len(o.paths) > 0 && filepath.Ext(arg) != "": // After a file, a name may start with a hyphen.
			o.paths = append(o.paths, arg)
		default:
			return nil, fmt.Errorf("unknown flag %s; try -h", arg)
		}
	}
	return o, nil
}

func (o *options) setSeparator(value string) error {
	words := map[string]separator{"comma": ",", "semicolon": ";", "tab": "\t", `\t`: "\t", "bar": "|", "space": " ", "none": wholeLines}
	switch {
	case words[value] != "":
		o.separator = words[value]
	case utf8.RuneCountInString(value) == 1 && value != `"`:
		o.separator = separator(value)
	default:
		return errors.New("use one character other than a quote, or tab, space or none")
	}
	return nil
}

func (o *options) setHeader(value string) error {
	rows, err := strconv.Atoi(value)
	switch {
	case value == "yes" || value == "true":
		o.header = headerPresent
	case value == "no" || value == "false":
		o.header, o.rowsAbove = headerCounted, 0
	case err == nil && rows >= 0:
		o.header, o.rowsAbove = headerCounted, rows
	default:
		return errors.New("use yes, no, or the number of rows above the data")
	}
	return nil
}

func (o *options) setNotation(value string) error {
	switch value {
	case "point", ".":
		o.notation = decimalPoint
	case "comma", ",":
		o.notation = decimalComma
	default:
		return errors.New("use point or comma")
	}
	return nil
}

func (o *options) setColumns(value string) error {
	if value == "" {
		return errors.New("give names or numbers, with commas between them")
	}
	o.columns = append(o.columns, splitLine(nil, value, ",").cells...)
	return nil
}

func (o *options) setLength(value string) error {
	n, err := strconv.Atoi(value)
	if err != nil || n < 1 || n > maxValues {
		return fmt.Errorf("use a whole number from 1 to %d", maxValues)
	}
	o.length = n
	return nil
}
