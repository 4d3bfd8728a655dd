// Package scan runs the one-pass kernels over slices of any length: in pieces
// short enough not to hold up the runtime, and in Go where too short for a vector.
package scan

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/tuning"
)

// piece returns how many of n remaining keys the next call takes. It leaves
// either none or enough for any kernel.
func piece(n int) int {
	if n > tuning.Chunk {
		return longPiece(n)
	}
	return n
}

// longPiece is apart so that piece is inlined.
//
//go:noinline
func longPiece(n int) int {
	kernel.Checkpoint()
	return min(tuning.Chunk, n/2)
}

// Encode turns elements into keys.
func Encode[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) { recode(k, x, c, false) }

// Decode turns keys into elements.
func Decode[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) { recode(k, x, c, true) }

func recode[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], decode bool) {
	for len(x) > 0 && !c.Identity() {
		part := x[:piece(len(x))]
		switch short := len(part) < k.Lanes; {
		case short && decode:
			kernel.Decode(part, c.Neg, c.Flip, c.Add)
		case short:
			kernel.Encode(part, c.Neg, c.Flip, c.Add)
		case decode:
			k.Decode(part, c.Neg, c.Flip, c.Add)
		default:
			k.Encode(part, c.Neg, c.Flip, c.Add)
		}
		x = x[len(part):]
	}
}

// Split moves the elements whose keys are <= t to the front of x, and returns
// their number. It uses p unless they are keys already.
func Split[K keys.Key](k *kernel.Set[K], p *kernel.CodecPartition[K], x []K, t K, c keys.Codec[K], state *kernel.PartitionState) (low int) {
	for state[0], state[1] = 0, 0; ; kernel.Checkpoint() {
		if c.Identity() {
			low = k.Partition(x, t, tuning.Chunk, state)
		} else {
			low = p[kernel.Bit(c.Float())](x, t, tuning.Chunk, state, c.Neg, c.Flip, c.Add)
		}
		if low >= 0 {
			return low
		}
	}
}

// SeemsEqual reports whether the ends and the middle of x are one value. It takes one branch,
// which a slice of a few values mispredicts less often than two.
func SeemsEqual[K keys.Key](x []K) bool {
	first := int64(x[0])
	return (first^int64(x[len(x)-1]))|(first^int64(x[len(x)/2])) == 0
}

// Ascending returns the length of the longest prefix of x that is in c's order.
func Ascending[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) int {
	if len(x) <= k.Lanes {
		return kernel.Ascending(x, c.Neg, c.Flip, c.Add)
	}
	for at := 0; ; {
		n := piece(len(x) - at)
		run := k.Ascending(x[at:at+n], c.Neg, c.Flip, c.Add)
		if run < n || at+n == len(x) {
			return at + run
		}
		at += n - 1 // pieces share a key
	}
}

// Below returns the index of the first element whose key is less than t, or len(x).
func Below[K keys.Key](k *kernel.Set[K], x []K, t K, c keys.Codec[K]) int {
	at := 0
	for block := 4 * k.Lanes; len(x)-at >= block; {
		n := piece(len(x)-at) & -block
		found := k.Below(x[at:at+n], t, c.Neg, c.Flip, c.Add)
		if at += found; found < n {
			return at
		}
	}
	return at + kernel.Below(x[at:], t, c.Neg, c.Flip, c.Add)
}

// Rank returns how many elements of x have keys up to key, without a branch on them. x is
// in the order of c, and ends above key.
func Rank[K keys.Key](x []K, key K, c keys.Codec[K]) (n int) {
	for left := len(x); left > 1; left -= left / 2 {
		n += left / 2 & -kernel.Bit(c.Encode(*raw.At(x, n+left/2-1)) <= key)
	}
	return n
}

