package kernel

import (
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
)

func digitsLinear[K keys.Key](digits, counts []uint16, x []K, origin K, drop int, _, _ int32, _, last int) {
	digits = digits[:len(x)]
	for i, v := range x {
		// The clamp is a branch, which is well predicted since few keys are past the last digit.
		// The compiler would not use a conditional move for an index in any case.
		d := uint32(offset(v, origin, drop))
		if d > uint32(last) {
			d = uint32(last)
		}
		digits[i] = uint16(d)
		*raw.At(counts, int(d))++
	}
}

func digitsLog[K keys.Key](digits, counts []uint16, x []K, origin K, drop int, _, base int32, shift, last int) {
	digits = digits[:len(x)]
	for i, v := range x {
		digits[i] = clampDigit(logOf(offset(v, origin, drop)), base, shift, last)
	}
	countDigits(counts, digits)
}

func digitsValue[K keys.Key](digits, counts []uint16, x []K, origin K, _ int, bias, base int32, shift, last int) {
	digits = digits[:len(x)]
	for i, v := range x {
		digits[i] = clampDigit(valueOf(v-origin, bias), base, shift, last)
	}
	countDigits(counts, digits)
}

func countDigits(counts, digits []uint16) {
	for _, d := range digits {
		*raw.At(counts, int(d))++
	}
}

// offsets is the Go twin of Set.Offsets. It adds four counts at a time, as one word.
// The bound that it returns is the OR of the counts.
func offsets(counts []uint16, crowded []uint64, limit int) int {
	const ones, tops = 0x0001_0001_0001_0001, 0x8000_8000_8000_8000
	over := uint64(0x7fff-limit) * ones
	var total, union uint64
	for i := range crowded {
		var flags uint64
		group := (*[64]uint16)(counts[64*i:])
		for j := 0; j < 64; j += 4 {
			c := (*[4]uint16)(group[j:])
			word := uint64(c[0]) | uint64(c[1])<<16 | uint64(c[2])<<32 | uint64(c[3])<<48
			if above := (word + over) & tops; above != 0 {
				flags |= (above >> 15 * (1<<60 | 1<<45 | 1<<30 | 1<<15) >> 60) << j
			}
			union |= word
			word = (word + total) * ones
			total = word >> 48
			c[0], c[1], c[2], c[3] = uint16(word), uint16(word>>16), uint16(word>>32), uint16(word>>48)
		}
		crowded[i] = flags
	}
	union |= union >> 32
	return int(uint16(union | union>>16))
}

func scatter[K keys.Key](dst []K, counts, digits []uint16, x []K) {
	digits = digits[:len(x)]
	for i, v := range x {
		count := raw.At(counts, int(digits[i]))
		index := *count - 1
		*count = index
		*raw.At(dst, int(index)) = v
	}
}

// oddEven4 is the Go twin of Set.OddEven[2]. It passes them
// through a window that holds back the three greatest.
func oddEven4[K keys.Key](dst, src []K, _, _ K) {
	src = src[Margin:][:len(dst)]
	a := int64(src[0])
	b := int64(src[1])
	c := int64(src[2])
	a, b = min(a, b), max(a, b)
	b, c = min(b, c), max(b, c)
	a, b = min(a, b), max(a, b)
	for i, key := range src[3:] {
		v := int64(key) // whole registers move faster
		v, c = min(v, c), max(v, c)
		v, b = min(v, b), max(v, b)
		*raw.At(dst, i), a = K(min(v, a)), max(v, a)
	}
	end := dst[len(dst)-3:]
	end[0], end[1], end[2] = K(a), K(b), K(c)
}

// Prefixes is the Go twin of Set.Prefixes.
func Prefixes[K keys.Key](tags []int32, saved, x []K, neg, flip, origin K, drop int, windows *[4]int32, bias int32, up int, indexMask int32) {
	for i, element := range x {
		v := offset(keys.Codec[K]{Neg: neg, Flip: flip}.Encode(element), origin, drop)
		sum := min(max(v, windows[0]), windows[1]) + min(max(v, windows[2]), windows[3])
		tags[i], saved[i] = (sum+bias)<<up&^indexMask|int32(i), element
	}
}

// Gather is the Go twin of Set.Gather.
func Gather[K keys.Key](x, saved []K, tags []int32, indexMask int32) {
	for i := range x {
		x[i] = saved[tags[i]&indexMask]
	}
}
