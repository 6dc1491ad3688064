//go:build !amd64 && !arm64

package cache

func prefetch(_, _ uintptr)   {}
func prefetchToWrite(uintptr) {}
