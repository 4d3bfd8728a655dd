// Package tuning holds every threshold of the sort, each with its reason. None
// affects the result.
package tuning

import (
	"os"
	"strconv"
)

func env(n string, d int) int {
	if v, err := strconv.Atoi(os.Getenv(n)); err == nil {
		return v
	}
	return d
}

const (
	Chunk           = 1 << 16
	MinNetwork      = 8
	Sample          = 16
	LargeSample     = 64
	LargeSampleFrom = 1 << 15
	DecodeBatch     = 2048
	MaxRanks        = 64
	SplitCounts     = 1024
	StableCounts    = 1024
	ParallelGrain   = 1 << 16
	ParallelSample  = 2048
	ShortOnStack    = 64
)

var (
	Insertion         = env("INS", 16)
	LeafBytes         = env("LEAF", 128<<10)
	BucketsPerKey4    = env("BPK", 6)
	EvenRounds        = env("ER", 6)
	Even              = env("EVEN", 1)
	Crowded           = env("CROWD", 4)
	Ties              = env("TIES", 3)
	Curves            = env("CURVES", 1)
	SlotsPerKey       = env("SPK", 4)
	KeysPerProbe      = env("KPP", 4)
	Hash              = env("HASH", 2)
	Tiny              = env("TINY", 24)
	TinyGo            = env("TINYGO", 12)
	KeysPerDistinct   = env("KPD", 24)
	Narrow            = env("NARROW", 1)
	KeysPerValue      = env("KPV", 2)
	ValuesPerShortKey = env("VPS", 3)
	MinRun            = env("MINRUN", 8)
	StrayShare        = env("STRAY", 16)
	MinGather         = env("MING", 160)
	InsertTail        = env("IT", 2)
	LeafMin           = env("LMIN", 4)
)
