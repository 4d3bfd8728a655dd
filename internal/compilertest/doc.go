// Package compilertest checks that the library is right whatever the compiler decides about its memory.
//
// Its tests call the public API from another package, as a user's code does.
// The script .ci/builds runs them with several sets of compiler flags.
package compilertest
