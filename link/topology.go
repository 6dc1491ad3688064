// Package link says which nodes can talk at time t.
package link

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/internal/event"
)

// A Link joins two nodes, in both directions. Links sort by their higher node, then by their lower.
type Link uint64

// Between returns the link between two nodes.
func Between(a, b int) Link { return Link(max(a, b))<<32 | Link(min(a, b)) }

// Ends returns the link's nodes. On a ground link, low is the satellite.
func (l Link) Ends() (low, high int) { return int(uint32(l)), int(l >> 32) }

// A Plan is the rules by which links come and go.
type Plan struct {
	CheckEvery float64              // seconds between looks at the geometry
	Grids      []constellation.Grid // for the Grid pattern, and for FollowPlane
	ISL        ISL
	Ground     Ground
	Outages    []Outage
	Gateways   []int // terminals, by node number, that relay; unless they have an Antenna, they link to all satellites in view
	Users      []int // terminals, by node number, that want to reach each other: see Handover

	Antennas map[int]Antenna // by node number, of the terminals that differ from Ground
	Cables   []Link          // between terminals
	// Closes, unless nil, says whether a terminal's radio reaches a satellite so many km away at time t.
	// What it says may change at the times in Weather, as well as with the geometry.
	Closes func(terminal int, km, sinElevation, t float64) bool
	// ClosesWith is Closes for a radio that depends on the satellite or its direction. The line leads to it from the terminal.
	ClosesWith func(terminal, satellite int, line r3.Vec, sinElevation, t float64) bool
	Weather    []float64 // sorted

	Slots Slots
	// Choose, unless nil, may set each Next to another satellite in view. It is called at each check and at each edge
	// of an outage, a contact or a storm, for the terminals that hold one satellite and are no gateways.
	Choose func(now float64, choices []Choice)

	ShellISLs []ShellISL
	NonRelays []int // satellites that pass nothing on
	// ThroughGateways has terminals other than gateways see only the satellites that have a way to a gateway.
	ThroughGateways bool
}

// A State says whether a link works.
type State uint8

// The states of a link.
const (
	Up  State = iota
	Off       // the geometry, a handover or the end of a contact has taken it away
	Out       // it, or a satellite at its end, is out of service
)

// A Topology is the links of a network as time goes by.
type Topology struct {
	sky  *constellation.Sky
	plan Plan

	now       float64
	checks    int // done so far
	clock     slotClock
	positions []r3.Vec // of every node, at the last check
	working   []int    // satellites
	index     index
	outages   spans
	absences  spans // only under Nearest
	contacts  spans
	pointing  pointing

	meshes          []mesh
	nonRelays       []bool // by node; nil if there are none
	isls            []Link // those that work
	behind          []int  // for each satellite, the one that follows it in its plane, or none
	terminals       []terminal
	resumes         float64 // when the next interruption ends
	links, previous []Link
	parts           parts

	near       []int  // scratch
	relayLinks []Link // scratch
}

const none = -1

// NewTopology returns a topology that has no links until the first Advance, to time 0.
func NewTopology(sky *constellation.Sky, plan Plan) *Topology {
	t := &Topology{
		sky: sky, plan: plan, resumes: math.Inf(1),
		positions: make([]r3.Vec, sky.Nodes()),
		outages:   newOutages(plan.Outages, sky.Nodes()),
		contacts:  newContacts(plan.ISL.Contacts),
		pointing:  pointing{next: math.Inf(1)},
		behind:    slices.Repeat([]int{none}, sky.Satellites()),
		terminals: slices.Repeat([]terminal{{held: none, Antenna: Antenna{Ground: plan.Ground}}}, sky.Nodes()-sky.Satellites()),
	}
	t.meshes = newMeshes(&t.plan)
	if slices.ContainsFunc(t.meshes, func(m mesh) bool { return m.Pattern == Nearest }) {
		t.absences = newAbsences(plan.Outages, sky.Nodes())
	}
	if len(plan.NonRelays) > 0 {
		t.nonRelays = make([]bool, sky.Nodes())
	}
	for _, satellite := range plan.NonRelays {
		t.nonRelays[satellite] = true
	}
	for _, node := range plan.Gateways {
		t.terminal(node).gateway, t.terminal(node).Handover = true, Any
	}
	for node, antenna := range plan.Antennas {
		t.terminal(node).Antenna = antenna
	}
	for _, l := range slices.Sorted(slices.Values(plan.Cables)) {
		low, high := l.Ends()
		t.terminal(high).cabled, t.terminal(low).cabled = append(t.terminal(high).cabled, low), append(t.terminal(low).cabled, high)
	}
	for _, grid := range plan.Grids {
		for _, ring := range grid.Planes {
			for slot, satellite := range ring {
				t.behind[ring[(slot+1)%len(ring)]] = satellite
			}
		}
	}
	return t
}

func (t *Topology) terminal(node int) *terminal { return &t.terminals[node-t.sky.Satellites()] }

// Next returns the next time at which a link may change: a check, the edge of an outage, a contact or a storm,
// or the end of an interruption or of pointing.
func (t *Topology) Next() float64 {
	return min(t.nextCheck(), t.nextEdge(), t.resumes)
}

