package team

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

// outcome runs f on a goroutine of its own, and reports how it ended.
func outcome(f func()) (returned bool, panicked any) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() { panicked = recover() }()
		f()
		returned = true
	}()
	<-done
	return returned, panicked
}

func TestRunEndsAsAWorkerDid(t *testing.T) {
	const workers = 4
	for _, c := range []struct {
		name     string
		end      func()
		returned bool
		panicked any
	}{
		{name: "return", end: func() {}, returned: true},
		{name: "panic", end: func() { panic("stop") }, panicked: "stop"},
		{name: "Goexit", end: runtime.Goexit},
	} {
		for culprit := range workers {
			var ended atomic.Int64
			returned, panicked := outcome(func() {
				Run(workers, func(i int) {
					defer ended.Add(1)
					if i == culprit {
						c.end()
					}
					for range 100 {
						runtime.Gosched()
					}
				})
			})
			if returned != c.returned || panicked != c.panicked || ended.Load() != workers {
				t.Errorf("%s in worker %d: returned %v, panicked with %v, after %d workers", c.name, culprit, returned, panicked, ended.Load())
			}
		}
	}
}

func TestSharesAreEvenAndComplete(t *testing.T) {
	for length := range 40 {
		for n := 1; n < 9; n++ {
			next := 0
			for i := range n {
				start, end := Share(length, n, i)
				if start != next || end-start < length/n || end-start > length/n+1 {
					t.Fatalf("share %d of %d in %d is [%d:%d]", i, n, length, start, end)
				}
				next = end
			}
			if next != length {
				t.Fatalf("%d shares cover %d of %d", n, next, length)
			}
		}
	}
}

func TestPartition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	swap := func(a, b []int) {
		for i := range a {
			a[i], b[i] = b[i], a[i]
		}
	}
	for range 200 {
		x := r.Perm(r.IntN(300))
		pivot := r.IntN(len(x) + 1)
		low := Partition(x, 1+r.IntN(6), func(share []int) int {
			slices.Sort(share)
			low, _ := slices.BinarySearch(share, pivot)
			return low
		}, swap)
		slices.Sort(x[:low])
		slices.Sort(x[low:])
		for i, v := range x {
			if v != i || low != pivot {
				t.Fatalf("split at %d for the pivot %d, and gave %v", low, pivot, x)
			}
		}
	}
}

// TestQueueRunsEveryTask has each task add two more, down to a depth.
func TestQueueRunsEveryTask(t *testing.T) {
	const workers, depth = 4, 9
	queue := NewQueue[int](workers)
	queue.Put(depth)
	var tasks atomic.Int64
	Run(workers, func(int) {
		for left := range queue.All() {
			tasks.Add(1)
			if left > 1 {
				queue.Put(left - 1)
				queue.Put(left - 1)
			}
		}
	})
	if tasks.Load() != 1<<depth-1 {
		t.Errorf("%d tasks ran, want %d", tasks.Load(), 1<<depth-1)
	}
}

func TestQueueDoesNotWaitForAWorkerThatLeft(t *testing.T) {
	queue := NewQueue[int](3)
	queue.Put(1)
	_, panicked := outcome(func() {
		Run(3, func(int) {
			for range queue.All() {
				panic("stop")
			}
		})
	})
	if panicked != "stop" {
		t.Errorf("panicked with %v", panicked)
	}
}
