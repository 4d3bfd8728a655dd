//go:build !purego && !noasm && !appengine

package tier

import (
	"runtime"

	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"
)

// detect wants both packages to agree on every extension: cpuid reads the
// hardware, and cpu knows what the system and GODEBUG allow. The flags of cpu do
// not imply one another, so each is tested.
func detect() []Tier {
	x := &cpu.X86
	avx2 := x.HasAVX && x.HasAVX2 && x.HasBMI1 && x.HasBMI2 && x.HasPOPCNT &&
		cpuid.CPU.Supports(cpuid.AVX, cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.POPCNT)
	// VBMI2 also rules out the older Intel cores that lower their clock for 512-bit code.
	avx512 := x.HasAVX512 && x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL &&
		x.HasAVX512VBMI && x.HasAVX512VBMI2 && x.HasAVX512BITALG && x.HasAVX512GFNI &&
		cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL,
			cpuid.AVX512VBMI, cpuid.AVX512VBMI2, cpuid.AVX512BITALG, cpuid.GFNI)
	switch {
	case !avx2, runtime.GOOS == "netbsd": // NetBSD corrupts AVX registers on signals: golang/go#80285
		return []Tier{Scalar}
	case !avx512:
		return []Tier{Scalar, AVX2}
	}
	return []Tier{Scalar, AVX2, AVX512}
}
