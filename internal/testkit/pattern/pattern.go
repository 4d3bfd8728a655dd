// Package pattern makes the inputs of tests and benchmarks. A pattern's name, a
// length and a seed replay an input.
package pattern

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/reference"
)

// A Number is any integer or float.
type Number = reference.Number

var (
	// Skewed patterns are in random order and far from uniform.
	Skewed = []string{"lognormal", "zipf", "loguniform", "ids", "clusters", "twenty", "zeros", "onebit"}
	// Coded patterns are columns of categories and small counts.
	Coded = []string{"flags", "two", "kinds", "scores", "sizes"}
	// Ordered patterns have long runs.
	Ordered = []string{"sorted", "reversed", "equal", "organpipe", "saw", "sawdown", "tail", "nearly"}
	// Hostile patterns have broken other sorts.
	Hostile = []string{"bits", "specials", "maxima", "extremes", "ten", "small", "timestamps", "outliers", "rare", "peaks", "groups", "heaped", "mixture"}
	// All lists every pattern.
	All = slices.Concat([]string{"uniform", "normal"}, Skewed, Coded, Ordered, Hostile)
)

// Make returns n elements of a pattern.
func Make[E Number](name string, n int, seed uint64) []E {
	x := make([]E, n)
	Fill(x, name, seed)
	return x
}

// Fill overwrites x with a pattern.
func Fill[E Number](x []E, name string, seed uint64) {
	s := source[E]{Rand: rand.New(rand.NewPCG(seed, uint64(len(x)))), bits: 8 * raw.Size[E](), class: keys.ClassOf[E]()}
	if slices.Contains(Ordered, name) {
		s.ordered(x, name)
		return
	}
	next := s.generator(name, len(x))
	for i := range x {
		x[i] = next(i)
	}
	if name == "ids" {
		s.Shuffle(len(x), func(i, j int) { x[i], x[j] = x[j], x[i] })
	}
}

// FromBits returns the element that has the low bits of b.
func FromBits[E Number](b uint64) E {
	switch raw.Size[E]() {
	case 1:
		return raw.View[E]([]uint8{uint8(b)})[0]
	case 2:
		return raw.View[E]([]uint16{uint16(b)})[0]
	case 4:
		return raw.View[E]([]uint32{uint32(b)})[0]
	}
	return raw.View[E]([]uint64{b})[0]
}

type source[E Number] struct {
	*rand.Rand
	bits  int
	class keys.Class
}

// number returns f, or for an integer type the nearest value it surely holds.
func (s source[E]) number(f float64) E {
	if s.class == keys.Float {
		return E(f)
	}
	limit := math.Ldexp(0.999, s.bits-1)
	return E(int64(max(-limit, min(f, limit))))
}

// uniform uses every bit of an integer, and gives floats in [0, 1).
func (s source[E]) uniform() E {
	if s.class == keys.Float {
		return E(s.Float64())
	}
	return E(s.Uint64())
}

// among returns a generator of n values.
func (s source[E]) among(n int) func(int) E {
	values := make([]E, n)
	for i := range values {
		values[i] = s.uniform()
	}
	return func(int) E { return values[s.IntN(n)] }
}

// specials returns the bits of the values at the edges of a type: as floats,
// zeros, subnormals, infinities and NaNs of both signs.
func (s source[E]) specials() (all []uint64) {
	sign, infinity := uint64(1)<<(s.bits-1), uint64(0x7ff)<<52
	if s.bits <= 32 {
		infinity = 0xff << 23
	}
	for _, b := range []uint64{0, 1, 2, infinity - 1, infinity, infinity + 1, infinity | infinity>>1, sign - 2, sign - 1} {
		all = append(all, b, b|sign)
	}
	return all
}

// sometimes returns a generator that gives one of the bit patterns to one in
// "once" elements, and otherwise asks usual.
func (s source[E]) sometimes(once int, patterns []uint64, usual func(int) E) func(int) E {
	return func(i int) E {
		if s.IntN(once) == 0 {
			return FromBits[E](patterns[s.IntN(len(patterns))])
		}
		return usual(i)
	}
}

// mostly is like sometimes, with any uniform element in place of the patterns.
func (s source[E]) mostly(once int, usual func(int) E) func(int) E {
	return func(i int) E {
		if s.IntN(once) == 0 {
			return s.uniform()
		}
		return usual(i)
	}
}

