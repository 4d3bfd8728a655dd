package pattern

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Texts names the patterns of MakeText.
var Texts = []string{"random", "edges", "paths", "few", "equal", "staircase", "prefix", "sorted", "reversed", "strays"}

// MakeText returns n strings of a pattern, the same for the same seed.
func MakeText(name string, n int, seed uint64) []string {
	r := rand.New(rand.NewPCG(seed, 7))
	word := func(alphabet string, length int) string {
		b := make([]byte, length)
		for i := range b {
			b[i] = alphabet[r.IntN(len(alphabet))]
		}
		return string(b)
	}
	stairs := strings.Repeat("a", min(n, 5000)) + "b"
	x := make([]string, n)
	for i := range x {
		switch name {
		case "edges": // empty strings, NULs, 0xff, and many that are a prefix of another
			x[i] = word("\x00\x00\xff\x01", r.IntN(15))
		case "paths":
			x[i] = fmt.Sprintf("/srv/%s/release/%s/%d", word("ab", 2), word("xyz", r.IntN(4)), r.IntN(n))
		case "few":
			x[i] = []string{"GET", "", "GET ", "POST", "a value that is longer than two digits"}[r.IntN(1+r.IntN(5))]
		case "equal":
			x[i] = "the same, but for one in a hundred" + word("?!", r.IntN(100)/99)
		case "staircase": // "b", "ab", "aab" and so on
			x[i] = stairs[r.IntN(len(stairs)):]
		case "prefix":
			x[i] = stairs[:min(len(stairs)-1, 200_000/n)] + word("\x00ab", r.IntN(9))
		default:
			x[i] = word("\x00\x1f09AZaz\x7f\x80\xfe\xff", r.IntN(70))
		}
	}
	switch name {
	case "sorted", "reversed", "strays":
		slices.Sort(x)
		for i := 0; name == "strays" && n > 0 && i <= int(seed%6); i++ {
			x[r.IntN(n)] = x[r.IntN(n)]
		}
		if name == "reversed" || name == "strays" && r.IntN(3) == 0 {
			slices.Reverse(x)
		}
	}
	return x
}
