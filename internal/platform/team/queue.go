package team

import (
	"iter"
	"sync"
	"sync/atomic"
)

// A Queue passes tasks among a fixed number of workers, until all are idle.
type Queue[T any] struct {
	mu      sync.Mutex
	wake    sync.Cond
	tasks   []T
	workers int
	idle    int
	hungry  atomic.Bool
}

// NewQueue returns a queue for the given number of workers, each of which must range over All.
func NewQueue[T any](workers int) *Queue[T] {
	q := &Queue[T]{workers: workers}
	q.wake.L = &q.mu
	return q
}

// Hungry reports whether a worker is waiting for a task.
func (q *Queue[T]) Hungry() bool { return q.hungry.Load() }

// Put adds a task. Only a worker that is not idle may call it.
func (q *Queue[T]) Put(task T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.tasks = append(q.tasks, task)
	q.hungry.Store(q.idle > len(q.tasks))
	q.wake.Signal()
}

// All yields tasks until there are none and every worker is idle.
func (q *Queue[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		task, ok := q.take()
		defer func() {
			if ok { // the worker has left, as by a panic, and the others must not wait for it
				q.mu.Lock()
				defer q.mu.Unlock()
				q.idle++
				q.wake.Broadcast()
			}
		}()
		for ok && yield(task) {
			task, ok = q.take()
		}
	}
}

func (q *Queue[T]) take() (task T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.idle++; len(q.tasks) == 0; q.wake.Wait() {
		if q.idle == q.workers {
			q.wake.Broadcast()
			return task, false
		}
		q.hungry.Store(true)
	}
	q.idle--
	task, q.tasks = q.tasks[0], q.tasks[1:]
	q.hungry.Store(q.idle > len(q.tasks))
	return task, true
}
