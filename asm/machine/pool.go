package machine

import "slices"

// A Pool hands out the registers numbered from 1 to its size.
type Pool[R Reg | Vec] struct{ free []R }

// Reset frees registers 1 to n.
func (p *Pool[R]) Reset(n int) {
	p.free = nil
	for r := 1; r <= n; r++ {
		p.free = append(p.free, R(r))
	}
}

// Get takes the lowest free register.
func (p *Pool[R]) Get() R {
	if len(p.free) == 0 {
		panic("out of registers")
	}
	r := p.free[0]
	p.free = p.free[1:]
	return r
}

// Put gives registers back.
func (p *Pool[R]) Put(rs ...R) {
	for _, r := range rs {
		i, found := slices.BinarySearch(p.free, r)
		if found {
			panic("register freed twice")
		}
		p.free = slices.Insert(p.free, i, r)
	}
}

// Registers implements the allocation methods of a Machine.
type Registers struct {
	Regs Pool[Reg]
	Vecs Pool[Vec]
}

func (r *Registers) Reg() Reg          { return r.Regs.Get() }
func (r *Registers) Free(rs ...Reg)    { r.Regs.Put(rs...) }
func (r *Registers) Vec() Vec          { return r.Vecs.Get() }
func (r *Registers) FreeVec(vs ...Vec) { r.Vecs.Put(vs...) }
func (r *Registers) Spare() int        { return len(r.Vecs.free) }