func (s source[E]) generator(name string, n int) func(i int) E {
	w, sign := float64(s.bits), uint64(1)<<(s.bits-1)
	switch name {
	case "uniform":
		return func(int) E { return s.uniform() }
	case "normal":
		scale := math.Ldexp(1, s.bits-5)
		if s.class == keys.Float {
			scale = 1
		}
		return func(int) E { return s.number(s.NormFloat64() * scale) }
	case "lognormal":
		return func(int) E { return s.number(math.Exp(min(w*0.35, 14) + 2*s.NormFloat64())) }
	case "zipf":
		z := rand.NewZipf(s.Rand, 1.1, 1, min(sign-1, 1<<31))
		return func(int) E { return E(z.Uint64()) }
	case "loguniform":
		return func(int) E { return s.number(math.Exp2(s.Float64() * (w - 1))) }
	case "ids":
		return func(i int) E { return E(1000 + i) }
	case "clusters":
		centre := s.among(5)
		if s.class == keys.Float {
			return func(i int) E { return centre(i)*s.number(1e6) + E(s.NormFloat64()*100) }
		}
		return func(i int) E { return centre(i) + E(s.Uint64N(1<<(s.bits/2))) }
	case "twenty":
		return s.among(20)
	case "ten":
		return s.among(10)
	case "two":
		return s.among(2)
	case "kinds": // two values, and a third in one of a hundred
		return s.sometimes(100, []uint64{s.Uint64() >> (66 - s.bits)}, s.among(2))
	case "flags": // a tenth are set
		return func(int) E { return E(s.IntN(10) / 9) }
	case "scores": // each half as likely as the last
		return func(int) E { return E(bits.TrailingZeros32(s.Uint32())) }
	case "sizes": // blocks of eight, by a power law: three fifths are one block
		return func(int) E { return s.number(8 * math.Floor(math.Pow(1-s.Float64(), -0.75))) }
	case "rare": // three values, and another that a sample would miss
		return s.sometimes(n/2+1, []uint64{s.Uint64()}, s.among(3))
	case "groups": // rows that are grouped by their key
		v := s.uniform()
		return func(int) E {
			if s.IntN(50) == 0 {
				v = s.uniform()
			}
			return v
		}
	case "peaks": // two values, and a tenth of any others
		return s.mostly(10, s.among(2))
	case "heaped": // as wages are: most are one of a hundred round sums, and the rest any
		return s.mostly(3, s.among(100))
	case "mixture":
		return s.mixture(n)
	case "zeros":
		return s.mostly(20, func(int) E { return 0 })
	case "onebit":
		return func(int) E { return FromBits[E](1 << s.IntN(s.bits)) }
	case "bits":
		return func(int) E { return FromBits[E](s.Uint64()) }
	case "specials":
		return s.sometimes(3, s.specials(), s.generator("normal", n))
	case "maxima": // what a kernel might pad with, in any order
		return s.sometimes(8, append(s.specials()[8:10], sign-1, 2*sign-1), s.generator("uniform", n))
	case "extremes":
		return s.sometimes(2, []uint64{0, sign - 1, sign, 2*sign - 1}, s.generator("small", n))
	case "small":
		return func(int) E { return E(s.IntN(1000) - 100) }
	case "timestamps": // whole seconds of one day, in nanoseconds
		return func(int) E { return E((1_700_000_000 + s.Int64N(86_400)) * 1e9) }
	case "outliers":
		return s.sometimes(200, []uint64{s.Uint64(), s.Uint64()}, func(int) E { return E(s.IntN(8*n + 1)) })
	}
	panic("unknown pattern " + name)
}

// mixture returns a generator that the seed makes up: a few components of very different weights,
// each some evenly spaced bit patterns with or without a long tail, drawn singly or in runs.
func (s source[E]) mixture(n int) func(int) E {
	type component struct {
		first, step, values uint64
		tail                bool
	}
	parts, base := make([]component, 1+s.IntN(4)), []uint64{0, s.Uint64(), s.Uint64N(1000), s.specials()[s.IntN(18)] - 20}[s.IntN(4)]
	for i := range parts {
		step := []uint64{1, 1, 1 << s.IntN(s.bits), s.Uint64() >> s.IntN(64)}[s.IntN(4)]
		parts[i] = component{first: base + s.Uint64()>>s.IntN(200), step: step, values: 1 + s.Uint64N(1<<s.IntN(bits.Len(uint(n))+3)), tail: s.IntN(2) == 0}
	}
	rarity, run := 2<<s.IntN(7), 1<<max(s.IntN(20)-14, 0)
	var v E
	return func(i int) E {
		if i%run == 0 {
			which := 0
			for which < len(parts)-1 && s.IntN(rarity) == 0 {
				which++
			}
			p := parts[which]
			at := s.Uint64N(p.values)
			if p.tail {
				at >>= s.IntN(bits.Len64(p.values))
			}
			v = FromBits[E](p.first + at*p.step)
		}
		return v
	}
}

// ascend fills x with ascending values that cover the type.
func (s source[E]) ascend(x []E) {
	for i := range x {
		f := (float64(i) + s.Float64()) / float64(len(x))
		switch s.class {
		case keys.Float:
			x[i] = E(f)
		case keys.Signed:
			x[i] = s.number(math.Ldexp(f-0.5, s.bits))
		default:
			x[i] = 2 * s.number(math.Ldexp(f, s.bits-1))
		}
	}
}

func (s source[E]) ordered(x []E, name string) {
	n := len(x)
	s.ascend(x)
	if n == 0 {
		return
	}
	switch name {
	case "reversed":
		slices.Reverse(x)
	case "equal":
		for i, v := 0, s.uniform(); i < n; i++ {
			x[i] = v
		}
	case "organpipe":
		s.ascend(x[:n/2])
		s.ascend(x[n/2:])
		slices.Reverse(x[n/2:])
	case "saw", "sawdown":
		for tooth := range slices.Chunk(x, max(n/8, 4)) {
			s.ascend(tooth)
		}
		if name == "sawdown" {
			slices.Reverse(x)
		}
	case "tail":
		for i := n - 1 - n/100; i < n; i++ {
			x[i] = s.uniform()
		}
	case "nearly":
		for range 1 + n/1000 {
			i, j := s.IntN(n), s.IntN(n)
			x[i], x[j] = x[j], x[i]
		}
	}
}
