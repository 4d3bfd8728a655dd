package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bsort/bsort/internal/testkit/pattern"
	"github.com/bsort/bsort/internal/testkit/timing"
)

const rawExtensions = ".i8 .u8 .i16 .u16 .i32 .u32 .i64 .u64 .f32 .f64"

// maxRaw is the limit that the usage states. A raw array is held in memory several times over.
const maxRaw int64 = 256 << 20 << (3 * (strconv.IntSize / 64))

// rawDecoders turn the bytes of a raw array into a row that times slices of a length.
var rawDecoders = map[string]func(name string, data []byte, length int) (row, error){
	".i8": rawRow[int8], ".u8": rawRow[uint8], ".i16": rawRow[int16], ".u16": rawRow[uint16],
	".i32": rawRow[int32], ".u32": rawRow[uint32], ".i64": rawRow[int64], ".u64": rawRow[uint64],
	".f32": rawRow[float32], ".f64": rawRow[float64],
}

func rawRow[E pattern.Number](name string, data []byte, length int) (row, error) {
	x, err := timing.DecodeColumn[E](data)
	return numbersRow(name, x, length), err
}

// readRaw returns the bytes of a raw array, unless they are too many or seem to be something else.
func readRaw(f *os.File) ([]byte, error) {
	tooLarge := fmt.Errorf("larger than the limit of %d MiB; time a part of it", maxRaw>>20)
	var data bytes.Buffer
	if info, err := f.Stat(); err == nil && info.Size() > maxRaw {
		return nil, tooLarge
	} else if err == nil {
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	n, err := data.ReadFrom(io.LimitReader(f, maxRaw+1))
	switch {
	case err != nil:
		return nil, err
	case n > maxRaw:
		return nil, tooLarge
	case bytes.HasPrefix(data.Bytes(), []byte("\x93NUMPY")):
		return nil, errors.New("this seems to be a NumPy .npy file, which has a header; write the array with tofile")
	case seemsText(data.Bytes()):
		return nil, errors.New("this seems to be text, not a raw array; name it .txt, .csv or .tsv")
	}
	return data.Bytes(), nil
}

var listOfNumbers = regexp.MustCompile(`^[-+.0-9eE]+([,; \t]+[-+.0-9eE]+)+[,; \t]*$`)

// seemsText reports whether a file starts with printable lines, or with a list of numbers. Small integers
// can be printable too, and so a line break alone is not enough: most characters must be letters or digits.
func seemsText(data []byte) bool {
	data = data[:min(len(data), 4096)]
	lines := newLineReader(bytes.NewReader(data))
	text := strings.Join(lines.head().ahead, "\n")
	if lines.err != nil {
		return false
	}
	plain := 0
	for _, r := range text {
		if !unicode.IsPrint(r) && !unicode.IsSpace(r) || r > unicode.MaxASCII && !unicode.IsLetter(r) && !unicode.IsPunct(r) && !unicode.Is(unicode.Sc, r) && !unicode.IsSpace(r) {
			return false
		}
		if r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			plain++
		}
	}
	return bytes.ContainsAny(data, "\r\n") && 4*plain >= utf8.RuneCountInString(text) || listOfNumbers.MatchString(text)
}