// Bounds returns the extremes of x, which is not empty, and the bits in which
// its keys differ.
func Bounds[K keys.Key](k *kernel.Set[K], x []K) (lo, hi, varying K) {
	if len(x) < 2*k.Lanes {
		return kernel.Bounds(x)
	}
	first := x[0]
	lo, hi = first, first
	for len(x) > 0 {
		n := piece(len(x))
		l, h, v := k.Bounds(x[:n])
		lo, hi, varying = min(lo, l), max(hi, h), varying|v|(l^first)
		x = x[n:]
	}
	return lo, hi, varying
}

// Reverse reverses x.
func Reverse[K keys.Key](k *kernel.Set[K], x []K) { Mirror(k, x[:len(x)/2], x[len(x)-len(x)/2:]) }

// Mirror swaps a[i] with b[len(b)-1-i], in slices of equal length that do not
// overlap.
func Mirror[K keys.Key](k *kernel.Set[K], a, b []K) {
	for len(a) >= k.Lanes {
		n := piece(len(a)) & -k.Lanes
		k.Reverse(a[:n], b[len(b)-n:])
		a, b = a[n:], b[:len(b)-n]
	}
	kernel.Reverse(a, b)
}

// Narrow is kernel.Set.Narrow in place, for any length. It returns the first half of
// x's memory.
func Narrow[K keys.Key](k *kernel.Set[K], x []K, lo K, shift int) []byte {
	half := raw.Size[K]() / 2
	halves, at := raw.View[byte](x)[:len(x)*half], 0
	for len(x)-at >= kernel.ConvertStep {
		end := at + piece(len(x)-at)&-kernel.ConvertStep
		k.Narrow(halves[at*half:end*half], x[at:end], lo, shift)
		at = end
	}
	kernel.Narrow(halves[at*half:], x[at:], lo, shift)
	return halves
}

// Widen undoes Narrow.
func Widen[K keys.Key](k *kernel.Set[K], x []K, lo K, shift int) {
	half := raw.Size[K]() / 2
	halves, end := raw.View[byte](x)[:len(x)*half], len(x)&-kernel.ConvertStep
	kernel.Widen(x[end:], halves[end*half:], lo, shift)
	for end > 0 {
		at := end - piece(end)&-kernel.ConvertStep
		k.Widen(x[at:end], halves[at*half:end*half], lo, shift)
		end = at
	}
}

// ExtractOne moves the keys that differ from value to the end of x and returns them. Each
// piece takes the kernel that would have suited the one before.
func ExtractOne[K keys.Key](k *kernel.Set[K], x []K, value K) []K {
	const step = kernel.ExtractOneStep
	suiting := func(found, n int) func(dst, src []K, value K) int {
		if found*k.Lanes*tuning.SparseVectors() < n {
			return k.ExtractOneSparse
		}
		return k.ExtractOne
	}
	read, write, sieve := len(x), len(x), suiting(1, tuning.UsualGap)
	for read >= step {
		n := piece(min(read, len(x)-read+tuning.FirstSieved))
		if !k.Wide() || n < read {
			n &= -step
		}
		found := sieve(x[:write], x[read-n:read], value)
		read, write, sieve = read-n, write-found, suiting(found, n)
	}
	if read > 0 && write >= step { // what a whole step takes in besides is all value
		write -= sieve(x[:write], x[:step], value)
	} else {
		write -= kernel.ExtractOne(x[:write], x[:read], value)
	}
	return x[write:]
}

// Replace is kernel.Set.Replace, for any length.
func Replace[K keys.Key](k *kernel.Set[K], x []K, old, new K) (done, replaced int) {
	if len(x) < k.Lanes {
		return kernel.Replace(x, old, new)
	}
	for end := 0; done == end && end < len(x); {
		end += piece(len(x) - end)
		n, more := k.Replace(x[done:end], old, new)
		done, replaced = done+n, replaced+more
	}
	return done, replaced
}

// Fill sets the first n keys of x to value. It may overwrite the rest too.
func Fill[K keys.Key](k *kernel.Set[K], x []K, n int, value K) {
	for n > 0 {
		part := piece(n)
		count := [1]uint32{uint32(part)}
		k.Fill(x, raw.Hide(count[:]), value, 0)
		x, n = x[part:], n-part
	}
}
