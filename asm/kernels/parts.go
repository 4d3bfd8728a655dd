package kernels

import (
	"math/bits"

	. "github.com/bsort/bsort/asm/machine"
)

// maxPartRows is the most vectors that a sort in parts takes. More would not fit the registers.
const maxPartRows = 8

// A partSorter emits the sort of a tiny slice for machines without masks. Within a body, it takes no branch on the length.
// It loads the last element by itself. It loads the others in parts of 1, 2, 4 or more, with one part for each bit of their number.
// Where that bit is clear, the part is absent: it is read from a table, and written to the frame.
type partSorter struct {
	codec
	m         PartLoadMachine
	keys      int // that the rows hold
	x, others Reg // the slice, and its length less one
	frame     Mem // room for the sorted keys, and for a part after them
}

// tinyInParts emits the tiny sort with a partSorter for each body.
func (g *Gen) tinyInParts(m PartLoadMachine) {
	var frame Mem
	g.tiny(min(maxPartRows*g.lanes(), MaskKeys), func(c codec, rows int, x, n Reg) {
		s := partSorter{codec: c, m: m, keys: rows * g.lanes(), x: x, others: g.minus(n, 1), frame: At(g.Reg(), 0)}
		defer g.Free(s.others, s.frame.Base)
		if frame.Base == 0 {
			frame = m.Local() // the first of the slots, which lie end to end and have one to spare for alignment
			for range maxPartRows + maxPartRows/2 {
				m.Local()
			}
		}
		g.Lea(s.frame.Base, frame.Plus(m.Bytes()-1))
		g.Op(And, s.frame.Base, s.frame.Base, Imm(-m.Bytes()))
		vs, descents := s.load()
		if rows > 2 {
			g.jumpIf(descents, EQ, Imm(0), "sorted")
		}
		s.pad(vs)
		s.store(g.sortRows(vs), descents)
		g.Return()
	})
}

// shortest reports whether this is the body for the fewest keys. In any other, the longest part is never
// absent, and elements in order are not sorted at all.
func (s *partSorter) shortest() bool { return s.keys == 2*s.lanes() }

// eachVector calls f for each vector of each part, or once for a part that is shorter than a vector.
// inSlice is its address in the slice, or that of absent if the part's bit is clear in present.
// inSorted is its address among the sorted keys, and inRows its offset among the rows.
func (s *partSorter) eachVector(present Reg, absent Mem, f func(inSlice, inSorted Mem, inRows, bytes int)) {
	start, at, instead := s.Reg(), s.Reg(), s.Reg()
	defer s.Free(start, at, instead)
	s.Lea(instead, absent)
	for keys := s.keys / 2; keys > 0; keys /= 2 {
		inSlice, inSorted := At(s.x, 0), s.frame
		if keys < s.keys/2 || s.shortest() {
			s.Op(And, start, s.others, Imm(-2*keys))
			s.Test(present, Imm(keys))
			s.Lea(at, s.key(s.x, start))
			s.MovIf(EQ, at, instead)
			inSlice, inSorted = At(at, 0), s.key(s.frame.Base, start)
		}
		for off := 0; off < keys*s.size; off += s.m.Bytes() {
			f(inSlice.Plus(off), inSorted.Plus(off), (s.keys-2*keys)*s.size+off, min(keys*s.size, s.m.Bytes()))
		}
	}
}

// load returns the rows of keys, and a register that is zero if no key is greater than the next.
func (s *partSorter) load() (vs []Vec, descents Reg) {
	m, bytes := s.m, s.m.Bytes()
	vs, descents = s.vectors(s.keys/s.lanes()), s.Table(make([]byte, (maxPartRows/2+1)*bytes))
	next, flags := m.Vec(), s.zeros(1)[0]
	defer m.FreeVec(next, flags)
	loadPair := func(at, after Mem, inRows, n int) {
		v := vs[inRows/bytes]
		m.LoadPart(v, at, inRows%bytes, n)
		m.LoadPart(next, after, inRows%bytes, n)
		if (inRows+n)%bytes == 0 {
			s.encode(v)
			s.encode(next)
			m.MatchGreater(s.size, next, v, next)
			m.VOp(Or, s.size, flags, flags, next)
		}
	}
	s.eachVector(s.others, At(descents, 0), func(at, _ Mem, inRows, n int) { loadPair(at, at.Plus(s.size), inRows, n) })
	last := s.key(s.x, s.others)
	loadPair(last, last, (s.keys-1)*s.size, s.size)
	m.Matches(s.size, descents, flags)
	return vs, descents
}

// pad puts the largest key in the lanes of the parts that are absent.
func (s *partSorter) pad(vs []Vec) {
	m, r := s.m, s.Reg()
	s.Op(Xor, r, s.others, Imm(s.keys-1))
	absent := m.Splat(s.size, r)
	largest := s.filled(s.size, Largest(s.size))
	flags := m.Vec()
	defer s.Free(r)
	defer m.FreeVec(absent, largest, flags)
	for i, v := range vs {
		if i < len(vs)/2 && !s.shortest() {
			continue
		}
		bit := Const(m, s.size, func(j int) int {
			if after := s.keys - 1 - i*s.lanes() - j; after > 0 {
				return 1 << (bits.Len(uint(after)) - 1)
			}
			return s.keys // the last element is never absent
		})
		m.VOp(And, s.size, flags, absent, bit)
		m.Match(s.size, flags, flags, bit)
		m.Select(v, largest, flags)
		m.FreeVec(bit)
	}
}

// store consumes the sorted rows and descents. If that is zero, every part counts as absent, since a
// branch would often be mispredicted for two or three elements.
func (s *partSorter) store(vs []Vec, descents Reg) {
	m := s.m
	last := s.Reg()
	unused := s.frame.Plus(s.keys * s.size)
	defer s.Free(last, descents)
	defer m.FreeVec(vs...)
	for i, v := range vs {
		s.decode(v)
		m.VStore(s.frame.Plus(i*m.Bytes()), v)
	}
	written := s.others
	s.Lea(last, s.key(s.x, s.others))
	if s.shortest() {
		nowhere := s.Reg()
		s.Lea(nowhere, unused)
		s.Cmp(descents, Imm(0))
		s.MovIf(NE, descents, s.others)
		s.MovIf(EQ, last, nowhere)
		s.Free(nowhere)
		written = descents
	}
	copyPart := func(to, from Mem, _, bytes int) {
		m.LoadPart(vs[0], from, 0, bytes)
		m.StorePart(to, vs[0], bytes)
	}
	s.eachVector(written, unused, copyPart)
	copyPart(At(last, 0), s.key(s.frame.Base, s.others), 0, s.size)
}
