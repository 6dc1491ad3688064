package engine

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"unicode"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/random"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/routing/agent"
	"github.com/skyhop/skyhop/trace"
	"github.com/skyhop/skyhop/traffic"
)

// Agents choose every next hop, in place of the Network's routes.
type Agents struct {
	Name       string // for messages
	New        func(node int) agent.Agent
	Stream     func(node int) *random.Stream
	Relays     []bool // by node: whether it passes on the packets of others
	Satellites int
	State      func(link.Link) link.State // any shard may call it

	nodes []*agentNode
}

// controlClass is the highest, as network control has in IP.
const controlClass = 7

// An agentNode is the agent.Node of one agent, and the endpoint of the host that keeps its timer.
type agentNode struct {
	agent      agent.Agent
	host       *host
	number     int
	neighbours []int
	relinked   bool    // the agent has yet to be told
	dueAt      float64 // of the agent's timer
	lastSetAt  float64
	setAtOnce  int // how often it has then been set to run out at once
	peers      map[int]*peer
	stream     *random.Stream

	packets, bytes int64 // sent in the measured time
	lost           atomic.Int64
}

// A peer is what a node keeps for its control packets to one other node.
type peer struct {
	entry      forwardingEntry
	directions []*direction // one for each type of message
}

// AddAgents starts one at every node, given their neighbours. The engine must have no flows yet, so that agents start first.
func (e *Engine) AddAgents(a *Agents, neighbours [][]int) error {
	e.agents = a
	for number := range a.Relays {
		n := &agentNode{agent: a.New(number), number: number, neighbours: neighbours[number], dueAt: never.at, peers: map[int]*peer{}}
		if n.agent == nil {
			return fmt.Errorf("the agent %s is nil for node %d", a.Name, number)
		}
		n.host = e.newHost(n, int32(number))
		n.host.role = n
		n.host.SetTimer(0)
		a.nodes = append(a.nodes, n)
	}
	return nil
}

// Relink gives a node its neighbours after a change of the network, and has its agent told.
func (e *Engine) Relink(node int, neighbours []int) {
	n := e.agents.nodes[node]
	n.neighbours, n.relinked, n.host.shard = neighbours, true, e.shards[0]
	maps.DeleteFunc(n.peers, func(number int, _ *peer) bool { return !n.linksTo(number) })
	n.host.SetTimer(e.time)
}

// Control counts the control packets that were sent in the measured time.
type Control struct{ Packets, Bytes, Lost int64 }

// Control returns the counts of all agents.
func (e *Engine) Control() (c Control) {
	for _, n := range e.agents.nodes {
		c = Control{c.Packets + n.packets, c.Bytes + n.bytes, c.Lost + n.lost.Load()}
	}
	return c
}

// askAgent sets a packet's entry for this one packet. It returns false if the packet is lost, because its link has gone.
//
//go:noinline
func (s *shard) askAgent(ev *event) bool {
	f, p := ev.entry, ev.packet
	n, next := s.agents.nodes[f.node], int(f.destination)
	if p.direction.line.Flow != trace.ControlFlow {
		next = n.nextHop(s, ev)
	}
	p.from = f.node
	switch c := f.channel; {
	case next == routing.None:
		f.channel = nil
	case !n.linksTo(next):
		s.loseOnMissingLink(ev, int32(next))
		return false
	case c == nil || c.to != int32(next) || s.now.at >= c.validUntil || c.port != f.port:
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.leadTo(f, int32(next))
		f.next = s.table.entry(int32(next), f.destination)
	}
	return true
}

// loseOnMissingLink uses no port, since a port that two nodes share is safe to use only while they are linked.
func (s *shard) loseOnMissingLink(ev *event, next int32) {
	node := ev.entry.node
	if s.traced {
		ev.packet.wired = int(min(node, next)) >= s.agents.Satellites
		s.note(trace.Enqueue, ev.at, ev, node, next)
		s.note(trace.Dequeue, ev.at, ev, node, next)
	}
	s.lose(ev, causeOf(s.agents.State(link.Between(int(node), int(next)))))
}

func (n *agentNode) nextHop(s *shard, ev *event) int {
	line := ev.packet.direction.line
	p := agent.Packet{Source: line.Source.Node, Destination: line.Destination.Node, Previous: routing.None, Hops: int(ev.hops), Bytes: int(ev.size), Flow: line.Flow}
	if ev.hops > 0 {
		p.Previous = int(ev.packet.from)
	}
	if !s.agents.Relays[n.number] && n.number != p.Source {
		return routing.None
	}
	n.host.shard = s
	next := n.agent.NextHop(n, p)
	if next != routing.None && !n.checkOther("chose the next hop", next) {
		return routing.None
	}
	return next
}

func (n *agentNode) linksTo(node int) bool {
	_, found := slices.BinarySearch(n.neighbours, node)
	return found
}

// checkOther ends the run unless the number is another node's.
func (n *agentNode) checkOther(deed string, number int) bool {
	switch nodes := len(n.host.shard.agents.nodes); {
	case number == n.number:
		n.fail("%s %d, which is itself", deed, number)
	case number < 0 || number >= nodes:
		n.fail("%s %d, but the nodes are numbered from 0 to %d", deed, number, nodes-1)
	default:
		return true
	}
	return false
}

