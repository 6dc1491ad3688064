//go:build amd64 || arm64

package cache

// Go has no word for these instructions, so they are in assembly.

func prefetch(a, b uintptr)
func prefetchToWrite(a uintptr)
