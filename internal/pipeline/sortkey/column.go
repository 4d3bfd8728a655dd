package sortkey

import (
	"time"
	"unsafe"
)

// A column is keys of one type that lie at equal distances in memory.
// They are the fields of a slice of records, or the elements of a buffer.
//
// It does not know its length. Its users stay within the rows that they asked a Reader for, which checks those.
type column struct {
	first  unsafe.Pointer
	stride uintptr
}

// columnOf returns the column of the elements of x.
func columnOf[T any](x []T) column {
	return column{first: unsafe.Pointer(unsafe.SliceData(x)), stride: unsafe.Sizeof(x[0])}
}

// at returns the address of the i'th key.
func (c column) at(i int) unsafe.Pointer { return unsafe.Add(c.first, uintptr(i)*c.stride) }

// from returns the column that starts at the i'th key.
func (c column) from(i int) column { return column{first: c.at(i), stride: c.stride} }

// repeated returns a column whose every key is the first of c.
func (c column) repeated() column { return column{first: c.first} }

const (
	// BlockRows is the number of rows that are read at a time. Their keys stay in the first-level cache.
	BlockRows = 64
	// blockKeys leaves room for one more key, which the last row or every row is compared with.
	blockKeys = BlockRows + 1
	// maxKeyBytes is the size of the largest array that can be a key.
	maxKeyBytes = 64
)

// A block has room for the keys of a block of rows.
// Keys that hold pointers get arrays of their own types, so that the collector sees those pointers.
type block struct {
	plain   [blockKeys * maxKeyBytes / 8]uint64
	strings [blockKeys]string
	slices  [blockKeys][]byte
	times   [blockKeys]time.Time

	usedStrings, usedSlices, usedTimes bool
}

// columnFor returns the room for keys of an encoding.
func (b *block) columnFor(e *Encoding) column {
	switch {
	case e.Kind == Time:
		b.usedTimes = true
		return columnOf(b.times[:])
	case e.Kind == Text && uintptr(e.size) == unsafe.Sizeof(""):
		b.usedStrings = true
		return columnOf(b.strings[:])
	case e.Kind == Text:
		b.usedSlices = true
		return columnOf(b.slices[:])
	}
	return column{first: unsafe.Pointer(&b.plain), stride: uintptr(e.size)}
}

// clearPointers makes sure that the block keeps nothing alive.
func (b *block) clearPointers() {
	if b.usedStrings {
		clear(b.strings[:])
	}
	if b.usedSlices {
		clear(b.slices[:])
	}
	if b.usedTimes {
		clear(b.times[:])
	}
	b.usedStrings, b.usedSlices, b.usedTimes = false, false, false
}

// gather copies the keys of some rows from one column to the start of another, which columnFor returned.
// Each case is sound because it copies through a type that has pointers just where the key has them.
func (e *Encoding) gather(to, from column, rows []int64) {
	switch {
	case e.Kind == Time:
		gatherAs[time.Time](to, from, rows)
	case e.Kind == Text:
		gatherAs[string](to, from, rows) // The capacity of a slice is never read.
	case e.Kind != Array && e.size == 8:
		gatherAs[uint64](to, from, rows)
	case e.Kind != Array && e.size == 4:
		gatherAs[uint32](to, from, rows)
	default:
		for i, row := range rows {
			copy(unsafe.Slice((*byte)(to.at(i)), e.size), unsafe.Slice((*byte)(from.at(int(row))), e.size))
		}
	}
}

func gatherAs[T any](to, from column, rows []int64) {
	for i, row := range rows {
		*(*T)(to.at(i)) = *(*T)(from.at(int(row)))
	}
}
