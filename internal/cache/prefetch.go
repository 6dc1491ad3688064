//go:build amd64 || arm64

package cache

// Go has no word for prefetching, so these are in assembly.

// Prefetch asks for two lines.
func Prefetch(a, b Line)

// PrefetchAll asks for many lines.
//
//go:noescape
func PrefetchAll(lines *Lines)

// PrefetchRow asks for the lines from one on.
func PrefetchRow(first Line)
