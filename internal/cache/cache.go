// Package cache asks the processor for memory before it is needed. That changes no result.
package cache

import "unsafe"

// Prefetch asks for the first and the last byte of a value, and does not wait for them as a read would. p may be nil.
func Prefetch[T any](p *T) {
	first := uintptr(unsafe.Pointer(p))
	prefetch(first, first+unsafe.Sizeof(*p)-1)
}

// PrefetchStart asks for the first byte alone.
func PrefetchStart[T any](p *T) { PrefetchStarts(p, p) }

// PrefetchStarts asks for the first bytes of two values.
func PrefetchStarts[A, B any](a *A, b *B) {
	prefetch(uintptr(unsafe.Pointer(a)), uintptr(unsafe.Pointer(b)))
}

// PrefetchToWrite asks for the first byte of a value that another core has, and has that core give up its copy.
func PrefetchToWrite[T any](p *T) { prefetchToWrite(uintptr(unsafe.Pointer(p))) }
