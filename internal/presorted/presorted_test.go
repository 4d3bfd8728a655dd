package presorted

import (
	"slices"
	"testing"

	"github.com/bsort/bsort/internal/keys"
)

// TestSink puts an element in every place, at every length up to several strides of the search and
// at one where the strides have grown.
func TestSink(t *testing.T) {
	for _, c := range []keys.Codec[int64]{{}, keys.NewCodec[int64](keys.Float, keys.Descending)} {
		for n := range 101 {
			n += n / 100 * 900
			for place := range n + 1 {
				gap := 1 + place%3
				x := make([]int64, n+gap)
				for i := range n {
					x[i] = c.Decode(int64(2*i - n))
				}
				v := c.Decode(int64(2*place - n - 1))
				want := slices.Concat(x[:place], []int64{v}, x[place:n])
				if stayed := sink(x, n, gap, v, c); stayed != place || !slices.Equal(slices.Delete(x, place, place+gap-1), want) {
					t.Fatalf("codec %v, n=%d, place %d, gap %d: %d stayed", c, n, place, gap, stayed)
				}
			}
		}
	}
}
