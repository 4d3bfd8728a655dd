// Package machine describes the instruction sets that kernels are written
// over. A kernel is written once against Machine; the amd64 and arm64 packages
// turn it into Go assembly.
//
// Sizes are in bytes throughout. A destination comes first, and may be the
// same register as a source unless a method says otherwise.
package machine

// Reg is a general register and Vec a vector register. Both count from 1, so
// that the zero value means none.
type (
	Reg int
	Vec int
)

// Imm is a constant operand.
type Imm int64

// An Operand is a Reg or an Imm.
type Operand interface{ operand() }

func (Reg) operand() {}
func (Imm) operand() {}

// Mem is the address Base + Index*Scale + Off.
type Mem struct {
	Base, Index Reg
	Scale, Off  int
}

// At returns the address off bytes past r.
func At(r Reg, off int) Mem { return Mem{Base: r, Off: off} }

// Elem returns the address of element i in an array of the given element size.
func Elem(base, i Reg, size int) Mem { return Mem{Base: base, Index: i, Scale: size} }

// Plus returns the address off bytes past m.
func (m Mem) Plus(off int) Mem { m.Off += off; return m }

// Op is a two-operand operation.
type Op int

const (
	Add Op = iota
	Sub
	And
	Or
	Xor
	Shl
	Shr // logical
	Mul // for general registers only
	Min // signed; this and the rest are for vectors only
	Max
	MinUnsigned
	AddSaturated // unsigned, for a LaneFlagMachine's bytes only
	MinFloat
	MaxFloat
)

// Cond is the outcome of a signed comparison.
type Cond int

const (
	Always Cond = iota
	EQ
	NE
	LT
	LE
	GT
	GE
)

// An Exchange is a shuffle of two vectors, described by what it does to the
// bits of a lane's byte offset. The bit that tells the two vectors apart moves
// to offset bit Cycle[0], that one moves to Cycle[1], and so on; the last one
// tells the results apart. Cycle holds the bits' values, from 2 to 32.
type Exchange struct {
	Cycle []int
	Cost  int // relative to 2 for the cheapest shuffle
}

// RampBytes is the offset of the origin in a Machine's Ramp.
const RampBytes = 512

// Largest returns the largest signed integer of a size.
func Largest(size int) int { return 1<<(8*size-1) - 1 }

// Scalar is the part of a machine that needs no vector unit.
type Scalar interface {
	// Name is the tier's name as it appears in symbols.
	Name() string
	// Begin starts a function with a Go signature. Every register is free.
	Begin(name, signature string)
	// Arg loads an argument into a new register, extending it by its type. A
	// slice gives its address.
	Arg(name string) Reg
	// Len loads a slice argument's length into a new register.
	Len(name string) Reg
	// Return stores the results and returns.
	Return(results ...Reg)
	// Table loads the address of constant data into a new register.
	Table(data []byte) Reg

	Reg() Reg
	Free(...Reg)

	Mov(d Reg, a Operand)
	Op(op Op, d, a Reg, b Operand)
	// Lea computes an address and, unlike Op, keeps the last comparison.
	Lea(d Reg, m Mem)
	TrailingZeros(d, a Reg)
	Load(size int, d Reg, m Mem)
	LoadSigned(size int, d Reg, m Mem)
	Store(size int, m Mem, a Reg)
	Increment(size int, m Mem)
	AddMem(size int, m Mem, a Reg)
	Prefetch(m Mem)

	Cmp(a Reg, b Operand)
	// Test compares the bits that a and b share with zero, for EQ and NE.
	Test(a Reg, b Operand)
	// CmpMem compares a, sign-extended, with an integer in memory.
	CmpMem(size int, a Reg, m Mem)
	MovIf(c Cond, d, a Reg)
	// Counter returns a function that adds 1 to d if a condition holds, by a
	// conditional move that does not wait for d.
	Counter(d Reg) func(c Cond)
	Jump(c Cond, label string)
	Label(label string)
	// Loop is Label for the head of a hot loop.
	Loop(label string)
}

