package timing

import (
	"slices"
	"strings"
	"testing"
)

func TestWrongResultsAreReported(t *testing.T) {
	source, right := Pattern[int32]("uniform", Lengths{Least: 50, Most: 500}), Each("right", slices.Sort[[]int32])
	if err := NewTrial(source, right).Run(1, 0); err != nil {
		t.Error(err)
	}
	for _, wrong := range []Contestant[int32]{Each("idle", func([]int32) {}), Each("forgetful", func(x []int32) { clear(x) })} {
		if err := NewTrial(source, right, wrong).Run(1, 0); err == nil || !strings.Contains(err.Error(), wrong.Name) {
			t.Errorf("the %s sort gives the error %v", wrong.Name, err)
		}
	}
}

func TestRatioIsMedianOverRounds(t *testing.T) {
	trial := Trial{times: [][]float64{{1, 9}, {4, 8}, {2, 6}}}
	if time, ratio := trial.Time(0), trial.Ratio(1); time != 2 || ratio != 3 {
		t.Errorf("time %v and ratio %v, want 2 and 3", time, ratio)
	}
}
