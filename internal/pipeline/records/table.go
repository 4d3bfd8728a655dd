package records

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/team"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
)

// A table is the refine.Source for records and a list of fields. Within a key of limbs, a cursor's
// Depth counts 64 for each limb that is done, and one for each bit of the next.
type table struct {
	base   unsafe.Pointer // the first record
	stride int
	fields []Field
	ranks  []int64        // one for each word
	texts  []string       // one for each row, if any key is text
	text   [2]refine.Text // those, ascending and descending
}

func (t *table) at(row int) unsafe.Pointer { return unsafe.Add(t.base, row*t.stride) }

// Compare compares two rows by the keys from the cursor's on.
func (t *table) Compare(a, b int, at refine.Cursor) int {
	return Compare(t.fields[at.Key:], t.at(a), t.at(b))
}

// Next moves on to the next key where text has ended.
func (t *table) Next(d *refine.Digit, value int64) (refine.Cursor, bool) {
	if d.Bytes == 0 {
		return d.Cursor, true
	}
	if at, differ := t.text[kernel.Bit(t.fields[d.Key].descending)].Next(d, value); differ {
		return at, true
	}
	return refine.Cursor{Key: d.Key + 1}, d.Key+1 < len(t.fields)
}

// Pack asks for a key only of the rows that have reached it.
func (t *table) Pack(s *refine.Sorter, start, end int, at refine.Cursor) refine.Digit {
	switch f := &t.fields[at.Key]; f.kind {
	case comparison:
		return refine.Digit{ByComparison: true}
	case textKey:
		if at.Depth == 0 {
			t.each(s, start, end, step{do: readTexts, field: f})
		}
		return t.text[kernel.Bit(f.descending)].Pack(s, start, end, at)
	}
	return t.packLimbs(s, start, end, at)
}

// packLimbs fuses limbs into one digit, for as long as they fit and some rows still tie. That is up to
// twice as fast as refining by one key after another.
func (t *table) packLimbs(s *refine.Sorter, start, end int, at refine.Cursor) refine.Digit {
	const minRoom = 8 // bits that are worth a call of a key for every row
	for room := 63 - s.RowBits; ; {
		f := &t.fields[at.Key]
		b := t.each(s, start, end, step{do: readRanks, field: f, limb: at.Depth / 64, inOrder: end-start == len(s.Words)})
		p := refine.NewPacking(b, room, s.RowBits)
		if room -= p.Bits; p.Bits > 0 {
			t.each(s, start, end, step{do: appendDigits, packing: p})
		}
		// Only a key that contradicts itself can have more than 64 bits that differ.
		if !p.Whole && at.Depth%64+p.Bits < 64 {
			return refine.Digit{Cursor: refine.Cursor{Key: at.Key, Depth: at.Depth + p.Bits}}
		}
		if at.Depth = (at.Depth | 63) + 1; f.endsAt(at.Depth/64, b) {
			at = refine.Cursor{Key: at.Key + 1}
		}
		last := at.Key == len(t.fields)
		if last || room < minRoom || t.fields[at.Key].kind >= textKey || !t.findsTie(s, start, end, 63-s.RowBits-room) {
			return refine.Digit{Cursor: at, Last: last}
		}
	}
}

// findsTie reports whether some words are seen to share their digits, which are digitBits wide. The
// sample is large enough to show a tie if most rows have one.
func (t *table) findsTie(s *refine.Sorter, start, end, digitBits int) bool {
	n := end - start
	if digitBits < bits.Len(uint(n-1)) {
		return true
	}
	picks := t.ranks[start:][:min(n, 3<<(bits.Len(uint(n))/2))]
	for i, p := 0, sample.NewPicker(len(picks), n); i < len(picks); i, p = i+1, p.Next() {
		picks[i] = s.Words[start+p.Place()] >> (s.RowBits & 63)
	}
	s.Engine.Sort(picks, 1)
	return len(slices.Compact(picks)) < len(picks)
}

// A step is a pass over words that several goroutines can share. It is a value and not a closure,
// which would be allocated even for one goroutine.
type step struct {
	do      action
	field   *Field
	limb    int
	inOrder bool // each word holds the row of its own place
	packing refine.Packing
}

type action uint8

const (
	readRanks    action = iota // fill ranks from a limb of the field, and find their bounds
	readTexts                  // fill texts from the field
	appendDigits               // add the packing of ranks to the digits of the words
)

// each takes a step over the words from start to end.
func (t *table) each(s *refine.Sorter, start, end int, st step) (b refine.Bounds) {
	if workers := s.WorkersFor(end - start); workers > 1 {
		return t.eachInShares(*s, start, end, st, workers)
	}
	words, ranks, mask := s.Words[start:end], t.ranks[start:end], int64(1)<<(s.RowBits&63)-1
	switch st.do {
	case readRanks:
		if st.inOrder {
			st.field.ranks(s.Kernels, t.at(start), nil, 0, st.limb, ranks)
		} else {
			st.field.ranks(s.Kernels, t.base, words, mask, st.limb, ranks)
		}
		b.Lo, b.Hi, b.Varying = scan.Bounds(s.Kernels, ranks)
	case readTexts:
		st.field.access.texts(t.base, words, t.texts)
	case appendDigits:
		st.packing.Append(s.Engine, words, ranks, 0)
	}
	return b
}

func (t *table) eachInShares(s refine.Sorter, start, end int, st step, workers int) refine.Bounds {
	shares := make([]refine.Bounds, workers)
	s.Workers = 1
	team.Run(workers, func(w int) {
		from, to := team.Share(end-start, workers, w)
		shares[w] = t.each(&s, start+from, start+to, st)
	})
	all := shares[0]
	for _, b := range shares[1:] {
		all = refine.Bounds{Lo: min(all.Lo, b.Lo), Hi: max(all.Hi, b.Hi), Varying: all.Varying | b.Varying | (b.Lo ^ shares[0].Lo)}
	}
	return all
}

// sort fills words with the first len(words) rows in order, as far as a goal asks. ranks is as long, and
// so is texts if any key is text.
func (t *table) sort(e *refine.Engine, words []int64, goal *plan.Goal, workers int) {
	if t.texts != nil {
		t.text[0] = refine.NewText(t.texts)
		t.text[1] = t.text[0]
		t.text[1].Descending = true
	}
	s := refine.Sorter{Engine: e, Source: raw.HidePointer(t), Words: words, RowBits: refine.Rows(words), Goal: raw.HidePointer(goal), Workers: workers}
	if workers > 1 {
		onHeap := new(refine.Sorter)
		*onHeap = s
		onHeap.Sort(0, len(words), refine.Cursor{})
	} else {
		raw.HidePointer(&s).Sort(0, len(words), refine.Cursor{})
	}
}

func hasText(fields []Field) bool {
	for i := range fields {
		if fields[i].kind == textKey {
			return true
		}
	}
	return false
}
