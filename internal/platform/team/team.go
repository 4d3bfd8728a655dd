// Package team coordinates the goroutines of a parallel sort.
package team

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Grain keys take a few hundred microseconds to sort, many times the cost of waking a worker.
// None is started for fewer.
const Grain = 1 << 16

// Workers returns how many of some goroutines n keys can occupy. That is at least one.
func Workers(available, n int) int { return max(min(available, n/Grain), 1) }

var started atomic.Int64

// Started returns how many goroutines Run has started so far. Tests use it to see that a sort was parallel.
func Started() int64 { return started.Load() }

// Run calls f(0) to f(n-1) at once, the first on the caller's goroutine, and returns when all have.
//
// It returns only if every call did.
// If a worker panics, Run panics with the same value once the others have ended.
// If a worker calls runtime.Goexit, Run does so too.
func Run(n int, f func(i int)) {
	var running sync.WaitGroup
	var panicked atomic.Pointer[any]
	var returned atomic.Int64
	work := func(i int) {
		defer running.Done()
		defer func() {
			if value := recover(); value != nil {
				panicked.Store(&value)
			}
		}()
		f(i)
		returned.Add(1)
	}
	for i := 1; i < n; i++ {
		running.Add(1)
		started.Add(1)
		go work(i)
	}
	defer running.Wait() // The workers must also end first if f(0) does not return.
	f(0)
	running.Wait()

	if value := panicked.Load(); value != nil {
		panic(*value)
	}
	if int(returned.Load()) < n-1 {
		runtime.Goexit()
	}
}

// Share returns the i'th of n nearly equal ranges that make up a length.
func Share(length, n, i int) (start, end int) {
	at := func(i int) int { return length/n*i + min(i, length%n) }
	return at(i), at(i + 1)
}

// Partition has each of n workers partition a share of x, and then swap an equal
// part of the elements that are on the wrong side of the whole. It returns the
// number of low elements. The function swap may leave each side in any order.
func Partition[T any](x []T, n int, partition func([]T) int, swap func(a, b []T)) int {
	lows, low := make([]int, n), 0
	Run(n, func(i int) {
		start, end := Share(len(x), n, i)
		lows[i] = partition(x[start:end])
	})
	for _, l := range lows {
		low += l
	}
	var early, late [][]T // high elements before low, and low ones after it
	wrong := 0
	for i, l := range lows {
		start, end := Share(len(x), n, i)
		if mid := start + l; mid < low {
			early = append(early, x[mid:min(end, low)])
			wrong += min(end, low) - mid
		} else {
			late = append(late, x[max(start, low):mid])
		}
	}
	Run(n, func(i int) {
		for at, end := Share(wrong, n, i); at < end; {
			a, b := from(early, at), from(late, at)
			m := min(len(a), len(b), end-at)
			swap(a[:m], b[:m])
			at += m
		}
	})
	return low
}

// from returns the rest of the piece that holds the at'th element of them all.
func from[T any](pieces [][]T, at int) []T {
	for at >= len(pieces[0]) {
		at, pieces = at-len(pieces[0]), pieces[1:]
	}
	return pieces[0][at:]
}
