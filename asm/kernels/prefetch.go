package kernels

import . "github.com/bsort/bsort/asm/machine"

// Prefetches emits the kernel that fetches scattered records ahead of their use.
func (g *Gen) Prefetches() {
	g.begin("Prefetch", "prefetch", "(x []byte, size int, indices []K)")
	x := g.Arg("x")
	size := g.Arg("size")
	indices := g.Arg("indices")
	n := g.Len("indices")
	i, at := g.constant(0), g.Reg()
	g.unrolled("fetch", i, n, unroll, func(j int) {
		g.LoadSigned(g.size, at, g.key(indices, i).Plus(j*g.size))
		g.Op(Mul, at, at, size)
		g.Op(Add, at, at, x)
		g.Prefetch(At(at, 0))
	})
	g.Return()
}
