package main

import (
	"path/filepath"
	"strings"
	"time"

	"github.com/bsort/bsort/internal/pattern"
	"github.com/bsort/bsort/internal/timing"
)

// A cell is one input. A file's length comes from the file.
type cell struct {
	elem, input string // input is a pattern, or the path of a column
	n           int
}

// A result holds the nanoseconds an element of the contestants that took part.
type result struct {
	cell
	ns map[string]float64
}

var measurers = map[string]func(cell, []string, time.Duration) (result, error){
	"i8": measure[int8], "u8": measure[uint8], "i16": measure[int16], "u16": measure[uint16],
	"i32": measure[int32], "u32": measure[uint32], "i64": measure[int64], "u64": measure[uint64],
	"f32": measure[float32], "f64": measure[float64],
}

func measure[E pattern.Number](c cell, names []string, budget time.Duration) (result, error) {
	var src timing.Source[E]
	if c.n == 0 {
		x, err := timing.ReadColumn[E](c.input)
		if err != nil {
			return result{}, err
		}
		src, c.n, c.input = timing.Fixed(x), len(x), strings.TrimSuffix(filepath.Base(c.input), "."+c.elem)
	} else {
		src = timing.Pattern[E](c.input, c.n)
	}
	var contestants []timing.Contestant[E]
	for _, name := range names {
		if rival, ok := contestant[E](name); ok {
			contestants = append(contestants, rival)
		}
	}
	rounds := 7
	if c.n >= 1e8 {
		rounds = 1
	} else if c.n >= 1e7 {
		rounds = 3
	}
	times, err := timing.Race(src, rounds, budget, contestants...)
	r := result{c, map[string]float64{}}
	for i, t := range times {
		r.ns[contestants[i].Name] = t
	}
	return r, err
}
