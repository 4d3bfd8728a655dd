module github.com/bsort/bsort/bench

go 1.24.0

require (
	github.com/bsort/bsort v0.0.0
	github.com/segmentio/asm v1.2.1
)

require (
	github.com/klauspost/cpuid/v2 v2.4.2 // indirect
	golang.org/x/sys v0.41.0 // indirect
)

replace github.com/bsort/bsort => ../
