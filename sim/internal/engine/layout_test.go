package engine

import (
	"testing"
	"unsafe"
)

// The allocator starts whole lines on a line. A field more, or in another place, slows every hop.
func TestAHopTouchesFewCacheLines(t *testing.T) {
	const line = 64
	if unsafe.Sizeof(uintptr(0)) != 8 {
		t.Skip("the layout is for 64 bits")
	}
	var p packet
	var o port
	for _, c := range []struct {
		what         string
		bytes, lines uintptr
		exactly      bool
	}{
		{"a packet", unsafe.Sizeof(p), 2, true},
		{"a forwarding entry", unsafe.Sizeof(forwardingEntry{}), 2, true},
		{"a port", unsafe.Sizeof(o), 3, true},
		{"a packet up to its size", unsafe.Offsetof(p.Value) + unsafe.Offsetof(p.Value.Size) + 8, 1, false},
		{"a port up to its ring", unsafe.Offsetof(o.starts), 1, false},
	} {
		if c.bytes > c.lines*line || c.exactly && c.bytes < c.lines*line {
			t.Errorf("%s has %d bytes, want %d", c.what, c.bytes, c.lines*line)
		}
	}
}
