//go:build (!amd64 && !arm64) || purego || noasm || appengine

package kernel

import "github.com/bsort/bsort/internal/platform/tier"

// install has nothing to add where there is no assembly.
func install(any, tier.Tier) {}
