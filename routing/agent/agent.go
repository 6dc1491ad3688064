// Package agent is the interface to code that runs at every node, such as a routing protocol.
// Give an Agent to sim.WithAgent. skyhop's own link-state protocol is one.
//
// Nodes are numbered as in the trace, and times are in seconds.
package agent

import "github.com/skyhop/skyhop/random"

// An Agent is the code at one node. It may use its Node only during these calls.
type Agent interface {
	// Start is called once, at time 0, before any packet.
	Start(Node)
	// LinksChanged is called when a link of the node has come or gone.
	LinksChanged(Node)
	// Receive is called for each control packet that arrives.
	Receive(n Node, from int, m Message)
	// Timeout is called when the timer runs out.
	Timeout(Node)
	// NextHop returns where the node sends a flow's packet, or routing.None to drop it. It is not called at the packet's destination.
	// If the node has no link to that next hop, the packet is lost.
	NextHop(Node, Packet) int
}

// A Node is all that an Agent sees of the network.
type Node interface {
	Number() int
	Now() float64
	// Neighbours returns the nodes to which this node has a working link, in order. The caller must not change the slice.
	Neighbours() []int
	// Link describes the link to a neighbour. It is the zero Link for any other node.
	Link(neighbour int) Link
	// Send puts a control packet in the queue to a neighbour. If the node has no link to it, the packet is lost.
	Send(neighbour int, m Message)
	// SetTimer moves the agent's one timer to the given time, which must not be past. +Inf stops it.
	SetTimer(at float64)
	// Random returns the node's own stream, which follows the scenario's seed and the replication.
	Random() *random.Stream
}

// A Link is one direction of a link, as it is now.
type Link struct {
	DelayS  float64 // of propagation and processing
	RateBps float64
	Queued  int // packets at its transmitter, the one being sent included; a node's ground links may share a transmitter
}

// A Message is a control packet.
type Message struct {
	Type  string // one word, for the trace's type column
	Bytes int    // from 1 to 65,535, without the link's header
	Body  any    // the receiver gets this same value, so the sender must not change what it points to
}

// A Packet is a flow's packet that waits for its next hop.
type Packet struct {
	Source, Destination int
	Previous            int // the node that it came from, or routing.None at its source
	Hops                int // the links that it has crossed
	Bytes               int
	Flow                int // its flow id in the trace
}

// Passive does nothing. An Agent can embed it in place of the methods that it does not need, and add NextHop.
type Passive struct{}

// Start does nothing.
func (Passive) Start(Node) {}

// LinksChanged does nothing.
func (Passive) LinksChanged(Node) {}

// Receive does nothing.
func (Passive) Receive(Node, int, Message) {}

// Timeout does nothing.
func (Passive) Timeout(Node) {}