// Machine is an instruction set with vectors. A size is that of one lane.
type Machine interface {
	Scalar

	// Bytes is the length of a vector.
	Bytes() int
	Vec() Vec
	FreeVec(...Vec)
	// Spare is the number of free vector registers.
	Spare() int
	// Local reserves room for one vector in the frame.
	Local() Mem

	VLoad(d Vec, m Mem)
	// VLoadAll loads an even number of vectors that lie end to end.
	VLoadAll(ds []Vec, m Mem)
	VStore(m Mem, a Vec)
	VMov(d, a Vec)
	// Splat returns a new vector with a in every lane.
	Splat(size int, a Reg) Vec
	// FirstLane copies the low eight bytes of a to d.
	FirstLane(d Reg, a Vec)

	// VOp applies op to each pair of lanes. For Shl and Shr, b comes from
	// ShiftCount and lanes have 4 or 8 bytes.
	VOp(op Op, size int, d, a, b Vec)
	ShiftCount(op Op, size int, bits Reg) Vec
	// VShl shifts lanes of 2 bytes or more left by a constant.
	VShl(size int, d, a Vec, bits int)
	// Sign fills each lane of 4 or 8 bytes with its sign bit.
	Sign(size int, d, a Vec)
	// SumBytes makes the 8-byte lanes of a add up to what its unsigned bytes did.
	SumBytes(a Vec)
	// ToFloat and ToInt convert 4-byte lanes; ToInt truncates.
	ToFloat(d, a Vec)
	ToInt(d, a Vec)
	// HasMinMax reports whether integer Min and Max are single instructions.
	HasMinMax(size int) bool
	// Order consumes a and b and returns their lane-wise minimum and maximum.
	Order(size int, a, b Vec) (lo, hi Vec)
	// Equal sets each lane of d to -1 where a equals memory, and to 0 elsewhere. d is not a.
	Equal(size int, d, a Vec, m Mem)
	// Greater sets a group of bits in d for each lane where a > b, and returns
	// the number of bits in a group. It destroys a.
	Greater(size int, d Reg, a, b Vec) (bitsPerLane int)
	// StoreGreater stores one bit for each 2-byte lane, set where a > b.
	StoreGreater(m Mem, a, b Vec)

	// XorLanes moves the byte at offset i to offset i^mask.
	XorLanes(d, a Vec, mask int)
	// ShuffleBytes looks up each byte of index in the same 16-byte group of
	// a. An index of 0x80 gives zero.
	ShuffleBytes(d, a, index Vec)
	// Exchanges lists the shuffles that Exchange performs, for any lane size.
	Exchanges() []Exchange
	// Exchange consumes a and b and returns them shuffled.
	Exchange(cycle []int, a, b Vec) (Vec, Vec)
	// Join packs the low halves of the 8-byte lanes of a, then of b, into d.
	Join(d, a, b Vec)
	// StoreHalves stores 4-byte lanes, each below 1<<16, in 2 bytes each. It
	// destroys a.
	StoreHalves(m Mem, a Vec)
	// LoadWidened fills lanes of the given size from unsigned ones of a smaller size.
	LoadWidened(size, from int, d Vec, m Mem)

	// Ramp returns the table that PadLanes and RaiseLanes read. Each takes the
	// address k bytes before its origin, where k is a multiple of the size.
	Ramp(size int) []byte
	// PadLanes replaces the first k bytes of d with the largest key.
	PadLanes(d Vec, ramp Mem, size int)
	// RaiseLanes moves d up by k bytes, leaving the first k undefined.
	RaiseLanes(d Vec, ramp Mem, size int)

	// Streams is the number of independent sequences that the next five methods
	// see in a vector. It is 2 where moving lanes between halves is slow.
	Streams() int
	LoadStreams(d Vec, m []Mem)
	StoreStreams(m []Mem, a Vec)
	// Unzip consumes a sequence that runs through a and then b, and returns its
	// even and odd lanes. Zip undoes it.
	Unzip(size int, a, b Vec) (even, odd Vec)
	Zip(size int, even, odd Vec) (a, b Vec)
	// Slide moves a up one lane, filling the first from the last of prev.
	Slide(size int, d, a, prev Vec)

	// Partitioner sets up partitioning. A lane is high if it is above t, once
	// mapped by key unless that is nil.
	Partitioner(size int, t Vec, key Map) Partitioner
}

