package kernels

import . "github.com/bsort/bsort/asm/machine"

// AppendDigits emits the kernel that packs ranks into words. The last vector, which may overlap the one
// before it, is read first and stored last.
func (g *Gen) AppendDigits() {
	g.begin("AppendDigits", "appendDigits", "(words, ranks []K, lo, mask, rowMask K, drop, width, rowBits int)")
	m := g.m
	words := g.Arg("words")
	ranks := g.Arg("ranks")
	n := g.Len("words")
	i := g.constant(0)
	lo := g.splat(g.size, "lo")
	mask := g.splat(g.size, "mask")
	rowMask := g.splat(g.size, "rowMask")
	drop := g.shiftCount(Shr, g.size, "drop")
	width := g.shiftCount(Shl, g.size, "width")
	rowBits := g.shiftCount(Shl, g.size, "rowBits")
	appended := func(i Reg, offset int) Vec {
		word := g.load(g.key(words, i).Plus(offset))
		digit := g.load(g.key(ranks, i).Plus(offset))
		row := m.Vec()
		defer m.FreeVec(digit, row)
		m.VOp(Sub, g.size, digit, digit, lo)
		m.VOp(Shr, g.size, digit, digit, drop)
		m.VOp(And, g.size, digit, digit, mask)
		m.VOp(Shl, g.size, digit, digit, rowBits)
		m.VOp(And, g.size, row, word, rowMask)
		m.VOp(Xor, g.size, word, word, row)
		m.VOp(Shl, g.size, word, word, width)
		m.VOp(Or, g.size, word, word, row)
		m.VOp(Or, g.size, word, word, digit)
		return word
	}
	last := appended(n, -m.Bytes())
	g.each("word", i, n, g.lanes(), func() { m.VStore(g.key(words, i), appended(i, 0)) })
	m.VStore(g.key(words, n).Plus(-m.Bytes()), last)
	g.Return()
}
