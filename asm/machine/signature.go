package machine

import (
	"go/types"

	"github.com/mmcloughlin/avo/gotypes"
)

// A Slot is the location of an argument or a result in the caller's frame.
type Slot struct {
	Name         string // as go vet knows it
	Offset, Size int
	Signed       bool
}

// A Frame lays out a signature. The layout is the same on amd64 and arm64.
type Frame struct{ *gotypes.Signature }

// NewFrame parses a signature that uses predeclared types only.
func NewFrame(signature string) Frame {
	s, err := gotypes.ParseSignature(signature)
	if err != nil {
		panic(err)
	}
	return Frame{Signature: s}
}

// Arg locates an argument, or the address of a slice.
func (f Frame) Arg(name string) Slot {
	c := f.Params().Lookup(name)
	if _, err := c.Resolve(); err != nil {
		c = c.Base()
	}
	return slot(c)
}

// Len locates the length of a slice.
func (f Frame) Len(name string) Slot { return slot(f.Params().Lookup(name).Len()) }

// Result locates the i'th result.
func (f Frame) Result(i int) Slot { return slot(f.Results().At(i)) }

func slot(c gotypes.Component) Slot {
	b, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return Slot{
		Name:   b.Addr.Symbol.Name,
		Offset: b.Addr.Disp,
		Size:   int(gotypes.Sizes.Sizeof(b.Type)),
		Signed: b.Type.Info()&types.IsUnsigned == 0,
	}
}
