package counting

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/sample"
	"github.com/bsort/bsort/internal/scan"
	"github.com/bsort/bsort/internal/scratch"
	"github.com/bsort/bsort/internal/tuning"
)

// A Run is a value and its number of copies.
type Run[K keys.Key] struct {
	Value  K
	copies int
}

// Few sorts x in the order of c by comparing it with a few different values, and reports
// whether it did. It takes in the others that it meets, as far as the capacity of runs
// allows. x is a permutation of itself either way. K has 16 bits or more.
func Few[K keys.Key](k *kernel.Set[K], x []K, runs []Run[K], c keys.Codec[K]) bool {
	if runs = compare(k, x, runs); runs == nil {
		return false
	}
	for i := range runs {
		for j := i; j > 0 && c.Encode(runs[j].Value) < c.Encode(runs[j-1].Value); j-- {
			runs[j], runs[j-1] = runs[j-1], runs[j]
		}
	}
	for _, run := range runs {
		scan.Fill(k, x, run.copies, run.Value)
		x = x[run.copies:]
	}
	return true
}

// compare returns the runs that make up all of x, or nil if they are too many. Its first
// part is the shortest, since that is the likeliest to need sieving.
func compare[K keys.Key](k *kernel.Set[K], x []K, runs []Run[K]) []Run[K] {
	most := tuning.CompareBytes / raw.Size[K]()
	for n := most / 4; len(x) > 0 && runs != nil; n = most {
		part := x[:min(n, len(x))]
		whole, missing := len(part)&-k.Lanes, len(part)
		for i := 0; i < len(runs) && missing > 0; i++ {
			found := min(int(k.Copies(part[:whole], runs[i].Value)+kernel.Copies(part[whole:], runs[i].Value)), missing)
			runs[i].copies, missing = runs[i].copies+found, missing-found
		}
		if x = x[len(part):]; missing > 0 {
			runs = learn(k, part, missing, runs)
		}
		kernel.Checkpoint()
	}
	return runs
}

// learn adds runs for the so many elements of x that have none, or returns nil.
func learn[K keys.Key](k *kernel.Set[K], x []K, missing int, runs []Run[K]) []Run[K] {
	for _, run := range runs {
		x = scan.ExtractOne(k, x, run.Value)
	}
	if len(x) != missing { // x is being overwritten
		return nil
	}
	for len(x) > 0 {
		if len(runs) == cap(runs) {
			return nil
		}
		value, before := x[0], len(x)
		x = scan.ExtractOne(k, x, value)
		runs = append(runs, Run[K]{value, before - len(x)})
	}
	return runs
}

// Runs returns a run of no copies for each different key of a sample, as an element of c. Its
// capacity, which it takes from an arena, allows for a few that the sample missed.
func Runs[K keys.Key](s *sample.Sample[K], c keys.Codec[K], a scratch.Arena) []Run[K] {
	runs := scratch.Take[Run[K]](&a, s.Distinct()+tuning.MissedValues)[:0]
	for key := range s.Different {
		runs = append(runs, Run[K]{Value: c.Decode(key)})
	}
	return runs
}
