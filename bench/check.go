package main

import (
	"errors"
	"slices"

	"github.com/bsort/bsort/internal/check"
	"github.com/bsort/bsort/internal/pattern"
)

func checkMedian[E pattern.Number](x []E, before check.Digest) error {
	mid := len(x) / 2
	if slices.Max(x[:mid+1]) != x[mid] || slices.Min(x[mid:]) != x[mid] || check.DigestOf(x) != before {
		return errors.New("the median is not in place")
	}
	return nil
}

func checkTop[E pattern.Number](x []E, before check.Digest) error {
	best := slices.Clone(x[:top])
	slices.Reverse(best)
	if !slices.IsSorted(best) || slices.Max(x[top:]) > best[0] || check.DigestOf(x) != before {
		return errors.New("the largest elements are not in place")
	}
	return nil
}
