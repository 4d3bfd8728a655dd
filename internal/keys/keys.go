// Package keys maps every numeric type and order onto signed integers of the
// same width, so that one engine for each width serves them all.
package keys

import "unsafe"

// Key is a type that the engine sorts.
type Key interface{ int8 | int16 | int32 | int64 }

// Bits returns the width of K.
func Bits[K Key]() int { return 8 * int(unsafe.Sizeof(K(0))) }

// Min returns the smallest K.
func Min[K Key]() K { return K(-1) << (8*unsafe.Sizeof(K(0)) - 1) }

// Max returns the largest K.
func Max[K Key]() K { return ^(K(-1) << (8*unsafe.Sizeof(K(0)) - 1)) }

// Span returns hi - lo, which cannot overflow, for lo <= hi.
func Span[K Key](lo, hi K) uint64 { return uint64(hi-lo) & (^uint64(0) >> (64 - 8*unsafe.Sizeof(lo))) }

// MantissaBits returns the size of the mantissa in a float as wide as K.
func MantissaBits[K Key]() int {
	if unsafe.Sizeof(K(0)) == 4 {
		return 23
	}
	return 52
}

// A Codec is an order-preserving bijection from an element's bits to a key.
// It generalises the paper's inverted first pass. The zero Codec is that of
// signed integers in ascending order.
type Codec[K Key] struct {
	Neg  K // bits to flip in an element whose sign is set; zero for integers
	Flip K // bits to flip in every element
	Add  K // added last, with wrap-around; zero for integers
}

// Encode returns the key of an element.
func (c Codec[K]) Encode(v K) K { return (v ^ K(int64(v)>>63)&c.Neg ^ c.Flip) + c.Add }

// Decode returns the element of a key.
func (c Codec[K]) Decode(key K) K {
	v := (key - c.Add) ^ c.Flip
	return v ^ K(int64(v)>>63)&c.Neg
}

// Identity reports whether the elements are their own keys.
func (c Codec[K]) Identity() bool { return c.Neg|c.Flip == 0 }

// Float reports whether the elements are floats.
func (c Codec[K]) Float() bool { return c.Neg != 0 }

// Signed reports whether the elements are signed integers.
func (c Codec[K]) Signed() bool { return c.Neg == 0 && (c.Flip == 0 || c.Flip == -1) }

// Descends reports whether the order is from the greatest element down.
func (c Codec[K]) Descends() bool { return c.Flip&1 != 0 }

// AsSigned returns the codec of signed integers in the direction of c.
func (c Codec[K]) AsSigned() Codec[K] { return Codec[K]{Flip: -(c.Flip & 1)} }

// Reversed returns the codec of the opposite order, whose keys are the complements of those of c.
func (c Codec[K]) Reversed() Codec[K] { return Codec[K]{Neg: c.Neg, Flip: ^c.Flip, Add: -c.Add} }

// An Ordering is one of the orders in which floats can be sorted, and a direction.
type Ordering uint8

const (
	// Ascending is the order of slices.Sort, with NaNs first.
	Ascending Ordering = 0
	// Descending reverses another Ordering.
	Descending Ordering = 1
	// Total is IEEE 754 totalOrder, the order of the paper.
	Total Ordering = 2
)

// NewCodec returns the codec for elements of a class that are as wide as K.
func NewCodec[K Key](class Class, order Ordering) (c Codec[K]) {
	c.Flip = -K(order & Descending)
	if class == Unsigned {
		c.Flip ^= -1 << (8*unsafe.Sizeof(c.Flip) - 1)
	} else if class == Float {
		c.Neg = ^(-1 << (8*unsafe.Sizeof(c.Flip) - 1))
		if order < Total {
			// The positive NaNs are the top keys of totalOrder. Adding their
			// number wraps them round to the front, next to the negative ones.
			c.Add = (1<<MantissaBits[K]() - 1) * (c.Flip | 1)
		}
	}
	return c
}

// Bounds returns the least and the greatest key of some elements, given their extremes lo and hi as signed integers.
// It reports false if an element between lo and hi could have a key outside the result.
func (c Codec[K]) Bounds(lo, hi K) (least, greatest K, ok bool) {
	a, b := c.Encode(lo), c.Encode(hi)
	least, greatest = min(a, b), max(a, b)
	// Elements of one sign keep their distances, unless NaNs wrap around.
	return least, greatest, c.Signed() || lo^hi >= 0 && greatest-least == hi-lo
}

// A Progression is Len elements whose bits rise from Least in steps of 1<<Shift, with wrap-around.
// Their keys rise in the same steps, or fall if Falls is set.
type Progression[K Key] struct {
	Least      K
	Shift, Len int
	Falls      bool
}

// Progression returns the elements whose keys are the n from lo, 1<<shift apart. It fails if those
// keys wrap around, or if they stand for floats of both signs.
func (c Codec[K]) Progression(lo K, shift, n int) (Progression[K], bool) {
	hi := lo + K(n-1)<<(shift&63)
	least, greatest := c.Decode(lo), c.Decode(hi)
	falls := c.Descends() != (c.Float() && least < 0)
	if falls {
		least, greatest = greatest, least
	}
	fits := lo <= hi && Span(lo, hi)>>(shift&63) == uint64(n-1)
	return Progression[K]{Least: least, Shift: shift, Len: n, Falls: falls}, fits && (!c.Float() || least^greatest >= 0 && least <= greatest)
}

// InKeyOrder returns the element with the least key, and the step to the next.
func (p Progression[K]) InKeyOrder() (first, step K) {
	step = 1 << (p.Shift & 63)
	if p.Falls {
		return p.Least + K(p.Len-1)*step, -step
	}
	return p.Least, step
}
