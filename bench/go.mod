module github.com/bsort/bsort/bench

go 1.24.0

require (
	github.com/bsort/bsort v0.0.0
	github.com/segmentio/asm v1.2.1
	github.com/twotwotwo/sorts v0.0.0-20160814051341-bf5c1f2b8553
)

require (
	github.com/klauspost/cpuid/v2 v2.4.2 // indirect
	golang.org/x/sys v0.41.0 // indirect
)

replace github.com/bsort/bsort => ../