func (n *agentNode) fail(format string, args ...any) {
	s := n.host.shard
	s.Fail(fmt.Errorf("the agent %s, at %.9g s: node %d %s", s.agents.Name, s.now.at, n.number, fmt.Sprintf(format, args...)))
}

// These methods make an agentNode an agent.Node.

func (n *agentNode) Number() int       { return n.number }
func (n *agentNode) Now() float64      { return n.host.Now() }
func (n *agentNode) Neighbours() []int { return n.neighbours }

func (n *agentNode) Random() *random.Stream {
	if n.stream == nil {
		n.stream = n.host.shard.agents.Stream(n.number)
	}
	return n.stream
}

func (n *agentNode) SetTimer(at float64) {
	const mostAtOnce = 1_000_000
	switch now := n.Now(); {
	case !(at >= now):
		n.fail("set its timer to %g s, which is not now or later", at)
		return
	case at > now || now != n.lastSetAt:
		n.lastSetAt, n.setAtOnce = now, 0
	case n.setAtOnce == mostAtOnce:
		n.fail("has set its timer to now %d times, so time cannot go on", mostAtOnce)
	default:
		n.setAtOnce++
	}
	if n.dueAt = at; !n.relinked {
		n.host.SetTimer(at)
	}
}

func (n *agentNode) Link(neighbour int) agent.Link {
	if !n.linksTo(neighbour) {
		return agent.Link{}
	}
	s := n.host.shard
	s.mutex.Lock()
	defer s.mutex.Unlock()
	f := forwardingEntry{node: int32(n.number)}
	s.leadTo(&f, int32(neighbour))
	return agent.Link{
		DelayS: s.config.Network.Propagation(n.number, neighbour, s.now.at), RateBps: f.channel.RateAt(s.now.at), Queued: f.port.held(s.now.at) + int(f.port.unbooked),
	}
}

func (n *agentNode) Send(neighbour int, m agent.Message) {
	s := n.host.shard
	if m.Bytes < 1 || m.Bytes > traffic.MaxSize {
		n.fail("sent a message of %d bytes, but a packet has from 1 to %d", m.Bytes, traffic.MaxSize)
		return
	}
	if !n.checkOther("sent a message to node", neighbour) || len(n.neighbours) == 0 && s.config.Network.Failed(n.number) {
		return
	}
	to := n.peers[neighbour]
	if to == nil {
		to = &peer{entry: forwardingEntry{node: int32(n.number), destination: int32(neighbour)}}
		n.peers[neighbour] = to
	}
	if s.config.Measured.Holds(s.now.at) {
		n.packets, n.bytes = n.packets+1, n.bytes+int64(m.Bytes)
	}
	p := s.newPacket()
	p.direction, p.body, p.Packet = n.directionOf(to, m.Type), m.Body, traffic.Packet{Seq: n.host.sent, Size: m.Bytes, Born: s.now.at}
	p.connection = p.direction.connections
	n.host.sent++
	ev := s.newEvent()
	*ev = event{moment: s.now, entry: &to.entry, packet: p, size: uint16(m.Bytes)}
	s.forward(ev)
}

func (n *agentNode) directionOf(to *peer, messageType string) *direction {
	for _, d := range to.directions {
		if d.line.Type == messageType {
			return d
		}
	}
	if messageType == "" || strings.ContainsFunc(messageType, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsPrint(r) }) {
		n.fail("sent a message of the type %.60q, which must be one word", messageType)
	}
	e, neighbour := n.host.shard.Engine, int(to.entry.destination)
	d := &direction{
		receiver: e.agents.nodes[neighbour].host, connections: 1<<63 | uint64(n.number)<<32, class: controlClass,
		line: &trace.Record{
			Type: messageType, Flow: trace.ControlFlow,
			Source: trace.Address{Node: n.number, Port: trace.ControlPort}, Destination: trace.Address{Node: neighbour, Port: trace.ControlPort},
		},
		lost: func(p traffic.Packet) {
			if e.config.Measured.Holds(p.Born) {
				n.lost.Add(1)
			}
		},
	}
	to.directions = append(to.directions, d)
	return d
}

// These methods make an agentNode the endpoint and the role of its host.

func (n *agentNode) Start(traffic.Host)                   { n.agent.Start(n) }
func (n *agentNode) Receive(traffic.Host, traffic.Packet) {}
func (n *agentNode) noteSent(*shard, *packet)             {}

func (n *agentNode) Timeout(traffic.Host) {
	if n.relinked {
		n.relinked = false
		n.agent.LinksChanged(n)
	}
	if n.dueAt <= n.Now() {
		n.dueAt = never.at
		n.agent.Timeout(n)
	}
	n.host.SetTimer(n.dueAt)
}

func (n *agentNode) receive(_ *shard, ev *event) {
	p := ev.packet
	body := p.body
	p.body = nil
	n.agent.Receive(n, p.direction.line.Source.Node, agent.Message{Type: p.direction.line.Type, Bytes: p.Size, Body: body})
}
