package engine

import "github.com/skyhop/skyhop/link"

// A Network is the links and routes that packets take. It only moves forward in time. Between two changes its answers must
// not depend on the order of the questions. The functions in a Link are called by its sender's shard, and Failed by any.
type Network interface {
	// Next returns the next time at which a link or the basis of the routes may change.
	Next() float64
	// AdvanceTo makes every change up to and including time t.
	AdvanceTo(t float64)
	// NextHop returns where a node sends a packet at time t, or routing.None.
	// The answer holds until the time returned, or the next change if that is sooner.
	NextHop(node, destination int, t float64) (next int, until float64)
	// Link describes one direction of a link, until the next change.
	Link(from, to int) Link
	// Propagation returns the seconds that a signal takes from one node straight to another at time t, not rounded.
	Propagation(from, to int, t float64) float64
	// Failed reports whether a node is out of service.
	Failed(node int) bool
}

// A Link is all that the engine knows of one direction of a link.
type Link struct {
	RateBps    float64
	HeaderBits float64     // added to each packet
	Varying    VaryingRate // nil unless it takes the place of RateBps, which is then its mean
	Loses      func() bool // whether it loses the next packet; nil if it never does
	// Postpone, unless nil, returns when a packet arrives that starts to be sent at one time and would arrive at another.
	// The wait leaves the transmitter free. It counts as queueing and, on a radio link, as the wait for frames and holds.
	Postpone     func(start, arrival float64) float64
	State        link.State
	QueuePackets int32   // the one being sent included
	QueueBytes   float64 // of those waiting, with headers; 0 is no limit
	Drains       bool    // packets that were waiting when it went Off still cross it
	Merges       bool    // Postpone keeps one order among the packets of all links to its receiver, which therefore numbers their events

	Wired          bool    // it is a cable,
	CableDelay     float64 // whose propagation takes so many seconds
	TicksPerSecond float64 // its delay is whole ticks

	Repeated   bool        // its signal goes by way of
	Satellite  int         // this one, which is also where Contention is
	Contention *Contention // nil if the link is its sender's alone

	Port          PortID
	NewDiscipline func() Discipline // for its port; nil is drop-tail. Contention and Medium need one.
	// Medium, unless nil, returns the seconds in which a medium that it shares with other links, such as a cell's beams,
	// carries so many bits from now on. A packet takes that long to send, if its own rate would be faster.
	Medium func(now, bits float64) (seconds float64)
}

// A PortID names a transmitter and its queue. Its Kind says what From and To are.
type PortID struct {
	Kind     PortKind
	From, To int
}

// A PortKind says which links a port serves.
type PortKind uint8

// The kinds of port.
const (
	LinkPort         PortKind = iota // the one link from From to To
	UplinkPort                       // the links from the terminal From to any satellite; To is From
	DownlinkPort                     // the links from the satellite From to any terminal; To is From
	TerminalDownlink                 // the links from any satellite to the terminal To, through its handovers; From is AnySatellite
	RepeatedPort                     // the way from the terminal From over any repeater to the terminal To
)

// AnySatellite is the From of a TerminalDownlink.
const AnySatellite = -1
