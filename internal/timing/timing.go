// Package timing compares sorts fairly: in turn, on the same fresh inputs, with
// the copying untimed and every result checked.
package timing

import (
	"fmt"
	"slices"
	"time"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/pattern"
)

// A Contestant is a sort to be timed.
type Contestant[E pattern.Number] struct {
	Name string
	// Sort sorts each run of n elements in a batch.
	Sort func(batch []E, n int)
	// Convert, if set, is called untimed before and after Sort.
	Convert func(batch []E)
	// Check, if set, replaces the test that x is sorted.
	Check func(x []E, before check.Digest) error
}

// Each makes a contestant of a function that sorts one slice.
func Each[E pattern.Number](name string, sort func([]E)) Contestant[E] {
	return Contestant[E]{Name: name, Sort: func(batch []E, n int) {
		for ; len(batch) > 0; batch = batch[n:] {
			sort(batch[:n])
		}
	}}
}

// A Source gives the batch for each round: one or more inputs of N elements.
type Source[E pattern.Number] struct {
	N     int
	Batch func(round int) []E
}

// batchElements are long enough to time, and short enough to stay in the cache.
const batchElements = 1 << 15

// Pattern returns inputs of a pattern, all different, since a short input that
// is repeated teaches the branch predictor.
func Pattern[E pattern.Number](name string, n int) Source[E] {
	batch := make([]E, max(batchElements/n, 1)*n)
	return Source[E]{n, func(round int) []E {
		for at := 0; at < len(batch); at += n {
			pattern.Fill(batch[at:at+n], name, uint64(round)<<32+uint64(at))
		}
		return batch
	}}
}

// Fixed returns the same input, which is not empty, in every round.
func Fixed[E pattern.Number](x []E) Source[E] {
	batch := x
	if len(x) < batchElements {
		batch = slices.Repeat(x, batchElements/len(x))
	}
	return Source[E]{len(x), func(int) []E { return batch }}
}

// Race returns each contestant's median time in nanoseconds an element. It runs
// at least so many rounds, and more until the time is up.
func Race[E pattern.Number](src Source[E], rounds int, budget time.Duration, contestants ...Contestant[E]) ([]float64, error) {
	times := make([][]float64, len(contestants))
	var work []E
	var digests []check.Digest
	for round, start := 0, time.Now(); round < rounds || time.Since(start) < budget; round++ {
		batch := src.Batch(round)
		digests = digests[:0]
		for x := range slices.Chunk(batch, src.N) {
			digests = append(digests, check.DigestOf(x))
		}
		for turn := range contestants {
			i := (turn + round) % len(contestants)
			work = append(work[:0], batch...)
			elapsed, err := contestants[i].run(work, src.N, digests)
			if err != nil {
				return nil, fmt.Errorf("wrong result from %s: %w", contestants[i].Name, err)
			}
			times[i] = append(times[i], float64(elapsed)/float64(len(work)))
		}
	}
	medians := make([]float64, len(times))
	for i, t := range times {
		slices.Sort(t)
		medians[i] = t[len(t)/2]
	}
	return medians, nil
}

func (c Contestant[E]) run(batch []E, n int, digests []check.Digest) (time.Duration, error) {
	if c.Convert == nil {
		c.Convert = func([]E) {}
	}
	if c.Check == nil {
		c.Check = check.Sorted
	}
	c.Convert(batch)
	start := time.Now()
	c.Sort(batch, n)
	elapsed := time.Since(start)
	c.Convert(batch)
	for i, digest := range digests {
		if err := c.Check(batch[i*n:][:n], digest); err != nil {
			return 0, err
		}
	}
	return elapsed, nil
}
