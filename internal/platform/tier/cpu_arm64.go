//go:build !purego && !noasm && !appengine

package tier

import (
	"cmp"
	"fmt"

	"github.com/klauspost/cpuid/v2"
)

// l2 assumes the least that Neoverse and Ampere cores have, except on macOS, where cpuid knows the size.
// Linux has the size only in files, which would slow the start of every program.
func l2() int {
	if size := cpuid.CPU.Cache.L2; size > 0 {
		return size
	}
	return 1 << 20
}

// CPU returns the processor's name, or "" if it is unknown.
func CPU() string { return cmp.Or(cpuid.CPU.BrandName, coreName(&cpuid.CPU)) }

// coreName names a core by the implementer and the part number in its main ID register.
func coreName(c *cpuid.CPUInfo) string {
	type core struct {
		vendor cpuid.Vendor
		part   int
	}
	names := map[core]string{
		{vendor: cpuid.ARM, part: 0xd03}:    "Arm Cortex-A53",
		{vendor: cpuid.ARM, part: 0xd08}:    "Arm Cortex-A72",
		{vendor: cpuid.ARM, part: 0xd0b}:    "Arm Cortex-A76",
		{vendor: cpuid.ARM, part: 0xd0c}:    "Arm Neoverse N1",
		{vendor: cpuid.ARM, part: 0xd40}:    "Arm Neoverse V1",
		{vendor: cpuid.ARM, part: 0xd49}:    "Arm Neoverse N2",
		{vendor: cpuid.ARM, part: 0xd4f}:    "Arm Neoverse V2",
		{vendor: cpuid.ARM, part: 0xd84}:    "Arm Neoverse V3",
		{vendor: cpuid.ARM, part: 0xd8e}:    "Arm Neoverse N3",
		{vendor: cpuid.Ampere, part: 0xac3}: "AmpereOne",
		{vendor: cpuid.Ampere, part: 0xac4}: "AmpereOne",
	}
	part := c.Model >> 4 // The low bits are the revision.
	if name, ok := names[core{vendor: c.VendorID, part: part}]; ok {
		return name
	}
	if c.VendorString == "" {
		return ""
	}
	return fmt.Sprintf("%s, part %#x", c.VendorString, part)
}