// nextEdge returns the next time at which the links must be chosen anew, though nothing has moved.
func (t *Topology) nextEdge() float64 {
	next := min(t.outages.next(), t.absences.next(), t.contacts.next(), t.pointing.next)
	if len(t.plan.Weather) > 0 {
		return min(next, t.plan.Weather[0])
	}
	return next
}

func (t *Topology) nextCheck() float64 {
	if t.plan.Slots.Length > 0 {
		return t.nextCheckInSlots()
	}
	return event.Multiple(t.checks, t.plan.CheckEvery)
}

// Advance moves on to the time that Next gives, and reports whether Links has changed.
func (t *Topology) Advance() (changed bool) {
	t.now = t.Next()
	check, edge := t.now == t.nextCheck(), t.now == t.nextEdge()
	t.outages.advance(t.now)
	t.absences.advance(t.now)
	t.contacts.advance(t.now)
	for len(t.plan.Weather) > 0 && t.plan.Weather[0] <= t.now {
		t.plan.Weather = t.plan.Weather[1:]
	}
	if check {
		t.look()
		t.countCheck()
		t.checks++
	}
	// An edge goes by the geometry of the last check, so it moves no link that its cause does not touch.
	if check || edge {
		t.linkSatellites()
		t.linkTerminals()
	}
	t.links, t.previous = t.previous[:0], t.links
	t.links, t.resumes = append(slices.Grow(t.links, t.mostLinks()), t.isls...), math.Inf(1)
	for i := range t.terminals {
		terminal := &t.terminals[i]
		t.links = t.appendCables(t.appendGroundLinks(t.links, t.sky.Satellites()+i), t.sky.Satellites()+i)
		if terminal.resumes > t.now {
			t.resumes = min(t.resumes, terminal.resumes)
		}
	}
	return !slices.Equal(t.links, t.previous)
}

// mostLinks spares a large network's list the garbage of growing step by step.
func (t *Topology) mostLinks() int {
	links := len(t.isls) + len(t.plan.Cables)
	for i := range t.terminals {
		links += len(t.terminals[i].satellites)
	}
	return links
}

func (t *Topology) look() {
	for node := range t.positions {
		t.positions[node] = t.sky.Position(node, t.now)
	}
}

// Links returns the links that routes may use, sorted. The slice is valid until the next Advance.
// A link that a handover has interrupted is among them, though it is Off.
func (t *Topology) Links() []Link { return t.links }

// State says whether a link works now.
func (t *Topology) State(l Link) State {
	if contains(t.links, l) {
		if low, high := l.Ends(); high < t.sky.Satellites() || low >= t.sky.Satellites() || t.terminal(high).resumes <= t.now {
			return Up
		}
	} else if t.outages.covers(l) {
		return Out
	}
	return Off
}

// contains is a binary search with no branch to mispredict, which is most of the usual one's time.
func contains(sorted []Link, l Link) bool {
	first := 0
	for n := len(sorted); n > 1; n -= n / 2 {
		step := 0
		if sorted[first+n/2] <= l {
			step = 1
		}
		first += n / 2 & -step
	}
	return first < len(sorted) && sorted[first] == l
}

// Possible is false for a link that the plan rules out whatever the geometry.
func (t *Topology) Possible(l Link) bool {
	if low, high := l.Ends(); high >= t.sky.Satellites() {
		return low < t.sky.Satellites() && t.terminal(high).mayUse(low) || slices.Contains(t.terminal(high).cabled, low)
	}
	low, high := l.Ends()
	return slices.ContainsFunc(t.meshes, func(m mesh) bool {
		_, fixed := slices.BinarySearchFunc(m.fixed, l, func(c candidate, l Link) int { return cmp.Compare(c.link, l) })
		return fixed || (m.Pattern == Nearest || m.CrossSeam) && m.holds(low) && m.holds(high)
	})
}

// Interrupted reports whether any terminal is in the midst of a handover.
func (t *Topology) Interrupted() bool { return !math.IsInf(t.resumes, 1) }

// Failed reports whether a node is out of service now.
func (t *Topology) Failed(node int) bool { return t.outages.nodes[node] > 0 }

// EverLinked reports whether a terminal, by its node number, has had a satellite at any time so far.
func (t *Topology) EverLinked(node int) bool { return t.terminal(node).everLinked }

// Handovers returns how often a terminal, by its node number, has gone straight from one satellite to another so far.
// They are counted only if it holds one satellite at a time.
func (t *Topology) Handovers(node int) (handovers int64, counted bool) {
	terminal := t.terminal(node)
	return terminal.handovers, terminal.Handover != Any && !terminal.None && t.sky.Satellites() > 0
}

// Satellites returns those that a terminal, by its node number, has links to. The slice is valid until the next Advance.
func (t *Topology) Satellites(node int) []int { return t.terminal(node).satellites }

// Linked reports whether a terminal, by its node number, has a satellite now.
func (t *Topology) Linked(node int) bool { return len(t.terminal(node).satellites) > 0 }
