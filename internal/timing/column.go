package timing

import (
	"encoding/binary"
	"fmt"
	"os"

	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
)

// ReadColumn reads a file that is a raw little-endian array, and not empty.
func ReadColumn[E pattern.Number](path string) ([]E, error) {
	data, err := os.ReadFile(path)
	switch size := raw.Size[E](); {
	case err != nil:
		return nil, err
	case len(data) == 0:
		return nil, fmt.Errorf("%s: the file is empty", path)
	case len(data)%size != 0:
		return nil, fmt.Errorf("%s: %d bytes is not a multiple of the element size, %d", path, len(data), size)
	}
	x := make([]E, len(data)/raw.Size[E]())
	_, err = binary.Decode(data, binary.LittleEndian, x)
	return x, err
}
