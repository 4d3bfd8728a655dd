//go:build !purego && !noasm && !appengine

package tier

import (
	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"
)

func detect() []Tier {
	// Where cpuid cannot ask the system it reports nothing, not even floating
	// point, and has no say.
	if cpu.ARM64.HasASIMD && (cpuid.CPU.Has(cpuid.ASIMD) || !cpuid.CPU.Has(cpuid.FP)) {
		return []Tier{Scalar, NEON}
	}
	return []Tier{Scalar}
}
