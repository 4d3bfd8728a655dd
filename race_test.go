//go:build race

package bsort

import (
	"os"
	"strings"
	"testing"

	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/team"
)

func TestRaceIsReported(t *testing.T) {
	calls := allCalls[float64]()
	if name := os.Getenv("BSORT_TEST_RACE"); name != "" {
		x := pattern.Make[float64]("uniform", 100, 1)
		for _, c := range calls {
			if c.name == name {
				team.Run(2, func(i int) { []func([]float64){c.run, SortDescending[[]float64]}[i](x) })
			}
		}
		return
	}
	eachTier(t, func(t *testing.T) {
		for _, c := range calls {
			out := rerun(t, "TestRaceIsReported", "BSORT_TEST_RACE="+c.name, "BSORT_KERNEL="+Kernel(), "GORACE=atexit_sleep_ms=0")
			if !strings.Contains(out, "DATA RACE") {
				t.Errorf("%s: no race reported:\n%s", c.name, out)
			}
		}
	})
}
