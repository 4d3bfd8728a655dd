package main

// #cgo pkg-config: libhwy-contrib libhwy
// #cgo CXXFLAGS: -std=c++17 -O3 -DNDEBUG
// #include <stdlib.h>
// #include <string.h>
// #include "native.h"
import "C"

import (
	"unsafe"

	"github.com/bsort/bsort"
	"github.com/bsort/bsort/internal/kernel"
	"github.com/bsort/bsort/internal/keys"
	"github.com/bsort/bsort/internal/platform/raw"
	"github.com/bsort/bsort/internal/testkit/pattern"
	"github.com/bsort/bsort/internal/testkit/timing"
)

// The names of the contestants.
const (
	ours      = "bsort"
	std       = "slices.Sort"
	stdFunc   = "slices.SortFunc"
	stdStable = "slices.SortStableFunc"
	vq        = "vqsort"
	vqSelect  = "VQSelect"
	vqTop     = "VQPartialSort"
	cpp       = "std::sort"
	spread    = "spreadsort"
)

// top is the k of the partial sorts of numbers.
const top = 100

// setUpRivals keeps Highway to instructions no wider than those of bsort's tier, and describes the rivals.
func setUpRivals() string {
	return C.GoString(C.native_set_up(C.int(kernel.Bit(bsort.Kernel() == "avx512"))))
}

// native returns a sort in C++. One call takes a whole batch, so the cost of cgo does not count against it.
func native[E pattern.Number](name string) timing.Contestant[E] {
	algorithm := map[string]uint32{vq: C.VQSORT, vqSelect: C.VQSELECT, vqTop: C.VQTOP, cpp: C.STD_SORT, spread: C.SPREADSORT}[name]
	return timing.Contestant[E]{Name: name, Sort: func(batch []E, lengths []int) {
		C.native_run(algorithm, C.char("iuf"[keys.ClassOf[E]()]), C.int(raw.Size[E]()),
			unsafe.Pointer(&batch[0]), (*C.size_t)(unsafe.Pointer(&lengths[0])), C.size_t(len(lengths)), top)
	}}
}

// cString returns a copy of text in C's memory, where a NUL follows it.
func cString(text []byte) string { return unsafe.String((*byte)(C.CBytes(append(text, 0))), len(text)) }

// tlx returns the string radix sort of that library if it is installed, for strings that end in a NUL in C's memory. Making
// its array of pointers is not timed.
func tlx() []timing.Contestant[string] {
	if C.native_has_tlx() == 0 {
		return nil
	}
	var pointers []*C.char
	return []timing.Contestant[string]{{
		Name: "tlx",
		Before: func(batch []string) {
			pointers = pointers[:0]
			for _, s := range batch {
				pointers = append(pointers, (*C.char)(unsafe.Pointer(unsafe.StringData(s))))
			}
		},
		Sort: func(_ []string, lengths []int) {
			C.native_sort_strings(C.uintptr_t(raw.Address(&pointers[0])), (*C.size_t)(unsafe.Pointer(&lengths[0])), C.size_t(len(lengths)))
		},
		After: func(batch []string) {
			for i, p := range pointers {
				batch[i] = unsafe.String((*byte)(unsafe.Pointer(p)), C.strlen(p))
			}
		},
	}}
}
