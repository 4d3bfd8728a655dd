package bsort

import (
	"cmp"
	"flag"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/platform/tier"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/testkit/check"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

type number = pattern.Number

var onlyTier = flag.String("tier", "", "test only this tier, and fail unless it is the one selected")

// tiers returns the tiers to test.
func tiers() []tier.Tier {
	return slices.DeleteFunc(tier.Available(), func(t tier.Tier) bool { return *onlyTier != "" && t.String() != *onlyTier })
}

// use switches to a tier until the returned function is called. Tests that use
// it cannot run in parallel.
func use(t tier.Tier) (restore func()) {
	old := active
	active = newBackEnd(t)
	return func() { active = old }
}

// eachTier runs f as a subtest for every tier, and skips those it cannot.
func eachTier(t *testing.T, f func(t *testing.T)) {
	for i, name := range tier.Names {
		t.Run(name, func(t *testing.T) {
			if !slices.Contains(tiers(), tier.Tier(i)) {
				t.Skip("this tier does not run here")
			}
			defer use(tier.Tier(i))()
			f(t)
		})
	}
}

// A suite is the generic checks, instantiated for one element type. Each makes
// its input from a pattern, a length and a seed.
type suite struct {
	name                              string
	sort, selection, stable, parallel func(input) error
}

// An input is a pattern, in which a fuzzer may splice bytes of its own.
type input struct {
	pattern string
	n       int
	seed    uint64
	splice  []byte
}

func (in input) String() string { return fmt.Sprintf("%s, n=%d, seed=%d", in.pattern, in.n, in.seed) }

func suiteFor[E number]() suite {
	return suite{fmt.Sprintf("%T", E(0)), checkSort[E], checkSelection[E], checkStable[E], checkParallel[E]}
}

type celsius float32

var (
	// coreSuites has one type for each width and class.
	coreSuites = []suite{
		suiteFor[int8](), suiteFor[uint8](), suiteFor[int16](), suiteFor[uint16](),
		suiteFor[int32](), suiteFor[uint32](), suiteFor[float32](),
		suiteFor[int64](), suiteFor[uint64](), suiteFor[float64](),
	}
	allSuites = append(slices.Clip(coreSuites),
		suiteFor[int](), suiteFor[uint](), suiteFor[uintptr](), suiteFor[time.Duration](), suiteFor[celsius]())
)

// eachInput checks every pattern at the given lengths, on every tier. It takes only a part of
// the combinations of long inputs, and fewer with -short, but a different part for each type and tier.
func eachInput(t *testing.T, suites []suite, lengths []int, check func(suite, input) error) {
	eachTier(t, func(t *testing.T) {
		for i, s := range suites {
			for j, name := range pattern.All {
				for k, n := range lengths {
					if turn := 3*i + j + k + int(active.tier); skip(turn, n) || turn%min(1+n/3000, 11) != 0 {
						continue
					}
					in := input{pattern: name, n: n, seed: uint64(i)}
					if err := check(s, in); err != nil {
						t.Fatalf("%s, %v: %v", s.name, in, err)
					}
				}
			}
		}
	})
}

// skip reports whether -short leaves out the i'th case, of n elements. The longer
// they are, the fewer run, so that emulators get through.
func skip(i, n int) bool { return testing.Short() && i%(5+6*min(n/4000, 4)) != 0 }

// makeInput builds the elements of an input. Spliced bytes become elements that
// recur throughout it, alone or added to the pattern's, so a few fuzzed bytes
// shape a long slice.
func makeInput[E number](in input) []E {
	x := pattern.Make[E](in.pattern, in.n, in.seed)
	own := make([]E, len(in.splice)/raw.Size[E]())
	copy(raw.View[byte](own), in.splice)
	if len(own) == 0 {
		return x
	}
	for i, j, gap := 0, 0, 1<<(in.seed%10); i < len(x); i, j = i+gap, j+1 {
		if in.seed&16 == 0 {
			x[i] = own[j%len(own)]
		} else {
			x[i] += own[j%len(own)]
		}
	}
	return x
}

// expected returns x in the paper's order, and in that of Sort: the same with the
// positive NaNs moved to the front. The latter is checked against slices.Sort.
func expected[E number](x []E) (total, sorted []E, err error) {
	total = slices.Clone(x)
	reference.Sort(total, true)
	end := len(total)
	for end > 0 && total[end-1] != total[end-1] && !signBit(total[end-1]) {
		end--
	}
	sorted = slices.Concat(total[end:], total[:end])
	std := slices.Clone(x)
	slices.Sort(std)
	if !slices.EqualFunc(sorted, std, func(a, b E) bool { return cmp.Compare(a, b) == 0 }) {
		err = fmt.Errorf("the reference disagrees with slices.Sort")
	}
	return total, sorted, err
}

func signBit[E number](v E) bool {
	if raw.Size[E]() == 4 {
		return raw.View[int32]([]E{v})[0] < 0
	}
	return raw.View[int64]([]E{v})[0] < 0
}

func reversed[E any](x []E) []E {
	x = slices.Clone(x)
	slices.Reverse(x)
	return x
}

// gives returns an error unless sort turns a copy of x into want.
func gives[E number](name string, sort func([]E), x, want []E) error {
	got := slices.Clone(x)
	sort(got)
	if err := check.Same(got, want); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// upTo returns the lengths from 0 to n, followed by more.
func upTo(n int, more ...int) (lengths []int) {
	for i := range n + 1 {
		lengths = append(lengths, i)
	}
	return append(lengths, more...)
}
