package plan_test

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/plan"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/testkit/kerneltest"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// choose answers the questions of Choose as the engine would, and returns its first real plan.
func choose[K keys.Key](t tier.Tier, x []K, c keys.Codec[K], w plan.Goal, change func(*plan.Range)) plan.Plan {
	p, s, r := plan.ProfileFor(t, keys.Bits[K]()), new(sample.Stats), new(plan.Range)
	r.SetWhole(len(x), keys.Bits[K]())
	change(r)
	for asked := plan.Methods(0); ; {
		chosen := plan.Choose(&p, keys.Bits[K](), r, &w, s)
		if chosen.Method.Route() != plan.Ask || asked.Has(chosen.Method) {
			return chosen
		}
		switch asked = asked.With(chosen.Method); chosen.Method {
		case plan.SmallSample:
			s = kerneltest.Sample(x, c, sample.Small)
		case plan.LargeSample:
			s = kerneltest.Sample(x, c, sample.Large)
		default:
			exact := kerneltest.Exact(x, c)
			r.Tighten(exact.Lo, exact.Hi, 1<<exact.Shared)
		}
	}
}

// usual returns the route that most of a few inputs of a pattern take.
func usual[E pattern.Number, K keys.Key](name string, n int) func(tier.Tier) plan.Route {
	return func(t tier.Tier) plan.Route {
		var votes [plan.Partition + 1]int
		for seed := range uint64(5) {
			x, c := raw.View[K](pattern.Make[E](name, n, seed)), keys.NewCodec[K](keys.ClassOf[E](), keys.Ascending)
			votes[choose(t, x, c, plan.Goal{End: n}, func(*plan.Range) {}).Method.Route()]++
		}
		return plan.Route(slices.Index(votes[:], slices.Max(votes[:])))
	}
}

var tiers = [...]tier.Tier{tier.Generic, tier.Scalar, tier.NEON, tier.AVX2, tier.AVX512}

func TestRoutes(t *testing.T) {
	const base, order, count, heavy = plan.BaseCase, plan.Presorted, plan.CountingSort, plan.HeavyHitters
	const hash, narrow, radix, split = plan.HashCount, plan.Narrow, plan.RadixPass, plan.Partition
	for name, c := range map[string]struct {
		route func(tier.Tier) plan.Route
		want  [4]plan.Route // without vectors; with neon, avx2 and avx512
	}{
		"short":             {usual[int64, int64]("uniform", 30), [...]plan.Route{base, base, base, base}},
		"a few blocks":      {usual[int32, int32]("uniform", 1500), [...]plan.Route{radix, radix, base, base}},
		"fits the cache":    {usual[int64, int64]("uniform", 10_000), [...]plan.Route{radix, radix, radix, radix}},
		"long":              {usual[uint32, int32]("uniform", 40_000), [...]plan.Route{split, split, split, split}},
		"floats":            {usual[float64, int64]("normal", 1500), [...]plan.Route{radix, radix, narrow, base}},
		"32 bits in 64":     {usual[int64, int64]("lognormal", 5000), [...]plan.Route{radix, radix, narrow, narrow}},
		"sorted":            {usual[float32, int32]("sorted", 3000), [...]plan.Route{order, order, order, order}},
		"reversed":          {usual[int16, int16]("reversed", 3000), [...]plan.Route{order, order, order, order}},
		"a few swaps":       {usual[int64, int64]("nearly", 3000), [...]plan.Route{order, order, order, order}},
		"small numbers":     {usual[int64, int64]("small", 20_000), [...]plan.Route{count, count, count, count}},
		"two values":        {usual[float64, int64]("two", 3000), [...]plan.Route{heavy, heavy, heavy, heavy}},
		"mostly zeros":      {usual[int32, int32]("zeros", 40_000), [...]plan.Route{heavy, heavy, heavy, heavy}},
		"twenty far values": {usual[int64, int64]("twenty", 20_000), [...]plan.Route{hash, hash, hash, heavy}},
	} {
		for i, tr := range tiers {
			if got, want := c.route(tr), c.want[max(i-1, 0)]; got != want {
				t.Errorf("%s, %v: route %d, want %d", name, tr, got, want)
			}
		}
	}
}

// TestPivots wants the paper's bit on uniform keys and once the budget is spent, and a selection's
// pivot on the side of the wanted rank.
func TestPivots(t *testing.T) {
	const n = 40_000
	uniform, skewed, all := pattern.Make[int64]("uniform", n, 1), pattern.Make[int64]("loguniform", n, 1), plan.Goal{End: n}
	for _, tr := range tiers {
		plain := func(x []int64, w plan.Goal) plan.Plan {
			return choose(tr, x, keys.Codec[int64]{}, w, func(*plan.Range) {})
		}
		spent := choose(tr, skewed, keys.Codec[int64]{}, all, func(r *plan.Range) { r.Budget = 0 })
		if bit := (plan.Plan{Method: plan.Split, Key: -1}); plain(uniform, all) != bit || spent != bit || plain(skewed, all) == bit {
			t.Errorf("%v: got %+v on uniform keys, %+v with no budget", tr, plain(uniform, all), spent)
		}
		if p := plain(uniform, plan.Goal{Start: n / 10, End: n/10 + 1}); p.Method != plan.Select || p.Key > -1<<61 {
			t.Errorf("%v: got %+v for the tenth percentile", tr, p)
		}
		if p := plain(uniform[:600], plan.Goal{Start: 300, End: 301}); tr == tier.AVX512 && p.Method != plan.Quickselect {
			t.Errorf("%v: got %+v for the median of a short slice", tr, p)
		}
		if p := plain(uniform, plan.Goal{End: 10}); p.Method != plan.TopK || p.Values != 10 {
			t.Errorf("%v: got %+v for the first ten", tr, p)
		}
	}
}

// TestChooseRespectsGivenUp wants no method that can give up chosen twice, which would never end.
func TestChooseRespectsGivenUp(t *testing.T) {
	final := []plan.Method{plan.Blocks, plan.One, plan.Two, plan.List, plan.NarrowKeys, plan.Split, plan.Select}
	for _, tr := range tiers {
		for _, name := range pattern.All {
			for _, n := range []int{700, 5000} {
				x, givenUp := pattern.Make[int64](name, n, 1), plan.Methods(0)
				for {
					m := choose(tr, x, keys.Codec[int64]{}, plan.Goal{End: n}, func(r *plan.Range) { r.GivenUp = givenUp }).Method
					if slices.Contains(final, m) {
						break
					}
					if givenUp.Has(m) || m.Route() == plan.Ask {
						t.Fatalf("%v, %s, n=%d: method %d again", tr, name, n, m)
					}
					givenUp = givenUp.With(m)
				}
			}
		}
	}
}

// TestNestingIsBounded wants no matcher, which starts a nested sort, for a range that enough sorts already wait for.
func TestNestingIsBounded(t *testing.T) {
	x := pattern.Make[int64]("zeros", 5000, 1)
	for _, tr := range tiers {
		for nesting, want := range map[uint8]bool{0: true, 8: false} {
			p := choose(tr, x, keys.Codec[int64]{}, plan.Goal{End: len(x)}, func(r *plan.Range) { r.Nesting = nesting })
			if p.Method.Route() == plan.HeavyHitters != want {
				t.Errorf("%v, nesting %d: got %+v", tr, nesting, p)
			}
		}
	}
}
