//go:build !linux && !darwin && !freebsd

package timing

import "time"

// HasThreadTime reports whether trials can leave out the time for which other programs ran.
const HasThreadTime = false

func threadTime() time.Duration { return wallTime() }
