package main

import (
	"testing"

	"github.com/bsort/bsort/internal/testkit/listing"
)

func TestProfileListsEachCallOnce(t *testing.T) {
	near := listing.Call{Callee: "a.b/p.g[a.b/q.T]", Line: 12}
	far := listing.Call{Callee: "a.b/q.h", Line: 13}
	funcs := []listing.Func{{Name: "a.b/p.f", Line: 10, Calls: []listing.Call{near, near, far}}}
	for across, want := range map[bool]string{
		false: "GO PREPROFILE V1\na.b/p.f\na.b/p.g[a.b/q.T]\n2 1\na.b/p.f\na.b/q.h\n3 1\n",
		true:  "GO PREPROFILE V1\na.b/p.f\na.b/q.h\n3 1\n",
	} {
		if got := profile(funcs, across); got != want {
			t.Errorf("across %v: got %q, want %q", across, got, want)
		}
	}
}
