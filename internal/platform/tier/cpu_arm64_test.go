//go:build !purego && !noasm && !appengine

package tier

import (
	"testing"

	"github.com/klauspost/cpuid/v2"
)

func TestCoreName(t *testing.T) {
	for want, c := range map[string]cpuid.CPUInfo{
		"Arm Neoverse N1":       {VendorID: cpuid.ARM, VendorString: "Arm Limited", Model: 0xd0c1},
		"Fujitsu Ltd, part 0x1": {VendorID: cpuid.Fujitsu, VendorString: "Fujitsu Ltd", Model: 0x0010},
		"":                      {},
	} {
		if got := coreName(&c); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestCacheBytesWithoutAReportedSize(t *testing.T) {
	reported := cpuid.CPU.Cache.L2
	defer func() { cpuid.CPU.Cache.L2 = reported }()
	for size, want := range map[int]int{-1: 1 << 20, 0: 1 << 20, 4 << 20: 4 << 20} {
		cpuid.CPU.Cache.L2 = size
		if got := CacheBytes(); got != want {
			t.Errorf("with a size of %d reported, got %d, want %d", size, got, want)
		}
	}
}
