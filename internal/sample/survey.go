package sample

import (
	"math"
	"math/bits"

	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// A Survey estimates how many different keys a range holds. It picks far more of them than a
// Sample does, and only counts their sightings.
type Survey struct {
	keys, picks            int
	values, singles, pairs int // different keys: all that it met, and those met once and twice
}

// Survey returns that of x, from which s was taken. Only the first call does any work.
func (s *Sample[K]) Survey(x []K, a scratch.Arena) *Survey {
	if s.survey.picks == 0 {
		s.survey = survey(x, a)
	}
	return &s.survey
}

// survey picks as Pick does. Two keys that hash alike count as one.
func survey[K keys.Key](x []K, a scratch.Arena) Survey {
	n := min(int(math.Sqrt(tuning.SurveySquare*float64(len(x)))), tuning.MaxSurveyed, len(x), len(a)/(2*tuning.SurveyCells))
	log := bits.Len(uint(tuning.SurveyCells*n - 1))
	// Each 16 bits of met count first, second, third or later sightings. A cell holds the shift for its next.
	cells, met := scratch.Take[uint8](&a, 1<<log), uint64(0)
	clear(cells)
	stretch, start, jitter := len(x)/n, 0, uint16(len(x))
	for range n {
		cell := raw.At(cells, kernel.Hash(int64(*raw.At(x, start+offset(jitter, stretch))), kernel.Golden, 64-log))
		met, *cell = met+1<<(*cell&63), uint8(min(int(*cell)+16, 48))
		start, jitter = start+stretch, next(jitter)
	}
	first, second, third := int(uint16(met)), int(uint16(met>>16)), int(uint16(met>>32))
	return Survey{keys: len(x), picks: n, values: first, singles: first - second, pairs: second - third}
}

// Values is Chao's estimate. It is about right for keys that are equally likely, and too low for
// a long tail.
func (s *Survey) Values() int { return s.values + s.singles*(s.singles-1)/(2*s.pairs+2) }

// TailValues is the estimate for a long tail, where the different keys grow as a power of all. That
// power is the share of singles.
func (s *Survey) TailValues() int {
	return int(float64(s.values) * math.Pow(float64(s.keys)/float64(s.picks), float64(s.singles)/float64(s.values)))
}

// Missed returns the percentage of the range that holds none of the keys met. By Good and Turing's
// estimate, that is the share of singles among the picks.
func (s *Survey) Missed() int { return 100 * s.singles / s.picks }
