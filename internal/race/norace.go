//go:build !race

package race

// Read does nothing without the race detector.
func Read[T any]([]T) {}

// Write does nothing without the race detector.
func Write[T any]([]T) {}
