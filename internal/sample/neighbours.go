package sample

import (
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/tuning"
)

// Neighbours returns the least of kernel.Mustered neighbouring integers, and whether those
// seem to make up nearly all of x. Room to spare goes to both sides, but not below zero
// unless the sample does, since counts and codes seldom do.
func Neighbours[K keys.Key](x []K) (least K, ok bool) {
	var room [tuning.LargeSample]K
	picks := room[:Size(len(x))]
	Pick(picks, x)
	least = picks[0]
	for _, v := range picks {
		least = min(least, v)
	}
	span, far := uint64(0), 0
	for _, v := range picks {
		d := keys.Span(least, v)
		span, far = max(span, d), far+kernel.Bit(d >= kernel.Mustered)
	}
	spare := kernel.Mustered - min(span, kernel.Mustered)
	return least - K(min(spare/2, keys.Span(0, least))), far <= tuning.MaxUnmustered(len(x))
}
