package records

import (
	"math/bits"
	"reflect"
	"sync"

	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
)

// A buffer is working memory with arbitrary contents. Buffers are pooled, because
// clearing new memory and faulting it in can cost half as much as the sort.
type buffer[T any] struct {
	s    []T
	pool *pool // nil if the buffer is not worth keeping
	box  *[]T  // what the pool holds, so that giving the buffer back allocates nothing
}

// A pool holds pointers to buffers of one poolKey.
type pool struct {
	sync.Pool
	pointers bool // their elements hold some
}

// A poolKey is an element type, and a length to within a factor of two.
type poolKey struct {
	elem      reflect.Type
	lengthLog int
}

var pools sync.Map // from poolKey to *pool

// borrow returns a buffer of n elements.
func borrow[T any](n int) buffer[T] {
	// To the race detector, a pool would order unrelated goroutines, and so hide their races.
	if bytes := int64(n) * int64(raw.Size[T]()); race.Enabled || bytes > maxPooled {
		return buffer[T]{s: make([]T, n)}
	}
	p := poolOf(poolKey{reflect.TypeFor[T](), bits.Len(uint(n))})
	if s, ok := p.Get().(*[]T); ok && cap(*s) >= n {
		return buffer[T]{(*s)[:n], p, s}
	}
	s := make([]T, n)
	return buffer[T]{s, p, &s}
}

// part returns the buffer, for a user who writes only from start to end. Less must then be cleared.
func (b buffer[T]) part(start, end int) buffer[T] { return buffer[T]{b.s[start:end], b.pool, b.box} }

// release gives up a buffer, which then keeps nothing of the caller's alive.
func (b buffer[T]) release() {
	if b.pool == nil {
		return
	}
	if b.pool.pointers {
		wipe(b.s)
	}
	b.pool.Put(b.box)
}

func poolOf(k poolKey) *pool {
	p, ok := pools.Load(k)
	if !ok {
		p, _ = pools.LoadOrStore(k, &pool{pointers: holdsPointers(k.elem)})
	}
	return p.(*pool)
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
	return t.Kind() > reflect.Complex128 // the kinds up to there are bool and the numbers
}
