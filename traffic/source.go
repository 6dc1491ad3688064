// Package traffic says when packets are offered, and how large they are.
// Nothing in it knows of the network.
package traffic

// A Source yields the packets that an application offers, in time order.
type Source interface {
	// Next returns the next offer, or false when the source has ended.
	Next() (Offer, bool)
}

// An Offer is one packet. Its delay counts from Born, though a regulator may hold it until Ready.
type Offer struct {
	Born, Ready float64 // seconds
	Size        int     // bytes
}
