package sortkey

import (
	"slices"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/tier"
)

// Beyond minPrefetchBytes, records no longer fit the second-level cache beside the sort's own memory.
var minPrefetchBytes = tier.CacheBytes() / 2

// A Table is some records and their keys. Row i is the i'th record.
type Table struct {
	Keys []Key
	// Records holds a pointer to the slice of records, for the keys that call a function.
	Records any
	// Memory is the raw.Memory of the slice that field keys lie in, whose elements take Stride bytes.
	Memory []byte
	Stride int
	// Subset, if it is not nil, makes row i stand for the record Subset[i]. Its indices ascend.
	Subset   []int64
	Prefetch kernel.PrefetchFunc
}

// A Reader reads and compares the keys of a Table, for one goroutine.
type Reader struct {
	Table
	appended keyBuffer
	block    block
	// list holds the records of a block that do not lie side by side.
	list [BlockRows]int64
	// ranks holds those of a block that is being compared.
	ranks [blockKeys]int64
}

// Reset makes the reader forget its table, and keep none of the caller's memory alive.
func (r *Reader) Reset() {
	r.Table = Table{}
	r.appended.reset()
	r.block.clearPointers()
}

// DropAppendedKeys frees the room of the appended keys that Texts has stored, which then become invalid.
func (r *Reader) DropAppendedKeys() { r.appended.cutTo(0) }

// HasTexts reports whether any key is text.
func (t *Table) HasTexts() bool {
	return slices.ContainsFunc(t.Keys, func(k Key) bool { return k.Kind == Text })
}

// fields returns the column of a field key within a column of records.
// It is sound because the field was checked to lie within a record.
func (k *Key) fields(records column) column {
	return column{first: unsafe.Add(records.first, k.offset), stride: records.stride}
}

// recordsFrom returns the column of the records from start to end, and panics unless the table has them.
func (r *Reader) recordsFrom(start, end int) column {
	return column{first: unsafe.Pointer(&r.Memory[start*r.Stride : end*r.Stride][0]), stride: uintptr(r.Stride)}
}

// record returns the index of the record that a row stands for.
func (r *Reader) record(row int64) int {
	if r.Subset != nil {
		return int(r.Subset[row])
	}
	return int(row)
}

// appendedKey returns the key of a record, which stays valid until the buffer is cut back.
func (r *Reader) appendedKey(k *Key, record int) string {
	return r.appended.keep(k.append(r.Records, record, r.appended.spare()))
}

// read returns the keys of the records from start to end.
// Those that are not fields go to the block, from a slot on.
func (r *Reader) read(k *Key, start, end, slot int) column {
	if k.source == fromField {
		return k.fields(r.recordsFrom(start, end))
	}
	_ = r.block.strings[slot : slot+end-start] // Every array of the block has this length.
	keys := r.block.columnFor(&k.Encoding).from(slot)
	if k.source == fromFunc {
		k.read(r.Records, start, end, nil, keys.first)
		return keys
	}
	for i := range end - start {
		r.block.strings[slot+i] = r.appendedKey(k, start+i)
	}
	return keys
}

// blockOffsets holds the numbers from 0, for PrefetchBlock.
var blockOffsets = func() (offsets [2 * BlockRows]int64) {
	for i := range offsets {
		offsets[i] = int64(i)
	}
	return offsets
}()

// PrefetchBlock brings the block of records from start on towards the cache, as far as the table has them.
// A scan pauses after each block to work on its keys, so the processor falls behind with records of middling size.
func (r *Reader) PrefetchBlock(start int) {
	const lineBytes = 64
	if r.Stride < lineBytes/2 || BlockRows*r.Stride > len(blockOffsets)*lineBytes {
		return
	}
	ahead := r.Memory[start*r.Stride:]
	if lines := min(len(ahead), BlockRows*r.Stride) / lineBytes; lines > 0 {
		r.Prefetch.Call(ahead, lineBytes, blockOffsets[:lines])
	}
}

// readRows returns the keys of up to BlockRows ascending rows, each of which is the bits of mask in a word.
func (r *Reader) readRows(k *Key, words []int64, mask int64) column {
	first, last := r.record(words[0]&mask), r.record(words[len(words)-1]&mask)
	if last-first == len(words)-1 {
		return r.read(k, first, last+1, 0)
	}

	list := r.list[:len(words)]
	for i, word := range words {
		list[i] = int64(r.record(word & mask))
	}
	if len(r.Memory) > minPrefetchBytes {
		// A call of a key function waits for its record, so without this the cache misses would not overlap.
		r.Prefetch.Call(r.Memory[k.offset:], r.Stride, list)
		if k.source != fromField {
			r.Prefetch.Call(r.Memory[min(r.Stride, 128)-1:], r.Stride, list)
		}
	}
	keys := r.block.columnFor(&k.Encoding)
	switch k.source {
	case fromField:
		// The rows ascend, so all lie within the records up to the last.
		k.gather(keys, k.fields(r.recordsFrom(0, last+1)), list)
	case fromFunc:
		k.read(r.Records, 0, len(list), list, keys.first)
	case fromAppend:
		for i, record := range list {
			r.block.strings[i] = r.appendedKey(k, int(record))
		}
	}
	return keys
}

// Ranks stores the rank of one limb of a key for some ascending rows, each of which is the bits of mask in a word.
// It reports whether that limb is the last, so that rows which tie in it and in those before tie in the key.
func (r *Reader) Ranks(key, limb int, words []int64, mask int64, out []int64) (last bool) {
	k := &r.Keys[key]
	last = true
	for start := 0; start < len(words); start += BlockRows {
		end := min(start+BlockRows, len(words))
		if !k.ranks(r.readRows(k, words[start:end], mask), limb, out[start:end]) {
			last = false
		}
	}
	return last
}

// Texts stores a text key of some ascending rows, each at the index of its row.
func (r *Reader) Texts(key int, rows []int64, texts []string) {
	k := &r.Keys[key]
	for start := 0; start < len(rows); start += BlockRows {
		part := rows[start:min(start+BlockRows, len(rows))]
		keys := r.readRows(k, part, -1)
		for i, row := range part {
			texts[row] = *(*string)(keys.at(i)) // A slice of bytes starts as a string does.
		}
	}
}

// DenseRanks returns the ranks of a key for all rows if the table's memory is just those, and otherwise nil.
func (r *Reader) DenseRanks(key int) []int64 {
	k := &r.Keys[key]
	if k.source == fromField && k.isWord() && k.flip == 0 && r.Stride == 8 && r.Subset == nil {
		return raw.View[int64](r.Memory)
	}
	return nil
}
