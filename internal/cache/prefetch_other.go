//go:build !amd64 && !arm64

package cache

// Prefetch does nothing on this processor.
func Prefetch(_, _ Line) {}

// PrefetchAll does nothing on this processor.
func PrefetchAll(*Lines) {}

// PrefetchRow does nothing on this processor.
func PrefetchRow(Line) {}
