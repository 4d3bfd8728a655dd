// Package records sorts stably: records by a list of keys, and values by a column of keys.
//
// Every such sort takes the same four steps.
//
//  1. Read keys. Package sortkey does that, a block of rows at a time.
//  2. Use existing order. See existing.go and package runs.
//  3. Refine whatever order is still missing. See digits.go and package refine.
//  4. Move each element once. Package permute does that.
//
// The middle two work on row numbers, and are compiled only once.
// No element moves until the last key has been read, so a key that panics loses none.
//
// This file has the entry points, which are compiled for each type of record, and so do little.
package records

import (
	"cmp"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pipeline/permute"
	"github.com/bsort/bsort/internal/pipeline/refine"
	"github.com/bsort/bsort/internal/pipeline/sortkey"
	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/scan"
)

// typed is the part of a sorter that depends on the type of record.
type typed[E any] struct {
	// x is the records that key functions are called on.
	x []E
	// room holds a copy of the records while they move.
	room []E
}

// begin returns a sorter for up to n rows of the type E, and its typed part.
func begin[E any](e *refine.Engine, n int) (*sorter, *typed[E]) {
	s := borrow(e, (*E)(nil), n)
	t, ok := s.typed.(*typed[E])
	if !ok {
		t = new(typed[E])
		s.typed = t
	}
	return s, t
}

// finish moves the records into an order, and gives the sorter back.
func (t *typed[E]) finish(s *sorter, x []E, o order) {
	switch prefetch := s.engine.Rows.Prefetch; {
	case o.rows == nil || raw.Size[E]() == 0:
	case len(o.outliers) > 0:
		room := resize(&t.room, len(o.outliers))
		permute.AroundOutliers(x, o.rows, o.outliers, room)
		t.releaseRoom(s, room)
	case raw.Size[E]() <= 8 && !s.pools.holdsPointers:
		permute.ThroughWords(prefetch, x, o.rows, o.rows)
	case permute.WantsRoom(raw.Size[E](), o.shortCycles):
		t.releaseRoom(s, permute.Apply(prefetch, x, o.rows, resize(&t.room, len(x))))
	default:
		permute.Apply(prefetch, x, o.rows, nil)
	}
	t.x = nil
	s.release()
}

// releaseRoom prepares the room for the pool, given the part of it that was written.
func (t *typed[E]) releaseRoom(s *sorter, written []E) {
	dropIfLarge(&t.room)
	if t.room != nil && s.pools.holdsPointers {
		scan.Clear(written)
	}
}

// Sort sorts x stably by a list of keys that is not empty, at least so far that x[:k] is final.
// len(x) >= 2 and k >= 1.
func Sort[E any](e *refine.Engine, x []E, list *sortkey.List[E], k int) {
	s, t := begin[E](e, rowsToOrder(len(x), k))
	t.x = x
	s.setTable(list.Keys, &t.x, raw.Memory(x), raw.Size[E]())
	if filtersTopK(len(x), k) {
		// The candidates ascend, so each swap leaves the later ones where they are.
		candidates := s.topKCandidates(len(x), k)
		for i, row := range candidates {
			if int(row) != i {
				x[i], x[row] = x[row], x[i]
			}
		}
		x = x[:len(candidates)]
	}
	t.finish(s, x, s.findOrder(len(x), k, 1))
}

// SortParallel is Sort of all of x, on two or more goroutines.
func SortParallel[E any](e *refine.Engine, x []E, list *sortkey.List[E], workers int) {
	s, t := begin[E](e, len(x))
	t.x = x
	s.setTable(list.Keys, &t.x, raw.Memory(x), raw.Size[E]())
	if rows := s.findOrder(len(x), len(x), workers).rows; rows != nil {
		room := resize(&t.room, len(x))
		inShares(len(x), workers, func(_, start, end int) { scan.MoveUp(room[start:], x[start:end]) })
		inShares(len(x), workers, func(_, start, end int) { permute.Gather(e.Rows.Prefetch, x[start:], room, rows[start:end]) })
		t.releaseRoom(s, room)
	}
	t.finish(s, x, order{})
}

// ByKey sorts x by a key, which it reads once for each element, from first to last.
func ByKey[E any, K cmp.Ordered](e *refine.Engine, x []E, key func(E) K, descending bool) {
	if len(x) <= sortkey.MaxShort {
		var column [sortkey.MaxShort]K
		sortkey.Read(column[:], x, key)
		insertPairs(column[:len(x)], x, descending)
		return
	}
	s, t := begin[E](e, len(x))
	var column []K
	if keys.IsString[K]() {
		column = raw.Retype[K](s.textsFor(len(x)))
	} else {
		column = raw.View[K](s.numbersFor(len(x), raw.Size[K]()))
	}
	sortkey.Read(column, x, key)
	setColumn(s, column, descending)
	t.finish(s, x, s.findOrder(len(x), len(x), 1))
}

// Pairs sorts a column of keys, and moves each value with its key.
// sortColumn must sort the column by itself, and need not be stable.
func Pairs[K cmp.Ordered, V any](e *refine.Engine, column []K, values []V, descending bool, sortColumn func()) {
	race.Read(column)
	if len(column) <= sortkey.MaxShort {
		insertPairs(column, values, descending)
		return
	}
	s, t := begin[V](e, len(column))
	setColumn(s, column, descending)
	o := s.findOrder(len(column), len(column), 1)
	switch {
	case o.rows == nil:
	case keys.IsString[K]():
		permute.Apply(e.Rows.Prefetch, raw.Retype[string](column), o.rows, s.textsFor(len(column)))
	case keys.ClassOf[K]() != keys.Float && len(column)*raw.Size[K]() > maxGatheredKeyBytes:
		sortColumn() // Integers that tie are identical.
	default:
		s.moveNumbers(raw.View[byte](column), raw.Size[K](), o.rows)
	}
	t.finish(s, values, o)
}

// Indices returns the indices of a column of keys in stable order.
func Indices[K cmp.Ordered](e *refine.Engine, column []K, descending bool) []int {
	race.Read(column)
	indices := make([]int, len(column))
	if len(column) > 1 {
		s := borrow(e, (*int)(nil), len(column))
		setColumn(s, column, descending)
		s.findIndices(indices)
		s.release()
	}
	return indices
}

// setColumn gives a sorter a row for each key of a column.
func setColumn[K cmp.Ordered](s *sorter, column []K, descending bool) {
	s.columnKey[0] = sortkey.ColumnKey(keys.ClassOf[K](), raw.Size[K](), descending)
	s.setTable(s.columnKey[:], nil, raw.Memory(column), raw.Size[K]())
	if keys.IsString[K]() {
		s.textOf, s.columnIsTexts = raw.Retype[string](column), true
	}
}

// Permute makes x[i] what x[indices[i]] was, and returns -1. The two slices have the same length.
// If the indices are not a permutation, it moves nothing, and returns the position of one that is out of range or repeated.
func Permute[E any](e *refine.Engine, x []E, indices []int) (bad int) {
	s, t := begin[E](e, len(x))
	o, bad := s.checkedOrder(indices)
	t.finish(s, x, o)
	return bad
}
