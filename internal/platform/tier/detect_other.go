//go:build (!amd64 && !arm64) || purego || noasm || appengine

package tier

// cpuid has assembly whatever the purego tag says, so this file does without it.

func detect() []Tier { return nil }

func l2() int { return 0 }

// CPU returns "": the processor's name is unknown.
func CPU() string { return "" }
