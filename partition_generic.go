package bsort

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

// partitionGeneric is kernel.Set.Partition in Go: the paper's single pass, made
// branchless by swapping every key and advancing only past the low ones. It
// serves the generic tier, and the assembly is tested against it.
func partitionGeneric[K keys.Key](x []K, t K, steps int, state *kernel.PartitionState) int {
	i, low := state[0], state[1]
	end := i + min(steps, len(x)-i)
	move := func(i int) {
		p, q := raw.At(x, i), raw.At(x, low)
		v := *p
		*p, *q = *q, v
		low += kernel.Bit(v <= t)
	}
	for ; i+4 <= end; i += 4 {
		move(i)
		move(i + 1)
		move(i + 2)
		move(i + 3)
	}
	for ; i < end; i++ {
		move(i)
	}
	if end < len(x) {
		state[0], state[1] = end, low
		return -1
	}
	return low
}

// partitionElements is the Go twin of kernel.Set.PartitionElements.
func partitionElements[K keys.Key](x []K, t K, steps int, state *kernel.PartitionState, neg, flip, add K) int {
	c, low := keys.Codec[K]{Neg: neg, Flip: flip, Add: add}, state[1]
	end := state[0] + min(steps, len(x)-state[0])
	for i := state[0]; i < end; i++ {
		v := x[i]
		x[i], *raw.At(x, low) = *raw.At(x, low), v
		low += kernel.Bit(c.Encode(v) <= t)
	}
	state[0], state[1] = end, low
	if end < len(x) {
		return -1
	}
	return low
}

// partitionEncoding is the Go twin of kernel.Set.PartitionEncoding.
func partitionEncoding[K keys.Key](x []K, t K, steps int, state *kernel.PartitionState, neg, flip, add K) int {
	next := x[state[0]:]
	kernel.Encode(next[:min(steps, len(next))], neg, flip, add)
	return partitionGeneric(x, t, steps, state)
}