// MaskKeys is the number of keys whose comparisons fill a word with bits.
const MaskKeys = 64

// A BitmaskMachine is a Machine that gathers comparisons into bits much faster than it
// partitions.
type BitmaskMachine interface {
	// Differing returns a function that sets a bit of d for each of MaskKeys keys that
	// differs from value. The lowest bit is for the last key.
	Differing(size int, value Vec) func(d Reg, keys Mem)
}

// A LaneFlagMachine is a Machine that compares into lanes of all ones, and packs the other lanes.
type LaneFlagMachine interface {
	Machine
	// Match is Equal for two registers.
	Match(size int, d, a, b Vec)
	// MatchLess is Match for floats of which a is the lesser. No NaN is, and neither zero.
	MatchLess(size int, d, a, b Vec)
	// Matches gathers the lanes of flags, which it destroys, into a mask for a Dropper.
	Matches(size int, mask Reg, flags Vec)
	// AllMatch is that mask if every lane matched.
	AllMatch(size int) int
	// Dropper returns a function that stores those of a vector's keys that did not match at the
	// address in to, which it advances. It destroys mask, and overwrites a whole vector.
	Dropper(size int) func(to Reg, keys Mem, mask Reg)
	// Saturate consumes a and b, and returns their lanes at half the size, in another order.
	// Taken as unsigned, a lane of 127 or more becomes some value of 127 or more.
	// Taken as signed, a lane from -126 to 126 is unchanged, and no other lane ends in that range.
	Saturate(a, b Vec) Vec
	// Unshuffle restores the order of keys of a size that a balanced tree of Saturate calls has turned into bytes.
	Unshuffle(size int, a Vec)
	// Signs gathers the top bits of a's bytes.
	Signs(d Reg, a Vec)
}

// A PartLoadMachine is a Machine without masks that builds vectors from shorter loads. The length of a part is a
// power of two from 2 bytes to a whole vector.
type PartLoadMachine interface {
	LaneFlagMachine
	// LoadPart reads a part into d, at an offset that is a multiple of its length. At offset 0, the rest of
	// d is undefined, and at any other it is kept.
	LoadPart(d Vec, m Mem, offset, bytes int)
	// StorePart writes the first part of a.
	StorePart(m Mem, a Vec, bytes int)
	// Select sets the lanes of d to those of a where flags is all ones.
	Select(d, a, flags Vec)
	// MatchGreater is Match for integers of which a is the greater.
	MatchGreater(size int, d, a, b Vec)
	// SwapBytes reverses the eight bytes of r.
	SwapBytes(r Reg)
}

// A WordCompareMachine is a PartLoadMachine that is quick to turn comparisons of 8-byte words into bits.
type WordCompareMachine interface {
	PartLoadMachine
	// LaneSigns gathers the top bits of a's 8-byte lanes.
	LaneSigns(d Reg, a Vec)
	// AppendAbove doubles d, and adds 1 if a is above the word in memory, both taken as unsigned.
	AppendAbove(d, a Reg, m Mem)
	// SlideWhole is Slide across all Streams. d is neither a nor prev.
	SlideWhole(size int, d, a, prev Vec)
}

// A PermuteMachine is a Machine that moves any lane to any other in one instruction, and
// whose Greater gives one bit for a lane.
type PermuteMachine interface {
	Machine
	// Permute sets each lane of d to the lane of a that index names.
	Permute(size int, d, a, index Vec)
	// Zipper returns Zip, made faster by registers of its own.
	Zipper(size int) func(even, odd Vec) (a, b Vec)
}

