// Package cache asks the processor for memory before it is needed, without waiting for it as a read would.
// That changes no result. Any address is safe to ask for, but nil is slow.
package cache

import "unsafe"

// A Line is the address of a cache line.
type Line uintptr

// LineBytes is the size of a line on most processors.
const LineBytes = 64

// Of returns the line at which a value starts.
func Of[T any](p *T) Line { return Line(unsafe.Pointer(p)) }

// PrefetchStarts asks for the first lines of two values.
func PrefetchStarts[A, B any](a *A, b *B) { Prefetch(Of(a), Of(b)) }

// Lines are asked for together, since a call costs more than asking does.
type Lines [20]Line

// RowBytes is how many PrefetchRow asks for.
const RowBytes = 15 * LineBytes
