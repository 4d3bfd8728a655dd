package records

import (
	"math/bits"
	"reflect"
	"sync"

	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/sortkey"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

// buffers is a sorter's working memory. Each buffer is allocated when a sort first needs it.
// They are pooled because clearing new memory, and faulting it in, can cost half as much as the sort.
type buffers struct {
	// words is the refiner's.
	words []int64
	// ranks serves one step at a time, for ranks or as room for a merge.
	ranks []int64
	// numbers is the column that a numeric key is read into by ByKey, or the candidates of a top-k.
	numbers []int64
	// outliers holds the indices of the rows that were out of place in input that is nearly in order.
	outliers []int64
	// groups has a byte for each row, and ties a bit.
	groups []uint8
	ties   []uint64
	// texts holds a text key for each row. Its length is the part that must be cleared.
	texts []string
}

// resize sets the length of a buffer and returns it. Its contents are then arbitrary.
func resize[T any](buffer *[]T, n int) []T {
	if cap(*buffer) < n {
		*buffer = make([]T, n)
	}
	*buffer = (*buffer)[:n]
	return *buffer
}

// dropIfLarge lets go of a buffer that is too large to pool.
func dropIfLarge[T any](buffer *[]T) {
	if cap(*buffer)*raw.Size[T]() > sortkey.MaxPooledBytes {
		*buffer = nil
	}
}

// textsFor returns room for the texts of n rows.
func (b *buffers) textsFor(n int) []string { return resize(&b.texts, max(n, len(b.texts)))[:n] }

// numbersFor returns room for n numbers of a size.
func (b *buffers) numbersFor(n, size int) []byte {
	return raw.View[byte](resize(&b.numbers, (n*size+7)/8))[:n*size]
}

// reset prepares the buffers for the pool, where they must keep nothing of the caller's alive.
func (b *buffers) reset() {
	dropIfLarge(&b.words)
	dropIfLarge(&b.ranks)
	dropIfLarge(&b.numbers)
	dropIfLarge(&b.outliers)
	dropIfLarge(&b.groups)
	dropIfLarge(&b.ties)
	dropIfLarge(&b.texts)
	scan.Clear(b.texts)
	b.texts = b.texts[:0]
}

// pools holds the idle sorters for one type of record.
type pools struct {
	// byLength has a pool for each power of two. So short sorts do not keep the buffers of a long one alive.
	byLength      [bits.UintSize]sync.Pool
	holdsPointers bool
}

// newPools returns empty pools for the type of record that a nil pointer has.
func newPools(nilRecord any) *pools {
	return &pools{holdsPointers: holdsPointers(reflect.TypeOf(nilRecord).Elem())}
}

// poolsByType maps a nil pointer to a type of record to the *pools for that type.
var poolsByType sync.Map

// borrow returns a sorter for about n records of the type that a nil pointer has.
// If the sort panics, the sorter is left to the collector.
func borrow(e *refine.Engine, nilRecord any, n int) *sorter {
	// To the race detector, any use of a pool or of the map would order unrelated goroutines, and so hide their races.
	if race.Enabled {
		s := newSorter()
		s.engine, s.pools = e, newPools(nilRecord)
		return s
	}
	found, ok := poolsByType.Load(nilRecord)
	if !ok {
		found, _ = poolsByType.LoadOrStore(nilRecord, newPools(nilRecord))
	}
	p, class := found.(*pools), bits.Len(uint(n))
	s, ok := p.byLength[class].Get().(*sorter)
	if !ok {
		s = newSorter()
		s.pools, s.lengthClass = p, class
	}
	s.engine = e
	return s
}

// release gives the sorter back to its pool.
func (s *sorter) release() {
	s.refiner.Words = nil
	s.textOf, s.columnIsTexts = nil, false
	s.reader.Reset()
	s.buffers.reset()
	if !race.Enabled {
		s.pools.byLength[s.lengthClass].Put(s)
	}
}

func holdsPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return holdsPointers(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if holdsPointers(t.Field(i).Type) {
				return true
			}
		}
		return false
	}
	return t.Kind() > reflect.Complex128 // The kinds up to there are bool and the numbers.
}
