//go:build linux || darwin || freebsd

package timing

import (
	"time"

	"golang.org/x/sys/unix"
)

const hasThreadTime = true

func threadTime() time.Duration {
	var t unix.Timespec
	if unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t) != nil {
		return wallTime()
	}
	return time.Duration(t.Nano())
}
