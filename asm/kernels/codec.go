package kernels

import . "github.com/bsort/bsort/asm/machine"

const codecParams = "neg, flip, add K"

// A codec emits the arithmetic of keys.Codec. That of integers is a single XOR.
type codec struct {
	*Gen
	neg, flip, add Vec
	float          bool
}

// newCodec loads a codec from the arguments.
func (g *Gen) newCodec(float bool) codec {
	c := codec{Gen: g, flip: g.splat(g.size, "flip"), float: float}
	if float {
		c.neg, c.add = g.splat(g.size, "neg"), g.splat(g.size, "add")
	}
	return c
}

// withCodecs emits body twice, for integers and for floats, and chooses at run
// time. The body must return.
func (g *Gen) withCodecs(body func(c codec, label string)) {
	c := g.newCodec(false)
	if g.size < 4 {
		body(c, "integer")
		return
	}
	neg := g.Arg("neg")
	g.jumpIf(neg, NE, Imm(0), "floats")
	body(c, "integer")
	g.Label("floats")
	c.neg = g.m.Splat(g.size, neg)
	c.add = g.splat(g.size, "add")
	c.float = true
	body(c, "float")
}

// flipNegatives emits d = a ^ sign(a) & neg.
func (c codec) flipNegatives(d, a Vec) {
	t := d
	if d == a {
		t = c.m.Vec()
		defer c.m.FreeVec(t)
	}
	c.m.Sign(c.size, t, a)
	c.m.VOp(And, c.size, t, t, c.neg)
	c.m.VOp(Xor, c.size, d, a, t)
}

func (c codec) encode(v Vec) { c.encodeTo(v, v) }

func (c codec) encodeTo(d, a Vec) {
	if !c.float {
		c.m.VOp(Xor, c.size, d, a, c.flip)
		return
	}
	c.flipNegatives(d, a)
	c.m.VOp(Xor, c.size, d, d, c.flip)
	c.m.VOp(Add, c.size, d, d, c.add)
}

func (c codec) decode(v Vec) {
	if c.float {
		c.m.VOp(Sub, c.size, v, v, c.add)
	}
	c.m.VOp(Xor, c.size, v, v, c.flip)
	if c.float {
		c.flipNegatives(v, v)
	}
}
