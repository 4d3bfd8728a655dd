package amd64

import (
	"strings"
	"testing"

	"github.com/bsort/bsort/asm/machine"
)

func TestJumpToPadding(t *testing.T) {
	for _, direct := range []bool{false, true} {
		f := NewFile("amd64")
		s := f.Scalar()
		s.Begin("count", "func(n int)")
		n := s.Arg("n")
		s.Cmp(n, machine.Imm(0))
		s.Jump(machine.GT, "positive")
		s.Return()
		if s.Label("positive"); !direct {
			s.Op(machine.Add, n, n, n)
		}
		s.Loop("down")
		s.Op(machine.Sub, n, n, machine.Imm(1))
		s.Jump(machine.GT, "down")
		s.Return()
		if _, err := f.Source(); (err != nil) != direct || direct && !strings.Contains(err.Error(), "padding at positive") {
			t.Errorf("label directly before the loop: %v; got %v", direct, err)
		}
	}
}
