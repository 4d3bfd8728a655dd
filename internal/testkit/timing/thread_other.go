//go:build !linux && !darwin && !freebsd

package timing

import "time"

const hasThreadTime = false

func threadTime() time.Duration { return wallTime() }
