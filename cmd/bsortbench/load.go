package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// load returns the rows for a file, and lines that say how it was read.
func load(path string, stdin io.Reader, o *options) (rows []row, notes []string, err error) {
	if path == "-" {
		return loadText("stdin", stdin, "", o)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, errors.Unwrap(err)
	}
	defer f.Close()
	name := filepath.Base(path)
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".txt" || ownSeparators[extension] != "" {
		return loadText(name, f, extension, o)
	}
	decode := rawDecoders[extension]
	if decode == nil {
		return nil, nil, errors.New("unknown extension; pass text on standard input, as in \"bsortbench - < file\", or use one of .txt .csv .tsv " + rawExtensions)
	}
	data, err := readRaw(f)
	if err != nil {
		return nil, nil, err
	}
	r, err := decode(name, data, o.length)
	return []row{r}, nil, err
}

func loadText(name string, r io.Reader, extension string, o *options) (rows []row, notes []string, err error) {
	t, err := readTable(r, extension, o)
	if err != nil {
		return nil, nil, err
	}
	for _, note := range t.notes {
		notes = append(notes, name+": "+note)
	}
	usual, sure := t.usualNotation()
	timed := 0
	for _, c := range t.columns {
		input := name
		if t.width > 1 {
			input += ": " + c.name
		}
		values, note := c.values(o.notation, usual, sure)
		if note != "" {
			notes = append(notes, input+": "+note)
		}
		r := valuesRow(input, values, o.length)
		rows = append(rows, r)
		timed += r.available
	}
	return rows, append([]string{name + ": " + t.summary(timed)}, notes...), nil
}
