package machine

// Lanes returns n little-endian integers of the given size, the i'th being f(i).
func Lanes(size, n int, f func(i int) int) []byte {
	var data []byte
	for i := range n {
		for b := range size {
			data = append(data, byte(f(i)>>(8*b)))
		}
	}
	return data
}

// PartitionOrders lists, for every mask of the given number of lanes, the lanes whose bit
// is clear and then those whose bit is set.
func PartitionOrders(lanes int) []int {
	var order []int
	for mask := range 1 << lanes {
		for bit := range 2 {
			for lane := range lanes {
				if mask>>lane&1 == bit {
					order = append(order, lane)
				}
			}
		}
	}
	return order
}

// Const returns a new vector whose i'th lane is f(i).
func Const(m Machine, size int, f func(i int) int) Vec {
	p := m.Table(Lanes(size, m.Bytes()/size, f))
	defer m.Free(p)
	v := m.Vec()
	m.VLoad(v, At(p, 0))
	return v
}

// PartitionShuffles is PartitionOrders for eight lanes of a size, as the indices of
// their bytes.
func PartitionShuffles(size int) []byte {
	order := PartitionOrders(8)
	return Lanes(1, size*len(order), func(i int) int { return size*order[i/size] + i%size })
}

// ByteRamp counts bytes from its origin: read from before the origin, it is
// negative in the bytes to pad, and elsewhere names the byte to move there.
func ByteRamp(vectorBytes int) []byte {
	return Lanes(1, RampBytes+vectorBytes, func(i int) int { return max(i-RampBytes, -128) })
}
