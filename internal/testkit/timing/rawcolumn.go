package timing

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/testkit/pattern"
)

// DecodeColumn decodes a raw little-endian array, which must not be empty.
func DecodeColumn[E pattern.Number](data []byte) ([]E, error) {
	switch size := raw.Size[E](); {
	case len(data) == 0:
		return nil, errors.New("the file is empty")
	case len(data)%size != 0:
		return nil, fmt.Errorf("%d bytes is not a multiple of the element size, %d", len(data), size)
	}
	x := make([]E, len(data)/raw.Size[E]())
	_, err := binary.Decode(data, binary.LittleEndian, x)
	return x, err
}
