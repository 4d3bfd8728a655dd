//go:build !wasm

package scratch

// slots is the number of arenas that can be lent at once.
const slots = 64
