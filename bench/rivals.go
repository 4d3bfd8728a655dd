package main

// #cgo pkg-config: libhwy-contrib libhwy
// #cgo CXXFLAGS: -std=c++17 -O3
// #include "native.h"
import "C"

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/segmentio/asm/qsort"
	"github.com/twotwotwo/sorts"
	"github.com/twotwotwo/sorts/sortutil"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/raw"
	"github.com/bsort/bsort/internal/reference"
	"github.com/bsort/bsort/internal/timing"
)

// The names of the contestants.
const (
	ours       = "bsort"
	vq         = "vqsort"
	std        = "slices.Sort"
	cpp        = "std::sort"
	spread     = "spreadsort"
	segment    = "segmentio"
	twotwotwo  = "twotwotwo"
	paper      = "reference"
	vqSelect   = "VQSelect"
	vqPartial  = "VQPartialSort"
	ourSelect  = "Select"
	ourPartial = "PartialSortDescending"
)

// top is the k of the partial sorts.
const top = 100

func init() { sorts.MaxProcs = 1 }

// contestant returns the named sort, if it exists for E.
func contestant[E pattern.Number](name string) (c timing.Contestant[E], ok bool) {
	switch name {
	case ours:
		c = timing.Each(name, bsort.Sort[[]E])
	case ourSelect:
		c = timing.Each(name, func(x []E) { bsort.Select(x, len(x)/2) })
	case ourPartial:
		c = timing.Each(name, func(x []E) { bsort.PartialSortDescending(x, top) })
	case std:
		c = timing.Each(name, slices.Sort[[]E])
	case paper:
		c = timing.Each(name, func(x []E) { reference.Sort(x, true) })
	case segment:
		c = segmentio[E]()
	case twotwotwo:
		c = radix[E]()
	default:
		c = native[E](name)
	}
	switch name {
	case ourSelect, vqSelect:
		c.Check = checkMedian
	case ourPartial, vqPartial:
		c.Check = checkTop
	}
	return c, c.Sort != nil
}

// native returns a sort in C++. One call takes a whole batch, so the cost of
// cgo does not count against it.
func native[E pattern.Number](name string) (c timing.Contestant[E]) {
	algorithm := map[string]uint32{vq: C.VQSORT, vqSelect: C.VQSELECT, vqPartial: C.VQTOP, cpp: C.STD_SORT, spread: C.SPREADSORT}[name]
	run := func(batch []E, n int) bool {
		k := n / 2
		if name == vqPartial {
			k = top
		}
		return C.native_run(algorithm, C.char("iuf"[keys.ClassOf[E]()]), C.int(raw.Size[E]()),
			unsafe.Pointer(&batch[0]), C.size_t(len(batch)), C.size_t(n), C.size_t(k)) != 0
	}
	if target := highwayTargets[raw.Size[E]()]; target != 0 {
		C.highway_use(target)
	}
	if run(make([]E, 2*top), 2*top) { // also makes Highway dispatch
		c = timing.Contestant[E]{Name: name, Sort: func(batch []E, n int) { run(batch, n) }}
	}
	return c
}

// segmentio's sort orders strings of 8 bytes, so it is handed big-endian keys.
func segmentio[E pattern.Number]() (c timing.Contestant[E]) {
	if raw.Size[E]() != 8 || keys.ClassOf[E]() != keys.Unsigned {
		return c
	}
	c = timing.Each(segment, func(x []E) { qsort.Sort(raw.View[byte](x), 8, nil) })
	c.Convert = func(batch []E) {
		for i, v := range batch {
			batch[i] = E(bits.ReverseBytes64(uint64(v)))
		}
	}
	return c
}

func radix[E pattern.Number]() (c timing.Contestant[E]) {
	for _, f := range []any{sortutil.Int32s, sortutil.Uint32s, sortutil.Float32s, sortutil.Int64s, sortutil.Uint64s, sortutil.Float64s} {
		if sort, ok := f.(func([]E)); ok {
			c = timing.Each(twotwotwo, sort)
		}
	}
	return c
}

// highwayTargets holds the target that Highway is given for each size of element.
var highwayTargets [9]C.int64_t

// tuneHighway gives vqsort, for each width, the fastest of its targets that use no
// wider instructions than bsort's tier. It returns their names.
func tuneHighway() (string, error) {
	short, err16 := tuneWidth[uint16]()
	narrow, err32 := tuneWidth[uint32]()
	wide, err64 := tuneWidth[uint64]()
	return fmt.Sprintf("%s (16-bit), %s (32-bit), %s (64-bit)", short, narrow, wide), errors.Join(err16, err32, err64)
}

// tuneWidth races the targets in turn, lest a drift in the machine's speed choose.
func tuneWidth[E pattern.Number]() (string, error) {
	var avx512 C.int
	if bsort.Kernel() == "avx512" {
		avx512 = 1
	}
	var targets []C.int64_t
	var contestants []timing.Contestant[E]
	for all := C.highway_targets(avx512); all != 0; all &= all - 1 {
		target, c := all&-all, native[E](vq)
		c.Convert = func([]E) {
			highwayTargets[raw.Size[E]()] = target
			native[E](vq) // switches, untimed
		}
		targets, contestants = append(targets, target), append(contestants, c)
	}
	if len(targets) == 0 {
		return "default", nil
	}
	times, err := timing.Race(timing.Pattern[E]("uniform", 10_000), 15, 0, contestants...)
	if err != nil {
		return "", err
	}
	best := targets[slices.Index(times, slices.Min(times))]
	highwayTargets[raw.Size[E]()] = best
	return C.GoString(C.highway_name(best)), nil
}

func nativeVersions() string { return C.GoString(C.native_versions()) }
