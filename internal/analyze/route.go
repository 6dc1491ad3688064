package analyze

import "github.com/skyhop/skyhop/trace"

// A Route is the way that one packet took from its source to its destination.
type Route struct {
	Flow    int           // its index among the result's flows
	Seconds float64       // when the packet arrived
	Nodes   []int         // from the source to the destination
	Places  []trace.Place // of each node, as the packet passed
}
