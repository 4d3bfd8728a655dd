package tuning

// Short slices.
const (
	// Cutoff is the longest slice that is inserted whatever its order. A vector
	// network is faster on random keys from about 10, but up to here slices.Sort
	// inserts too, and any test that came first would lose to it on nearly sorted ones.
	Cutoff = 12
	// Tiny is the longest slice that is cheaper to scan whole than to probe. Its
	// descents must fit the bits of a word.
	Tiny = 64
	// FewDescents is as many as insertion fixes in a Tiny slice faster than a
	// network sorts it. One swapped pair makes two.
	FewDescents = 2
	// Head pairs of neighbours, a multiple of four, come first. Under 1% of random
	// input has FewDescents there, or one more than so few rises.
	Head = 12
	// Insertion is the longest range that branchless insertion sorts on tiers
	// without networks. At 40 keys the digit leaf is a quarter faster.
	Insertion = 32
	// FewShort is the most 8-bit or 16-bit keys that go through a 32-bit network. One
	// of 16 bits may need as many to fill a vector.
	FewShort = 16
	// Up to FewReversed floats are quicker to reverse one by one than in vectors.
	FewReversed = 32
	// FewBytes is the most 8-bit keys that are widened for a network, not counted.
	FewBytes = 256
)

// Nearly sorted slices.
const (
	// MinGather is the length from which setting strays aside and merging them
	// back beats inserting them.
	MinGather = 512
	// Up to ShortInsert integers, one plain pass beats a search and a copy for each stray by up to half.
	ShortInsert = 128
	// InsertMoves for each element cost about as much as a sort, so insertion gives
	// up there.
	InsertMoves = 3
	// StrayShare allows one stray in so many elements. Each costs about as much
	// as sorting that many.
	StrayShare = 16
	// StraySlack more are let pass, since strays come in clumps.
	StraySlack = 8
	// MaxMisses descents without a run of MinRun between them end the search for
	// strays: what follows is a tail, or no order at all.
	MaxMisses, MinRun = 4, 8
	// MaxMerges limits the passes that merge strays, an arena's worth in each.
	MaxMerges = 4
	// From MinMoved elements, those that make way for a stray are found first and moved in one copy.
	MinMoved = 16
	// That search strides by SearchBytes, which the processor still fetches ahead; leaps take up to
	// twice as long beyond the cache. Far out, a stride is one in SearchShare of the way so far.
	SearchBytes, SearchShare = 128, 16
)
