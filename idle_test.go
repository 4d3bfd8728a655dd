package bsort

import (
	"math/rand/v2"
	"testing"
)

// thinlySpread returns n elements that take one in nine of so many steps from lo, and both ends.
func thinlySpread[E number](n, lo, steps, step int) []E {
	r, x := rand.New(rand.NewPCG(1, 2)), make([]E, n)
	for i := range x {
		x[i] = E(lo + 9*r.IntN(steps/9)*step)
	}
	x[1] = E(lo + steps*step)
	return x
}

// TestIdleCountersAreSkipped has keys that leave most counters at zero, and keys that do not.
func TestIdleCountersAreSkipped(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		skips := active.K32.Occupied != nil
		check := func(name string, want bool, m *meter, err error) {
			if err != nil || (m.keys["occupied"] > 0) != want {
				t.Errorf("%s: %v; got %v", name, err, m.keys)
			}
		}
		for steps := 3000; steps < 3000+33; steps += 4 {
			m, err := bothWays(thinlySpread[int16](12_000, -5000, steps, 2))
			check("16 bits", skips && !active.K16.Wide(), m, err) // wide vectors merge them
			m, err = bothWays(thinlySpread[uint64](12_000, 1<<30, steps, 64))
			check("64 bits", skips, m, err)
		}
		x := thinlySpread[int32](6000, -9, 8000, 1)
		m, err := bothWays(x)
		check("more counters than keys", false, m, err)
		m, err = bothWays(plant(x, []int32{90, 90, 4500, 4500}))
		check("more counters than keys, which repeat", skips && !active.K32.Wide(), m, err)
		m, err = bothWays(thinlySpread[int32](150_000, 0, 12_000, 1))
		check("several calls", skips, m, err)
		m, err = bothWays(thinlySpread[int64](100_000, 0, 20_000, 1))
		check("no room", false, m, err)
		dense := make([]int32, 12_000)
		for i := range dense {
			dense[i] = int32(i * 1237 % 3001)
		}
		m, err = bothWays(dense)
		check("dense", false, m, err)
	})
}
