//go:build !purego && !noasm && !appengine

package tier

import "github.com/klauspost/cpuid/v2"

func l2() int { return cpuid.CPU.Cache.L2 }

// CPU returns the processor's name, or "" if it is unknown.
func CPU() string { return cpuid.CPU.BrandName }
