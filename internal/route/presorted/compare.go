package presorted

import "sort"

// maxOutliers elements of a Sequence are put in place one by one.
const maxOutliers = 4

// A Sequence is elements that are not numbers, and so can only be compared and moved.
type Sequence struct {
	Len int
	// Before reports whether the i'th element must come before the j'th.
	Before func(i, j int) bool
	// Run returns where the run in order ends that starts at start.
	Run func(start int) int
	// Shift moves one element to another place, and those in between by one to make way.
	Shift func(from, to int)
}

// Follows reports whether a few elements from all over s, which has at least five, are in order. With against
// set, it asks for the opposite order.
func (s *Sequence) Follows(against bool) bool {
	step := s.Len / 5
	for i := step / 2; i+step < s.Len; i += step {
		if against && s.Before(i, i+step) || !against && s.Before(i+step, i) {
			return false
		}
	}
	return true
}

// Repair sorts s, whose first run elements are in order, if only a few are out of place. It reports whether
// it did, and keeps the order of ties either way.
func (s *Sequence) Repair(run int) bool {
	for i := 0; i < maxOutliers && run < s.Len; i++ {
		// One of the two elements where the run ends is put in place.
		if at := run; at > 1 && s.Before(at, at-2) {
			s.Shift(at, sort.Search(at, func(i int) bool { return s.Before(at, i) }))
			run = s.Run(at)
		} else {
			run = s.Run(at)
			s.Shift(at-1, at-1+sort.Search(run-at, func(i int) bool { return !s.Before(at+i, at-1) }))
		}
	}
	return run == s.Len
}
