// Package trace writes and reads the packet traces of ns-2.
package trace

// An Event is what happened to a packet: the first column of a line.
type Event byte

// The events.
const (
	Enqueue   Event = '+'
	Dequeue   Event = '-'
	Receive   Event = 'r'
	Drop      Event = 'd'
	Collision Event = 'c' // another signal overlapped it; it may be sent again
)

// NoNode is the next hop of a packet that found no route at its source.
const NoNode = -2

// The flow id and the port of the control packets that a routing protocol sends to its neighbours.
const (
	ControlFlow = -1
	ControlPort = 255
)

// A Record is one line of a trace.
type Record struct {
	Event               Event
	Time                float64 // seconds
	From, To            int     // the link's two nodes
	Type                string  // cbr, pareto, exp, tcp, ack, …
	Size                int     // bytes
	Flow                int
	Source, Destination Address
	Seq, ID             int64
	FromPlace, ToPlace  Place // zero on a wired line
}

// An Address is one end of a flow, printed as node.port.
type Address struct{ Node, Port int }

// A Place is the point on the Earth under a node, in degrees.
type Place struct{ Lat, Lon float64 }
