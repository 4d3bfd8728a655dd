package timing

import (
	"runtime"
	"sync"
	"time"
)

const (
	// minSteps is how often a clock must tick while a contestant sorts, in each round.
	minSteps = 30
	// A clock of the thread's time is used only if it ticks at least every maxThreadStep. Under gVisor it does so every 10 ms.
	maxThreadStep = 50 * time.Microsecond
)

// A clock tells the time since some start. It may tick only now and then.
type clock struct {
	now  func() time.Duration
	step time.Duration
}

// newClock measures the step of a clock. It takes the least of a few, since the thread may be interrupted.
func newClock(now func() time.Duration) clock {
	const tries, patience = 4, time.Second
	c := clock{now: now, step: patience}
	deadline := time.Now().Add(patience)
	for range tries {
		start := now()
		end := now()
		for end == start && time.Now().Before(deadline) {
			end = now()
		}
		if end > start {
			c.step = min(c.step, end-start)
		}
	}
	return c
}

var programStart = time.Now()

func wallTime() time.Duration { return time.Since(programStart) }

var wallClock = sync.OnceValue(func() clock { return newClock(wallTime) })

// threadClock returns the clock of the calling thread's time, whose step must be measured on one thread.
var threadClock = sync.OnceValue(func() clock {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	return newClock(threadTime)
})

// UsesThreadTime reports whether trials leave out the time for which other programs ran.
func UsesThreadTime() bool { return hasThreadTime && threadClock().step <= maxThreadStep }
