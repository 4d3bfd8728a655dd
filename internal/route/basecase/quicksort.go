package basecase

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/route/partition"
	"github.com/bsort/bsort/internal/scan"
)

// maxSplits partitions bring nearly any range down to blocks.
const maxSplits = 10

// A part is a range that waits on the stack of Quicksort. It starts where the part above it ends.
type part[K keys.Key] struct {
	end    int32
	splits int32 // the number of partitions that its keys have been through
	top    K     // an upper bound on its keys
}

// Quicksort sorts a few blocks in the order of c, at least so far that x[from:to] is final.
// It partitions until each part fits a network, and drops the parts that are not wanted.
// A part that is still too long after maxSplits partitions goes to sortBlocks, which bounds the work.
func Quicksort[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], from, to int) {
	var state kernel.PartitionState
	var parts [maxSplits + 1]part[K]
	parts[0] = part[K]{end: int32(len(x)), top: keys.Max[K]()}
	// The length that a network sorts is rounded up to a multiple of step.
	// Otherwise every variant of every network would run, and crowd the instruction cache.
	step := k.MaxNetwork / 8
	for start, i := 0, 0; i >= 0 && start < to; {
		p := &parts[i]
		switch y := x[start:p.end]; {
		case len(y) < 2 || int(p.end) <= from || scan.SeemsEqual(y) && scan.Ascending(k, y, c) == len(y):
		case len(y) <= k.MaxNetwork: // sorting some keys of other parts with it leaves those in their parts
			n := (len(y) + step - 1) & -step
			Small(k, x[min(start, len(x)-n):][:n], c)
		case p.splits == maxSplits:
			sortBlocks(k, y, c, nil)
		default:
			t := ninther(y, c)
			t -= K(kernel.Bit(t == p.top)) // its copies then go above, by themselves
			low := partition.Split(k, y, t, c, false, &state)
			p.splits, i = p.splits+1, i+1
			parts[i] = part[K]{end: int32(start + low), splits: p.splits, top: t}
			continue
		}
		start, i = int(p.end), i-1
	}
}

// ninther returns Tukey's median of three medians. A larger sample costs more than it saves.
func ninther[K keys.Key](x []K, c keys.Codec[K]) K {
	step := int(uint(len(x)) / 9)
	at := func(i int) K { return c.Encode(*raw.At(x, i*step+step/2)) }
	return median(median(at(0), at(3), at(6)), median(at(1), at(4), at(7)), median(at(2), at(5), at(8)))
}

func median[K keys.Key](a, b, c K) K { return max(min(a, b), min(max(a, b), c)) }
