package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// maxLineBytes is the longest line that is read.
const maxLineBytes = 16 << 20

var errBinary = errors.New("this seems to be binary, not text; a raw array needs one of " + rawExtensions)

// A lineReader gives the lines of a text in UTF-8, and lets its caller look ahead.
// The text may be in UTF-8, UTF-16 or Latin-1, and its lines may end in LF, CR or both.
type lineReader struct {
	// source is nil once it is used up, or has failed with err.
	source *bufio.Reader
	err    error
	// ahead[next:] are the lines that have been read but not yet skipped.
	ahead []string
	next  int
	// skipped is the number of lines before those.
	skipped int
	buffer  []byte
}

func newLineReader(r io.Reader) *lineReader {
	const size = 64 << 10
	source := bufio.NewReaderSize(r, size)
	head, err := source.Peek(4)
	if err != nil && err != io.EOF {
		return &lineReader{err: err}
	}
	if order := utf16Order(head); order != nil {
		source = bufio.NewReaderSize(&utf16Reader{source: source, order: order}, size)
	}
	const byteOrderMark = "\ufeff"
	if head, _ := source.Peek(len(byteOrderMark)); string(head) == byteOrderMark {
		source.Discard(len(head))
	}
	return &lineReader{source: source}
}

// peek returns the line that lies i lines ahead, and reports whether there is one.
func (l *lineReader) peek(i int) (string, bool) {
	for l.next+i >= len(l.ahead) {
		if l.source == nil {
			return "", false
		}
		l.read()
	}
	return l.ahead[l.next+i], true
}

// skip moves past n lines, at which the caller has peeked.
func (l *lineReader) skip(n int) {
	l.next += n
	l.skipped += n
	if 2*l.next >= len(l.ahead) {
		kept := copy(l.ahead, l.ahead[l.next:])
		clear(l.ahead[kept:])
		l.ahead, l.next = l.ahead[:kept], 0
	}
}

// head returns a reader of just the next few lines, and leaves l where it is.
func (l *lineReader) head() *lineReader {
	const mostLines, mostBytes = 1000, 4 << 20
	head := &lineReader{skipped: l.skipped}
	for size := 0; len(head.ahead) < mostLines && size < mostBytes; {
		line, ok := l.peek(len(head.ahead))
		if !ok {
			break
		}
		head.ahead = append(head.ahead, line)
		size += len(line)
	}
	return head
}

// read appends a line to l.ahead, unless the source ends or fails first.
func (l *lineReader) read() {
	line, err := l.readBytes()
	if bytes.IndexByte(line, 0) >= 0 {
		err = errBinary
	}
	if err == nil || err == io.EOF && len(line) > 0 {
		l.ahead = append(l.ahead, decodeLine(line))
	}
	if err != nil {
		l.source = nil
	}
	if err != io.EOF {
		l.err = err
	}
}

// readBytes returns the bytes up to the end of a line. They are valid until the next call.
func (l *lineReader) readBytes() ([]byte, error) {
	l.buffer = l.buffer[:0]
	for len(l.buffer) <= maxLineBytes {
		if _, err := l.source.Peek(1); err != nil {
			return bytes.TrimRight(l.buffer, "\x1a"), err // DOS ends a file with that character.
		}
		chunk, _ := l.source.Peek(l.source.Buffered())
		end := 0
		for end < len(chunk) && chunk[end] != '\n' && chunk[end] != '\r' {
			end++
		}
		l.buffer = append(l.buffer, chunk[:end]...)
		l.source.Discard(end)
		if end == len(chunk) {
			continue
		}
		if ending, _ := l.source.ReadByte(); ending == '\r' {
			if next, _ := l.source.Peek(1); string(next) == "\n" {
				l.source.Discard(1)
			}
		}
		return l.buffer, nil
	}
	return l.buffer, fmt.Errorf("line %d is longer than %d MiB", l.skipped+len(l.ahead)-l.next+1, maxLineBytes>>20)
}

// decodeLine takes a line for Latin-1 unless it is valid UTF-8.
func decodeLine(line []byte) string {
	if utf8.Valid(line) {
		return string(line)
	}
	var text strings.Builder
	text.Grow(2 * len(line))
	for _, b := range line {
		text.WriteRune(rune(b))
	}
	return text.String()
}

// utf16Order returns the byte order of a text that starts with head, or nil if it is not in UTF-16.
// Without a byte order mark, the first two characters must be in Latin-1.
func utf16Order(head []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(head, []byte{0xff, 0xfe}), len(head) == 4 && head[0] != 0 && head[1]|head[3] == 0:
		return binary.LittleEndian
	case bytes.HasPrefix(head, []byte{0xfe, 0xff}), len(head) == 4 && head[1] != 0 && head[0]|head[2] == 0:
		return binary.BigEndian
	}
	return nil
}

// A utf16Reader turns UTF-16 into UTF-8. Each read must have room for one character.
type utf16Reader struct {
	source *bufio.Reader
	order  binary.ByteOrder
}

func (u *utf16Reader) Read(p []byte) (n int, err error) {
	for len(p)-n >= utf8.UTFMax {
		units, err := u.source.Peek(4)
		if len(units) < 2 {
			return n, err
		}
		r, size := rune(u.order.Uint16(units)), 2
		if utf16.IsSurrogate(r) && len(units) == 4 {
			if whole := utf16.DecodeRune(r, rune(u.order.Uint16(units[2:]))); whole != utf8.RuneError {
				r, size = whole, 4
			}
		}
		u.source.Discard(size)
		n += utf8.EncodeRune(p[n:], r)
	}
	return n, nil
}
