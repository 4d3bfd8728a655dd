package arm64

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/bsort/bsort/asm/machine"
)

// TestEncodingsMatchLLVM has llvm-mc assemble every form, in every size, with
// extreme operands.
func TestEncodingsMatchLLVM(t *testing.T) {
	mc, err := exec.LookPath("llvm-mc-19")
	if err != nil {
		if mc, err = exec.LookPath("llvm-mc"); err != nil {
			t.Skip("llvm-mc is not installed")
		}
	}
	var words []uint32
	var lines []string
	for name, f := range forms {
		for size := 1; size <= 8; size *= 2 {
			if f.sizes != 0 && f.sizes&size == 0 {
				continue
			}
			for i, regs := range [][]machine.Vec{{1, 2, 31}, {32, 31, 11}} {
				word, line := encode(name, size, i*max(f.immLimit-1, 0), regs[:f.registers()]...)
				words, lines = append(words, word), append(lines, line)
			}
		}
	}
	cmd := exec.Command(mc, "-triple=aarch64", "-show-encoding")
	cmd.Stdin = strings.NewReader(strings.Join(lines, "\n"))
	out, err := cmd.CombinedOutput()
	found := regexp.MustCompile(`\[0x(..),0x(..),0x(..),0x(..)\]`).FindAllStringSubmatch(string(out), -1)
	if err != nil || len(found) != len(words) {
		t.Fatalf("llvm-mc: %v\n%s", err, out)
	}
	for i, b := range found {
		if got, want := fmt.Sprintf("%08x", words[i]), b[4]+b[3]+b[2]+b[1]; got != want {
			t.Errorf("%s: encoded as %s, want %s", lines[i], got, want)
		}
	}
}

func TestEncodeRejectsWhatDoesNotFit(t *testing.T) {
	for name, f := range map[string]func(){
		"size":      func() { encode("smin", 8, 0, 1, 2, 3) },
		"immediate": func() { encode("ext", 1, 16, 1, 2, 3) },
		"register":  func() { encode("add", 4, 0, 1, 2, 33) },
		"count":     func() { encode("add", 4, 0, 1, 2) },
		"name":      func() { encode("nope", 4, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			f()
		})
	}
}
