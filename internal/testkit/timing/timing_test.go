package timing

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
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

// TestCoarseClock times sorts that are far shorter than the clock's step. Time is simulated, so the result does not depend on the machine.
func TestCoarseClock(t *testing.T) {
	wall, thread := wallClock, threadClock
	defer func() { wallClock, threadClock = wall, thread }()
	for _, step := range []time.Duration{time.Microsecond, 500 * time.Microsecond, 15625 * time.Microsecond} {
		var now time.Duration
		coarse := newClock(func() time.Duration {
			now += 100 * time.Nanosecond
			return now.Truncate(step)
		})
		if coarse.step != step {
			t.Fatalf("measured a step of %v, want %v", coarse.step, step)
		}
		wallClock = func() clock { return coarse }
		threadClock = wallClock
		if UsesThreadTime() && step > maxThreadStep {
			t.Errorf("a thread's clock with a step of %v is used", step)
		}

		r := rand.New(rand.NewPCG(1, 2))
		taking := func(d time.Duration) Contestant[int] {
			c := Each("sort", func(x []int) {
				slices.Sort(x)
				now += d
			})
			c.Before = func([]int) { now += time.Duration(r.IntN(10_000)) } // the copy
			return c
		}
		source := Numbers(Exactly(2), Windows([]int{2, 1}))
		source.Batch = func(*rand.Rand) ([]int, []int) { return []int{2, 1}, []int{2} }
		trial := NewTrial(source, taking(40*time.Microsecond), taking(360*time.Microsecond))
		if err := trial.Run(3, 0); err != nil {
			t.Fatal(err)
		}
		if time, ratio := trial.Time(0), trial.Ratio(1); time < 18_000 || time > 22_000 || ratio < 8 || ratio > 10 {
			t.Errorf("with a step of %v, the time is %.0f and the ratio %.1f, want 20000 and 9", step, time, ratio)
		}
	}
}
