package engine

import (
	"testing"
	"unsafe"

	"github.com/skyhop/skyhop/internal/cache"
)

// Two shards that wrote to one cache line would slow each other down.
func TestWhatShardsWriteFillsWholeCacheLines(t *testing.T) {
	if unsafe.Sizeof(0) < 8 {
		t.Skip("the padding is for 64-bit processors")
	}
	if bytes := unsafe.Sizeof(chunk{}); bytes != 4096 {
		t.Errorf("a chunk has %d bytes, which is not a page; change chunkEvents", bytes)
	}
	for name, bytes := range map[string]uintptr{
		"packet": unsafe.Sizeof(packet{}), "forwardingEntry": unsafe.Sizeof(forwardingEntry{}), "channel": unsafe.Sizeof(channel{}), "port": unsafe.Sizeof(port{}),
		"counter": unsafe.Sizeof(counter{}), "host": unsafe.Sizeof(host{}), "account": unsafe.Sizeof(account{}),
	} {
		if bytes%cache.LineBytes != 0 {
			t.Errorf("a %s has %d bytes; change its padding", name, bytes)
		}
	}
}
