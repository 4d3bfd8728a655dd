package sortkey

import (
	"slices"
	"unsafe"
)

// MaxShort is the most records that List.FirstRanks takes.
const MaxShort = 12

// A List is the keys of records of the type E, from the most significant on. It is never changed.
// A nil *List has no keys, and only Then and Compare accept it.
type List[E any] struct {
	Keys  []Key
	typed []typedKey[E]
	// HasFields says that some key is a field.
	HasFields bool
}

// A typedKey holds those functions of a Key that need no Reader, and so no pooled memory.
type typedKey[E any] struct {
	// compare compares two records. It is nil for a field.
	compare func(a, b E) int
	// ranks is FirstRanks for a key that a function returns.
	ranks func(x []E) (ranks [MaxShort]int64, last bool)
	// offsetIn returns the offset of a field, as the user's function gives it for one record.
	offsetIn func(record *E) uintptr
}

// listOf is not inlined, so that the constructors share one copy of it.
//
//go:noinline
func listOf[E any](k *Key, typed typedKey[E]) *List[E] {
	return &List[E]{Keys: []Key{*k}, typed: []typedKey[E]{typed}}
}

// Then returns the keys of l followed by those of next.
func (l *List[E]) Then(next *List[E]) *List[E] {
	if l == nil {
		return next
	}
	if next == nil {
		return l
	}
	joined := &List[E]{Keys: concat(l.Keys, next.Keys), HasFields: l.HasFields || next.HasFields}
	joined.typed = make([]typedKey[E], len(joined.Keys))
	copy(joined.typed, l.typed)
	copy(joined.typed[len(l.typed):], next.typed)
	return joined
}

// concat is not inlined, so that it is compiled once and not for each type of record.
//
//go:noinline
func concat(a, b []Key) []Key { return slices.Concat(a, b) }

// Compare compares two records by the keys from an index on.
func (l *List[E]) Compare(a, b *E, from int) int {
	if l == nil {
		return 0
	}
	for i := from; i < len(l.typed); i++ {
		var order int
		if compare := l.typed[i].compare; compare != nil {
			order = compare(*a, *b)
		} else {
			// The field was checked to lie within a record of this type.
			k := &l.Keys[i]
			p, q := unsafe.Add(unsafe.Pointer(a), k.offset), unsafe.Add(unsafe.Pointer(b), k.offset)
			switch { // The commonest keys are compared without a further call.
			case k.isWord():
				order = k.compareWords(p, q)
			case k.Kind == Text:
				order = k.compareTexts(p, q)
			default:
				order = k.Encoding.compare(p, q)
			}
		}
		if order != 0 {
			return order
		}
	}
	return 0
}

// FirstRanks stores the rank of the first limb of the first key, for each of 1 to MaxShort records.
// It reports whether records with equal ranks tie in that key.
// For a key that has no ranks, it stores nothing and reports false.
func (l *List[E]) FirstRanks(ranks *[MaxShort]int64, x []E) (last bool) {
	if k := &l.Keys[0]; k.source == fromField {
		return k.ranks(k.fields(columnOf(x)), 0, ranks[:len(x)])
	}
	if read := l.typed[0].ranks; read != nil {
		// The ranks come back by value, since a pointer to them would move them to the heap.
		*ranks, last = read(x)
	}
	return last
}

// FieldsAreFixed reports whether each field function gives the same offset for a record as it did for a zero value.
func (l *List[E]) FieldsAreFixed(record *E) bool {
	for i := range l.typed {
		if offsetIn := l.typed[i].offsetIn; offsetIn != nil && offsetIn(record) != l.Keys[i].offset {
			return false
		}
	}
	return true
}
