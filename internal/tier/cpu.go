//go:build (amd64 || arm64) && !purego

package tier

import "github.com/klauspost/cpuid/v2"

// L2 returns the size of a core's second-level cache in bytes, or a number
// below 1 if it is unknown.
func L2() int { return cpuid.CPU.Cache.L2 }

// CPU returns the processor's name, or "" if it is unknown.
func CPU() string { return cpuid.CPU.BrandName }
