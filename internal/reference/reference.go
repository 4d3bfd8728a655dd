// Package reference is bsort as Benjamín Guzmán's paper gives it: Algorithms 1
// to 5, recursive, under the paper's names. It is the oracle for tests and
// fuzzing, and shares no code with the production path.
//
// It corrects three slips in the printed algorithms, each marked below.
package reference

// A Word holds the bits of an element, in its low w bits.
type Word interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64
}

// singlePass is Algorithm 1. It partitions a[ps:pe] on the bit m and returns
// where the second part starts.
func singlePass[W Word](a []W, m W, ps, pe int, asc bool) int {
	k := ps
	for i := ps; i < pe; i++ { // the paper includes pe
		if asc && a[i]&m == 0 || !asc && a[i]&m != 0 {
			a[i], a[k] = a[k], a[i]
			k++
		}
	}
	return k
}

// binaryQuickSort is Algorithm 2. It sorts a[ps:pe] by the bits from m down.
func binaryQuickSort[W Word](a []W, m W, ps, pe int, asc bool) {
	if pe-ps < 2 { // the paper goes on, for 2^w calls
		return
	}
	k := singlePass(a, m, ps, pe, asc)
	m >>= 1
	if m == 0 {
		return
	}
	binaryQuickSort(a, m, ps, k, asc)
	binaryQuickSort(a, m, k, pe, asc)
}

// Unsigned sorts unsigned integers of w bits.
func Unsigned[W Word](a []W, w int, asc bool) {
	binaryQuickSort(a, W(1)<<(w-1), 0, len(a), asc)
}

// Signed is Algorithm 3. It sorts two's complement integers of w bits.
func Signed[W Word](a []W, w int, asc bool) {
	m := W(1) << (w - 1)
	k := singlePass(a, m, 0, len(a), !asc)
	binaryQuickSort(a, m>>1, 0, k, asc)
	binaryQuickSort(a, m>>1, k, len(a), asc)
}

// Float is Algorithm 4. It sorts floats of w bits, the given number of which
// are the mantissa, into IEEE 754 totalOrder.
func Float[W Word](a []W, w, mantissa int, asc bool) {
	m := W(1) << (w - 1)
	k := singlePass(a, m, 0, len(a), !asc)
	// The paper passes asc to both parts, but its text and its figure reverse
	// the negative one. So in either direction the first part's magnitudes fall
	// and the second's rise.
	sortMagnitudes(a, m>>1, mantissa, 0, k, false)
	sortMagnitudes(a, m>>1, mantissa, k, len(a), true)
}

// sortMagnitudes is Algorithm 5, bsortF. It sorts by exponent, then by mantissa.
func sortMagnitudes[W Word](a []W, m W, mantissa, ps, pe int, asc bool) {
	if pe-ps < 2 { // as in binaryQuickSort
		return
	}
	k := singlePass(a, m, ps, pe, asc)
	if m == 1<<mantissa {
		binaryQuickSort(a, m>>1, ps, k, asc)
		binaryQuickSort(a, m>>1, k, pe, asc)
		return
	}
	sortMagnitudes(a, m>>1, mantissa, ps, k, asc)
	sortMagnitudes(a, m>>1, mantissa, k, pe, asc)
}
