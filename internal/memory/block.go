package memory

import "unsafe"

// hugePageBytes is the size of a huge page on most processors.
const hugePageBytes = 2 << 20

// NextBlock returns more values for a pool that has so many. The first blocks have the given length. A large pool gets
// whole huge pages, where the system has them, since the processor can keep track of only a few thousand pages at a time.
func NextBlock[T any](has, length int) []T {
	var value T
	perPage := hugePageBytes / int(unsafe.Sizeof(value))
	if has < perPage {
		return make([]T, length)
	}
	block := make([]T, perPage)
	first := uintptr(unsafe.Pointer(&block[0])) / hugePageBytes * hugePageBytes
	end := uintptr(unsafe.Pointer(&block[perPage-1]))/hugePageBytes*hugePageBytes + hugePageBytes
	wantHugePages(first, end-first)
	return block
}
