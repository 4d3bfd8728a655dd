package tier

import "testing"

func TestChoose(t *testing.T) {
	x86, arm := []Tier{Generic, Scalar, AVX2, AVX512}, []Tier{Generic, Scalar, NEON}
	for _, c := range []struct {
		available []Tier
		limit     string
		want      Tier
	}{
		{x86, "", AVX512}, {x86, "AVX2", AVX512}, {x86, "avx2", AVX2}, {x86, "neon", AVX2},
		{x86, "scalar", Scalar}, {x86, "generic", Generic},
		{x86[:3], "avx512", AVX2}, {x86[:2], "avx2", Scalar}, {x86[:1], "scalar", Generic},
		{arm, "", NEON}, {arm, "avx2", NEON}, {arm, "avx512", NEON}, {arm, "scalar", Scalar},
	} {
		if got := Choose(c.available, c.limit); got != c.want {
			t.Errorf("Choose(%v, %q) = %v, want %v", c.available, c.limit, got, c.want)
		}
	}
}