// A MaskRegisterMachine is a Machine that has mask registers, and holds tables of bytes in registers.
// Each of its vectors has MaskKeys bytes.
type MaskRegisterMachine interface {
	Machine
	// Multiply sets each lane of d to the low half of a's product with memory.
	Multiply(size int, d, a Vec, m Mem)
	// Rotate turns each lane of a to the right, by as many bits as that lane of by says.
	Rotate(size int, a, by Vec)
	// EvenBytes consumes a and b, and returns the first result of their Unzip as bytes.
	EvenBytes(a, b Vec) Vec
	// Halve shifts each byte of a right by one, leaving its top bit undefined.
	Halve(d, a Vec)
	// Lookup sets each byte of d to the byte of table that the low 7 bits of index name.
	Lookup(d, index Vec, table [2]Vec)
	// AddDifference sets the bits of d in which a and b differ.
	AddDifference(d, a, b Vec)
	// Mark sets a byte of codes to its top bit alone wherever that of flags is not zero.
	Mark(codes, flags Vec)
	// Marks gathers the top bits of a vector of codes.
	Marks(d Reg, codes Mem)
	// Keep reads a key for each bit of mask, which it destroys. It stores those whose bit is set
	// at the address in to, which it advances, and may overwrite as many keys as it reads.
	Keep(size int, to Reg, keys Mem, mask Reg)
	// Pack stores the lanes of a whose flags are not zero at the address in to, which it
	// advances. It destroys a, and overwrites a whole vector there, or as many lanes as
	// room says unless that is zero.
	Pack(size int, to Reg, a, flags Vec, room Reg)
	// LoadMasked reads, and StoreMasked writes, only the lanes whose bits are set in mask.
	// LoadMasked clears the others.
	LoadMasked(size int, d Vec, m Mem, mask Reg)
	StoreMasked(size int, m Mem, a Vec, mask Reg)
	// StoreHalf writes the first half of a, or the second if half is 1.
	StoreHalf(m Mem, a Vec, half int)
	// Blend takes those lanes of d from a, and the others from b.
	Blend(size int, d, a, b Vec, mask Reg)
	// LoadBigEndian reads only n bytes, up to 8, into the top of d, and clears the rest.
	LoadBigEndian(d Reg, m Mem, n Reg)
	// CompareBytes reads only the first n bytes at a and at b, or a vector's if those are fewer. It sets n
	// to the length of their common prefix.
	CompareBytes(n Reg, a, b Mem)
	// LoadFirst reads only n lanes, and clears the others.
	LoadFirst(size int, d Vec, m Mem, n Reg)
	// StoreFirst writes only n lanes.
	StoreFirst(size int, m Mem, a Vec, n Reg)
	// Compressor returns a function that stores the lanes of a that differ from value up to the
	// address in to, which it moves down past them. It destroys a, and may fill the rest of
	// a vector's room with value. If valid is not zero, only the first valid lanes count, fewer than
	// all, and it fills nothing.
	Compressor(size int, value Vec) func(a Vec, to, valid Reg)
	// Replace turns old into new in the given number of vectors, and adds the number that it changed to
	// count. If a key is neither, it jumps to the label instead.
	Replace(size int, at Mem, vectors int, old, new Vec, count Reg, label string)
	// ReplaceLanes is Replace for the lanes of one vector whose bits are set in mask.
	ReplaceLanes(size int, at Mem, mask Reg, old, new Vec, count Reg, label string)
	// LowBits sets the lowest n bits of d, and clears the others.
	LowBits(d, n Reg)
	// Raise moves the first n lanes of a, fewer than all, to the last n of d.
	Raise(size int, d, a Vec, n Reg)
	// StoreLast stores the last n lanes of a up to an address.
	StoreLast(size int, end Reg, a Vec, n Reg)
	// Ones counts the bits of r that are set.
	Ones(r Reg)
	// BitCounter returns a function that counts bits within groups of 8 bytes: the i'th
	// byte becomes the number of them that had bit i.
	BitCounter() Map
	// AddColumns adds to the i'th of n 4-byte counts, of 8 at most, the i'th byte of every
	// group in sums, which it consumes.
	AddColumns(counts Mem, n Reg, sums []Vec)
}

// A Map sets d to a function of a.
type Map func(d, a Vec)

// Apply returns d, set to the function of a; or a itself, if there is no function.
func (f Map) Apply(d, a Vec) Vec {
	if f == nil {
		return a
	}
	f(d, a)
	return d
}

// A Partitioner takes one, four or eight vectors in adjacent registers, and destroys them.
// It stores the low lanes of each vector from the address in left, unless that is zero.
// It stores the high lanes up to the address in right, and moves both addresses past what it stored.
// It stores whole vectors, so each side needs that much room.
//
// If valid is not zero there is one vector, of which only the first valid bytes count.
type Partitioner func(vs []Vec, left, right, valid Reg)
