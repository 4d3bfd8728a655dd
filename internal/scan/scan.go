// Package scan runs the one-pass kernels over slices of any length.
// It cuts a long slice into pieces, so that the runtime can preempt the goroutine between them.
// It uses the Go twin for a slice that is too short for a vector.
package scan

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

// Piece returns how many of n remaining keys the next call of a kernel takes.
// What then remains is either nothing, or long enough for any kernel.
func Piece(n int) int {
	if n > kernel.Chunk {
		return longPiece(n)
	}
	return n
}

// longPiece is a function of its own so that Piece is small enough to be inlined.
//
//go:noinline
func longPiece(n int) int {
	kernel.Checkpoint()
	return min(kernel.Chunk, n/2)
}

// Encode turns elements into keys.
func Encode[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) { recode(k, x, c, false) }

// Decode turns keys into elements.
func Decode[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K]) { recode(k, x, c, true) }

func recode[K keys.Key](k *kernel.Set[K], x []K, c keys.Codec[K], decode bool) {
	for len(x) > 0 && !c.Identity() {
		part := x[:Piece(len(x))]
		switch short := len(part) < k.Lanes; {
		case short && decode:
			kernel.Decode(part, c.Neg, c.Flip, c.Add)
		case short:
			kernel.Encode(part, c.Neg, c.Flip, c.Add)
		case decode:
			k.Decode.Call(part, c.Neg, c.Flip, c.Add)
		default:
			k.Encode.Call(part, c.Neg, c.Flip, c.Add)
		}
		x = x[len(part):]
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
		n := Piece(len(x) - at)
		run := k.Ascending.Call(x[at:at+n], c.Neg, c.Flip, c.Add)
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
		n := Piece(len(x)-at) & -block
		found := k.Below.Call(x[at:at+n], t, c.Neg, c.Flip, c.Add)
		at += found
		if found < n {
			return at
		}
	}
	return at + kernel.Below(x[at:], t, c.Neg, c.Flip, c.Add)
}

// UpperBound returns the number of elements of x whose keys are <= key, without a branch on them.
// x is in the order of c, and its last key is greater than key.
func UpperBound[K keys.Key](x []K, key K, c keys.Codec[K]) (n int) {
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
		n := Piece(len(x))
		l, h, v := k.Bounds.Call(x[:n])
		lo = min(lo, l)
		hi = max(hi, h)
		varying = varying | v | (l ^ first)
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
		n := Piece(len(a)) & -k.Lanes
		k.Reverse.Call(a[:n], b[len(b)-n:])
		a, b = a[n:], b[:len(b)-n]
	}
	kernel.Reverse(a, b)
}

// Replace is kernel.Set.Replace, for any length.
func Replace[K keys.Key](k *kernel.Set[K], x []K, old, new K) (done, replaced int) {
	if len(x) < k.Lanes {
		return kernel.Replace(x, old, new)
	}
	for end := 0; done == end && end < len(x); {
		end += Piece(len(x) - end)
		n, more := k.Replace.Call(x[done:end], old, new)
		done, replaced = done+n, replaced+more
	}
	return done, replaced
}

// Fill sets the first n keys of x to value. It may overwrite the rest too.
func Fill[K keys.Key](k *kernel.Set[K], x []K, n int, value K) {
	for n > 0 {
		part := Piece(n)
		count := [1]uint32{uint32(part)}
		k.Fill.Call(x, count[:], value, 0)
		x, n = x[part:], n-part
	}
}

// Repeat is kernel.Set.Repeat, for any length.
func Repeat[K keys.Key](k *kernel.Set[K], x []K, counts []uint32, values []K) {
	for i := 0; len(x) > 0 && i < len(counts); kernel.Checkpoint() {
		n := min(len(x), kernel.Chunk)
		i += k.Repeat.Call(x[:n], counts[i:], values[i:])
		x = x[n:]
	}
}
