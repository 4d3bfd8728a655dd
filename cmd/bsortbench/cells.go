package main

import (
	"iter"
	"strings"
)

// A cellList holds many short strings in little more memory than their bytes.
// It grows by blocks, since one growing buffer would leave several times its size behind.
type cellList struct {
	blocks []*block
	len    int
}

// A block has cells end to end, and the offset at which each ends.
type block struct {
	text strings.Builder
	ends []int32
}

func (l *cellList) add(cell string) {
	const blockBytes = 256 << 10
	if len(l.blocks) == 0 || l.blocks[len(l.blocks)-1].text.Len()+len(cell) > blockBytes {
		l.blocks = append(l.blocks, new(block))
	}
	b := l.blocks[len(l.blocks)-1]
	b.text.WriteString(cell)
	b.ends = append(b.ends, int32(b.text.Len()))
	l.len++
}

func (l *cellList) all() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, b := range l.blocks {
			text, start := b.text.String(), int32(0)
			for _, end := range b.ends {
				if !yield(text[start:end]) {
					return
				}
				start = end
			}
		}
	}
}
