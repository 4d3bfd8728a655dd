//go:build !race

package race

// Enabled reports whether the race detector is on.
const Enabled = false

// Read does nothing without the race detector.
func Read[T any]([]T) {}

// Write does nothing without the race detector.
func Write[T any]([]T) {}
