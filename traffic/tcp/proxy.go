package tcp

import (
	"github.com/skyhop/skyhop/traffic"
	"github.com/skyhop/skyhop/traffic/tcp/internal/linux"
)

// A Proxy is the receiving end of a connection at a node that splits a transfer.
type Proxy interface {
	traffic.Endpoint
	// Starved reports whether its buffer was too small to keep one of its two connections busy.
	Starved() bool
	// Flight returns the least seconds that a packet has taken to reach it.
	Flight() float64
}

// NewProxy returns the two ends at a node that takes a transfer over one connection, and passes it on over another.
// Its buffer holds data until the next receiver acknowledges it, and the window that it advertises keeps the buffer from overflowing.
// All ends of the transfer need the Linux stack, and the same Size and Bytes. Each of the two ends also uses the other's host.
func NewProxy(in, out Config, bufferBytes int64) (Proxy, *Sender) {
	receiver, sender := linux.NewProxy(in.linux(), out.linux(), out.NewControl(), max(1, bufferBytes/int64(in.Size)))
	return receiver, &Sender{sender}
}
