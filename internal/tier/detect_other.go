//go:build (!amd64 && !arm64) || purego || noasm || appengine

package tier

// cpuid has assembly whatever the purego tag says, so this file does without it.

func detect() []Tier { return nil }

// L2 returns 0: the size of the second-level cache is unknown.
func L2() int { return 0 }

// HalvesVectors returns false: no vectors are used.
func HalvesVectors() bool { return false }

// CPU returns "": the processor's name is unknown.
func CPU() string { return "" }
