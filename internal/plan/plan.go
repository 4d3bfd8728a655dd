// Package plan chooses how to sort a range of keys. It calls no kernel and reads no key but those
// of a sample, so its choices for every tier can be tested on any machine. No choice affects the
// result of a sort.
package plan

// A Route is one of the algorithms that the engine is made of. Each has a package of its own.
type Route uint8

const (
	// Ask is no algorithm: Choose needs to know more, and must be asked again.
	Ask Route = iota
	BaseCase
	Presorted
	CountingSort
	HeavyHitters
	HashCount
	Narrow
	RadixPass
	Partition
)

// A Method is a way to take a Route.
type Method uint8

const (
	SmallSample Method = iota // take a small sample
	LargeSample               // take a large one
	ExactBounds               // scan the range for its least and greatest key

	Blocks      // sort by insertion or by networks
	Quickselect // partition down to networks, but only where indices are wanted

	Scan    // finish only if the range is in order
	Rising  // also merge a few outliers back in
	Falling // reverse the range first

	Histogram // count every value between the bounds

	One        // count the key Plan.Key
	Two        // count the two keys of the sample
	List       // count the sample's few keys, by comparing with each
	DenseRange // count the Plan.Values integers from Plan.Key
	Dictionary // count the sample's many keys, by looking them up

	HashTable // count every key in a hash table

	NarrowKeys // sort the keys as integers of Plan.Values bits
	Prefix     // sort a 32-bit prefix of each key, with its index

	Digit // scatter the keys by one digit

	Split  // partition at the pivot Plan.Key
	Select // do the same, to drop one side
	TopK   // filter for the first few keys
)

// Route returns the route that m belongs to.
func (m Method) Route() Route {
	return [...]Route{
		Blocks: BaseCase, Quickselect: BaseCase,
		Scan: Presorted, Rising: Presorted, Falling: Presorted,
		Histogram: CountingSort,
		One:       HeavyHitters, Two: HeavyHitters, List: HeavyHitters,
		DenseRange: HeavyHitters, Dictionary: HeavyHitters,
		HashTable:  HashCount,
		NarrowKeys: Narrow, Prefix: Narrow,
		Digit: RadixPass,
		Split: Partition, Select: Partition, TopK: Partition,
	}[m]
}

// Methods is a set of Method values.
type Methods uint32

// Has reports whether m is in the set.
func (set Methods) Has(m Method) bool { return set>>m&1 != 0 }

// With returns the set with m added.
func (set Methods) With(m Method) Methods { return set | 1<<m }

// A Plan is a Method with its parameters.
type Plan struct {
	Method Method
	Values int32
	Key    int64
}
