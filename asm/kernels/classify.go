package kernels

import . "github.com/bsort/bsort/asm/machine"

// Classify emits the kernel that takes words through a search tree. Several words go in step, so that their loads overlap.
func (g *Gen) Classify() {
	g.begin("Classify", "classify", "(numbers []uint8, words []int64, tree *[128]int64, leaves int)")
	numbers := g.Arg("numbers")
	word := g.Arg("words")
	end := g.Len("words")
	tree := g.Arg("tree")
	leaves := g.Arg("leaves")
	var nodes, words [unroll]Reg
	for i := range unroll {
		nodes[i], words[i] = g.Reg(), g.Reg()
	}
	g.Lea(end, Elem(word, end, 8))
	g.Jump(Always, "test")
	g.Loop("words")
	for i := range unroll {
		g.Mov(nodes[i], Imm(1))
		g.Load(8, words[i], At(word, 8*i))
		g.Op(Or, words[i], words[i], Imm(0xff))
	}
	g.Label("level")
	for i, node := range nodes {
		g.m.(WordCompareMachine).AppendAbove(node, words[i], Elem(tree, node, 8))
	}
	g.jumpIf(nodes[0], LT, leaves, "level")
	for i, node := range nodes {
		g.Op(Sub, node, node, leaves)
		g.Store(1, At(numbers, i), node)
	}
	g.Op(Add, numbers, numbers, Imm(unroll))
	g.Op(Add, word, word, Imm(8*unroll))
	g.Label("test")
	g.jumpIf(word, LT, end, "words")
	g.Return()
}
