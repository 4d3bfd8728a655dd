package plan

import "testing"

func TestGoalWithin(t *testing.T) {
	g := &Goal{Start: 2, End: 5, Ranks: []int{40, 20}}
	for span, want := range map[[2]int][2]int{{0, 10}: {2, 5}, {3, 30}: {3, 21}, {20, 41}: {20, 41}, {21, 41}: {40, 41}} {
		if got := g.Within(span[0], span[1]); [2]int{got.Start, got.End} != want {
			t.Errorf("within %v: got %+v, want %v", span, got, want)
		}
	}
	if got := g.Within(5, 20); got.Len() > 0 {
		t.Errorf("got %+v, want nothing", got)
	}
	if got := (*Goal)(nil).Within(5, 20); got.Start != 5 || got.End != 20 {
		t.Errorf("a nil goal gave %+v, want every index", got)
	}
}
