package raw

import (
	"strings"
	"testing"
)

func TestViewStaysInside(t *testing.T) {
	x := make([]uint32, 5, 100)
	wide, narrow := View[[8]byte](x), View[byte](x)
	wide[1][7] = 9
	if len(wide) != 2 || cap(wide) != 2 || cap(narrow) != 20 || narrow[15] != 9 || x[3] == 0 {
		t.Errorf("got %v and %v", wide, narrow)
	}
}

func TestViewsOfStrings(t *testing.T) {
	type name string
	names, data := []name{"a", "bc"}, [][]byte{nil, []byte("de")}
	Retype[string](names)[0] = "z"
	if names[0] != "z" || StringAt(Memory(names), Size[name]()) != "bc" || StringAt(Memory(data), Size[[]byte]()) != "de" {
		t.Errorf("wrong views of %q and %q", names, data)
	}
	s := strings.Clone("text")
	if !Identical(s, String(Bytes(s))) || Identical(s, s[:3]) || Identical(s, strings.Clone(s)) {
		t.Error("Identical is wrong")
	}
}

func TestOverlap(t *testing.T) {
	x := make([]int32, 4)
	bytes := View[byte](x)
	if !Overlap(x[:2], bytes[7:]) || !Overlap(bytes[7:], x[:2]) || Overlap(x[:2], bytes[8:]) || Overlap(bytes[8:], x[:2]) || Overlap(x, x[1:1]) {
		t.Error("wrong at an edge")
	}
}
