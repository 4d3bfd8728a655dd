package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bsort/bsort/internal/testkit/pattern"
	"github.com/bsort/bsort/internal/testkit/timing"
)

const rawExtensions = ".i8 .u8 .i16 .u16 .i32 .u32 .i64 .u64 .f32 .f64"

// A file is held in memory several times over. These are the limits that the usage states.
const maxText, maxRaw int64 = 256 << 20, 256 << 20 << (3 * (strconv.IntSize / 64))

var rawLoaders = map[string]func(name string, data []byte) (row, error){
	".i8": rawRow[int8], ".u8": rawRow[uint8], ".i16": rawRow[int16], ".u16": rawRow[uint16],
	".i32": rawRow[int32], ".u32": rawRow[uint32], ".i64": rawRow[int64], ".u64": rawRow[uint64],
	".f32": rawRow[float32], ".f64": rawRow[float64],
}

func rawRow[E pattern.Number](name string, data []byte) (row, error) {
	x, err := timing.DecodeColumn[E](data)
	return numbersRow(name, x), err
}

// load returns the rows for a file, and lines that say how it was read.
func load(path string, stdin io.Reader) (rows []row, notes []string, err error) {
	name := filepath.Base(path)
	extension := strings.ToLower(filepath.Ext(path))
	limit := maxText
	loadRaw := rawLoaders[extension]
	switch {
	case loadRaw != nil:
		limit = maxRaw
	case path == "-":
		name = "stdin"
	case !slices.Contains([]string{".txt", ".csv", ".tsv"}, extension):
		return nil, nil, errors.New("unknown extension; use one of .txt .csv .tsv " + rawExtensions)
	}
	data, err := read(path, stdin, limit)
	switch {
	case err != nil:
		return nil, nil, err
	case bytes.HasPrefix(data, []byte("\x93NUMPY")):
		return nil, nil, errors.New("this seems to be a NumPy .npy file, which has a header; write the array with tofile")
	case loadRaw != nil && seemsText(data):
		return nil, nil, errors.New("this seems to be text, not a raw array; name it .txt, .csv or .tsv")
	case loadRaw != nil:
		r, err := loadRaw(name, data)
		return []row{r}, nil, err
	}

	t, err := readTable(data, extension)
	if err != nil {
		return nil, nil, err
	}
	notes = []string{name + ": " + t.summary()}
	for _, c := range t.columns {
		input := name
		if len(t.columns) > 1 {
			input += ": " + c.name
		}
		switch {
		case c.integers != nil:
			rows = append(rows, numbersRow(input, c.integers))
		case c.floats != nil:
			rows = append(rows, numbersRow(input, c.floats))
		default:
			rows = append(rows, stringsRow(input, timing.Exactly(len(c.strings)), timing.Windows(c.strings)))
		}
		if c.note != "" {
			notes = append(notes, input+": "+c.note)
		}
	}
	return rows, notes, nil
}

// read returns a file, or standard input, unless that is longer than limit.
func read(path string, r io.Reader, limit int64) ([]byte, error) {
	tooLarge := fmt.Errorf("larger than the limit of %d MiB; time a part of it", limit>>20)
	var data bytes.Buffer
	if path != "-" {
		f, err := os.Open(path)
		if err != nil {
			return nil, errors.Unwrap(err)
		}
		defer f.Close()
		if info, err := f.Stat(); err == nil && info.Size() > limit {
			return nil, tooLarge
		} else if err == nil {
			data.Grow(int(info.Size()) + bytes.MinRead)
		}
		r = f
	}
	n, err := data.ReadFrom(io.LimitReader(r, limit+1))
	if n > limit {
		return nil, tooLarge
	}
	return data.Bytes(), err
}

var listOfNumbers = regexp.MustCompile(`^[-+.0-9eE]+([,; \t]+[-+.0-9eE]+)+[,; \t]*$`)

// seemsText reports whether a file starts with printable lines, or with a list of numbers. Small integers
// can be printable too, and so a line break alone is not enough: most characters must be letters or digits.
func seemsText(data []byte) bool {
	text := decode(data[:min(len(data), 4096)])
	plain := 0
	for _, r := range text {
		if !unicode.IsPrint(r) && !unicode.IsSpace(r) || r > unicode.MaxASCII && !unicode.IsLetter(r) && !unicode.IsPunct(r) && !unicode.Is(unicode.Sc, r) && !unicode.IsSpace(r) {
			return false
		}
		if r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			plain++
		}
	}
	return strings.Contains(text, "\n") && 4*plain >= utf8.RuneCountInString(text) || listOfNumbers.MatchString(text)
}
