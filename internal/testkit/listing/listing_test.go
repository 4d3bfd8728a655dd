package listing

import (
	"reflect"
	"testing"
)

func TestParse(t *testing.T) {
	const text = `p.f[go.shape.struct { A int }] STEXT size=40
	0x0000 00000 (/src/p.go:3)	TEXT	p.f[go.shape.struct { A int }](SB), ABIInternal, $8-0
	0x000a 00010 (/src/p.go:5)	CALL	runtime.newobject(SB)
	0x000f 00015 (/src/p.go:6)	CALL	AX
	rel 11+4 t=R_CALL runtime.newobject+0
	0x0000 00000 (/src/q.go:9)	TEXT	p.g(SB), NOSPLIT, $0-0
`
	want := []Func{
		{Name: "p.f[go.shape.struct { A int }]", File: "/src/p.go", Line: 3, Calls: []Call{{Callee: "runtime.newobject", Line: 5}}},
		{Name: "p.g", File: "/src/q.go", Line: 9},
	}
	if got := Parse(text); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
