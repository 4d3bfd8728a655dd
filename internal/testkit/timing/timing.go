// Package timing compares sorts fairly: in turn, on the same fresh inputs, with the copying untimed
// and every result checked.
package timing

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/bsort/bsort/internal/testkit/check"
)

// A Contestant is a sort to be timed.
type Contestant[E any] struct {
	Name string
	// Sort sorts a batch, which is cut into slices of the given lengths.
	Sort func(batch []E, lengths []int)
	// Before and After, if set, are called untimed around Sort.
	Before, After func(batch []E)
	// InOrder, if set, replaces the test that a slice is sorted.
	InOrder func(x []E) bool
}

// Each makes a contestant of a function that sorts one slice.
func Each[E any](name string, sort func([]E)) Contestant[E] {
	return Contestant[E]{Name: name, Sort: func(batch []E, lengths []int) {
		for _, n := range lengths {
			sort(batch[:n])
			batch = batch[n:]
		}
	}}
}

// A Source gives the inputs of a trial.
type Source[E any] struct {
	// Batch returns the elements for a round, and the lengths of the slices that they make up. Short
	// slices must differ from round to round, or the branch predictor learns them.
	Batch func(r *rand.Rand) ([]E, []int)
	// Compare gives the right order, and Digest stands for the elements of a slice in any order.
	Compare func(a, b E) int
	Digest  func(x []E) check.Digest
	// Between, if set, runs untimed before each slice, as the rest of a request would.
	Between func()
	// Parallel says that contestants use several threads.
	Parallel bool
}

// A Trial is some contestants and their input.
type Trial struct {
	// Names are those of the contestants.
	Names []string
	round func(r *rand.Rand) ([]float64, error)
	rand  *rand.Rand
	times [][]float64 // for each round and contestant
}

// NewTrial returns a trial that has run no round.
func NewTrial[E any](src Source[E], contestants ...Contestant[E]) *Trial {
	t := &Trial{rand: rand.New(rand.NewPCG(1, 2))}
	for _, c := range contestants {
		t.Names = append(t.Names, c.Name)
	}
	t.round = func(r *rand.Rand) ([]float64, error) {
		batch, lengths := src.Batch(r)
		work, times := make([]E, len(batch)), make([]float64, len(contestants))
		for turn := range contestants {
			// Taking the digests each time also leaves every contestant the same data in the cache.
			i, digests := (turn+len(t.times))%len(contestants), src.digests(batch, lengths)
			c := &contestants[i]
			times[i] = src.time(c, work, batch, lengths) / float64(len(batch))
			if err := src.check(c, work, digests, lengths); err != nil {
				return nil, fmt.Errorf("wrong result from %s: %w", c.Name, err)
			}
		}
		return times, nil
	}
	return t
}

// time returns the nanoseconds that a contestant takes to sort a copy of batch in work.
// Where it can, it counts only the time for which its own thread ran.
// Wall time would grow with the machine's load, and most for the slowest contestant.
//
// It sorts fresh copies until the clock has ticked often enough during the sorts.
// With a slow clock, most sorts then seem to take no time and a few a whole step, which is right on average.
func (src *Source[E]) time(c *Contestant[E], work, batch []E, lengths []int) float64 {
	timer := wallClock()
	if UsesThreadTime() && !src.Parallel && src.Between == nil { // Reading a thread's time takes as long as a short sort.
		timer = threadClock()
	}
	if src.Between == nil { // No collection of the inputs' garbage may run meanwhile.
		defer debug.SetGCPercent(debug.SetGCPercent(-1))
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var spent time.Duration
	repeats := 0
	for ; spent < minSteps*timer.step; repeats++ {
		spent += src.timeOnce(timer, c, work, batch, lengths)
	}
	return float64(spent) / float64(repeats)
}

func (src *Source[E]) timeOnce(timer clock, c *Contestant[E], work, batch []E, lengths []int) (spent time.Duration) {
	group := 1
	if src.Between == nil {
		group = len(lengths)
	}
	for lengths := range slices.Chunk(lengths, group) {
		if src.Between != nil {
			src.Between()
		}
		x := work[:copy(work, batch[:sum(lengths)])]
		if c.Before != nil {
			c.Before(x)
		}
		start := timer.now()
		c.Sort(x, lengths)
		spent += timer.now() - start
		if c.After != nil {
			c.After(x)
		}
		work, batch = work[len(x):], batch[len(x):]
	}
	return spent
}

func (src *Source[E]) digests(batch []E, lengths []int) (all []check.Digest) {
	for _, n := range lengths {
		all, batch = append(all, src.Digest(batch[:n])), batch[n:]
	}
	return all
}

func (src *Source[E]) check(c *Contestant[E], got []E, digests []check.Digest, lengths []int) error {
	for i, n := range lengths {
		switch x := got[:n]; {
		case c.InOrder != nil && !c.InOrder(x), c.InOrder == nil && !slices.IsSortedFunc(x, src.Compare):
			return fmt.Errorf("%d elements are out of order", n)
		case src.Digest(x) != digests[i]:
			return fmt.Errorf("%d elements are not those of the input", n)
		}
		got = got[n:]
	}
	return nil
}

func sum(lengths []int) (total int) {
	for _, n := range lengths {
		total += n
	}
	return total
}

// Run times every contestant in at least the given number of further rounds, and goes on until the budget is spent.
func (t *Trial) Run(rounds int, budget time.Duration) error {
	for start := time.Now(); rounds > 0 || time.Since(start) < budget; rounds-- {
		times, err := t.round(t.rand)
		if err != nil {
			return err
		}
		t.times = append(t.times, times)
	}
	return nil
}

// Time returns the median time of the i'th contestant, in nanoseconds an element.
func (t *Trial) Time(i int) float64 {
	return t.median(func(times []float64) float64 { return times[i] })
}

// Ratio returns the median over the rounds of the i'th contestant's time over the first's. Within a
// round, the speed of a shared machine has little time to drift.
func (t *Trial) Ratio(i int) float64 {
	return t.median(func(times []float64) float64 { return times[i] / times[0] })
}

func (t *Trial) median(f func(times []float64) float64) float64 {
	var all []float64
	for _, times := range t.times {
		all = append(all, f(times))
	}
	slices.Sort(all)
	return all[len(all)/2]
}
