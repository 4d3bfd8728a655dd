package scratch

// slots is small because wasm has one thread, and counts static memory towards a program's
// initial size. A sort of strings holds two slots at once.
const slots = 2
