package main

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestBetweenMarksFollowsOneThread(t *testing.T) {
	const log = `Trace 0: 0x7f00 [00000000/0000000000000010/00000001/00000201] before
Trace 0: 0x7f00 [00000000/0000000000000100/00000001/00000201] main.mark
Trace 0: 0x7f00 [00000000/0000000000000020/00000001/00000201] f[a/b]
Trace 1: 0x7f00 [00000000/0000000000000999/00000001/00000201] other
Stopped execution of TB chain
Trace 0: 0x7f00 [00000000/0000000000000024/00000001/00000201] f
`
	if _, err := betweenMarks(strings.NewReader(log), 0x100); err == nil {
		t.Error("a trace with one mark was accepted")
	}
	got, err := betweenMarks(strings.NewReader(log+"Trace 0: 0x7f00 [0/100/1/201]\nTrace 0: 0x7f00 [0/30/1/201]\n"), 0x100)
	if err != nil || !slices.Equal(got, []uint64{0x20, 0x24}) {
		t.Errorf("got %x, %v", got, err)
	}
}

func TestPredictorLearnsPatternsButNotChance(t *testing.T) {
	const branches = 10_000
	code := map[uint64]string{0: "b.le\t.", 4: "tbl\tv0.16b, { v1.16b }, v2.16b"}
	wrongShare := func(taken func(i int) bool) float64 {
		var trace []uint64
		for i := range branches {
			trace = append(trace, 0)
			if !taken(i) {
				trace = append(trace, 4)
			}
		}
		return float64(mispredictions(trace, code)) / branches
	}
	if share := wrongShare(func(i int) bool { return i%5 > 0 }); share > 0.01 {
		t.Errorf("%.2f of the branches of a short loop are mispredicted", share)
	}
	r := rand.New(rand.NewPCG(1, 2))
	if share := wrongShare(func(int) bool { return r.IntN(2) == 0 }); share < 0.45 || share > 0.55 {
		t.Errorf("%.2f of random branches are mispredicted", share)
	}
}

func TestStandalone(t *testing.T) {
	for instruction, want := range map[string]string{
		" \tbl\t0x8a2c0 <main.f>\n":           "b\t.",
		" \tcbz\tx1, 0x8a2c0 <main.f+0x10>\n": "cbz\tx1, .",
		" \tadrp\tx27, 0x1b0000 <table>\n":    "adr\tx27, .",
		" \tmov\tx0, #0x10   // =16\n":        "mov\tx0, #0x10",
	} {
		if got := standalone(instruction); got != want {
			t.Errorf("standalone(%q) = %q, want %q", instruction, got, want)
		}
	}
}
