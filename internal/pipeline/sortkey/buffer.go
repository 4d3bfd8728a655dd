package sortkey

import (
	"sync"

	"github.com/bsort/bsort/internal/platform/race"
	"github.com/bsort/bsort/internal/platform/raw"
)

// MaxPooledBytes is the size of the largest buffer that is kept for a later sort.
// A larger one would swell the heap of a program that sorts once.
const MaxPooledBytes = 32 << 20

// minKeyBuffer is the first size of a keyBuffer.
const minKeyBuffer = 512

// A keyBuffer holds appended keys, end to end.
//
// A key function gets only the empty end of it.
// So whatever the function does, it cannot reach an earlier key through its argument.
type keyBuffer struct{ bytes []byte }

// spare returns the empty slice that the next key is to be appended to.
func (b *keyBuffer) spare() []byte { return b.bytes[len(b.bytes):] }

// keep adds the result of a key function to the buffer, and returns it as a string.
// The string is valid until the buffer is cut back to before it.
func (b *keyBuffer) keep(key []byte) string {
	start := len(b.bytes)
	end := start + len(key)
	if end > cap(b.bytes) {
		// The earlier keys stay in the old array, which their strings keep alive.
		// The new one leaves their room unused, so that the next sort finds enough for all.
		b.bytes = make([]byte, start, max(2*end, minKeyBuffer))
	}
	b.bytes = b.bytes[:end]
	if len(key) > 0 && &key[0] != &b.bytes[start] {
		copy(b.bytes[start:], key)
	}
	return raw.String(b.bytes[start:])
}

// cutTo drops the keys that were added since the buffer had a length.
func (b *keyBuffer) cutTo(length int) { b.bytes = b.bytes[:length] }

// reset drops all keys, and the memory too if it is too large to pool.
func (b *keyBuffer) reset() {
	b.cutTo(0)
	if cap(b.bytes) > MaxPooledBytes {
		b.bytes = nil
	}
}

// keyBuffers holds the buffers for comparisons outside a sort.
var keyBuffers sync.Pool

func borrowKeyBuffer() *keyBuffer {
	if race.Enabled { // To the race detector, a pool would order unrelated goroutines, and so hide their races.
		return new(keyBuffer)
	}
	if b, ok := keyBuffers.Get().(*keyBuffer); ok {
		return b
	}
	return new(keyBuffer)
}

// release gives back the result of borrowKeyBuffer.
func (b *keyBuffer) release() {
	if !race.Enabled {
		b.reset()
		keyBuffers.Put(b)
	}
}
