//go:build (amd64 || arm64) && !purego && !noasm && !appengine

package tier

import "github.com/klauspost/cpuid/v2"

// L2 returns the size of a core's second-level cache in bytes, or a number
// below 1 if it is unknown.
func L2() int { return cpuid.CPU.Cache.L2 }

// HalvesVectors reports whether the processor says that its vector units are 128 bits wide, as
// Zen 1 does.
func HalvesVectors() bool { return cpuid.CPU.Has(cpuid.FP128) }

// CPU returns the processor's name, or "" if it is unknown.
func CPU() string { return cpuid.CPU.BrandName }
