package linkstate

import (
	"slices"

	"github.com/skyhop/skyhop/routing/agent"
)

// A neighbour is a node to which a router believes that it has a link.
type neighbour struct {
	number  int
	stage   stage
	planned bool
	deadAt  float64

	awaited      int  // while exchanging: the first origin of the summary that has been asked for
	awaitedSince bool // the last look for retransmissions

	unacknowledged originSet // whose advertisements the neighbour has been sent
	overdue        originSet // of those, the ones sent before the last look for retransmissions
	owed           acknowledgement
}

// A stage is how far an adjacency has come.
type stage uint8

const (
	unheard    stage = iota // no hello has come yet
	exchanging              // the router reads the neighbour's database, and sends what it lacks
	full                    // the link is advertised
)

// startConverged gives the router its neighbours of time 0, as if their hellos had always been coming.
func (r *router) startConverged() {
	for _, number := range r.state.Links.Neighbours[r.number] {
		other := r.newNeighbour(number)
		other.stage, other.deadAt = full, r.routers[number].helloAt-r.Hello+r.Dead
		r.neighbours = append(r.neighbours, other)
	}
	r.missing = slices.DeleteFunc(slices.Clone(r.state.Plan.Neighbours[r.number]), func(number int) bool { return r.state.Links.has(r.number, number) })
}

func (r *router) newNeighbour(number int) *neighbour {
	nodes := len(r.Relays)
	return &neighbour{number: number, planned: r.state.Plan.has(r.number, number), deadAt: never, unacknowledged: newOriginSet(nodes), overdue: newOriginSet(nodes)}
}

// neighbour finds one, or else adds it and greets it at once.
func (r *router) neighbour(n agent.Node, number int) *neighbour {
	i := 0
	for i < len(r.neighbours) && r.neighbours[i].number < number {
		i++
	}
	if i == len(r.neighbours) || r.neighbours[i].number != number {
		r.neighbours = slices.Insert(r.neighbours, i, r.newNeighbour(number))
		r.startTimer(n, &r.neighbours[i].deadAt, r.Dead)
		n.Send(number, r.hello())
	}
	return r.neighbours[i]
}

// LinksChanged is also called when the plan changes. Without Signal, the router does not look at which links have gone.
func (r *router) LinksChanged(n agent.Node) {
	plan := r.state.Plan.Neighbours[r.number]
	r.neighbours = slices.DeleteFunc(r.neighbours, func(other *neighbour) bool {
		wasPlanned := other.planned
		other.planned = slices.Contains(plan, other.number)
		return wasPlanned && !other.planned
	})
	for _, number := range plan {
		if !slices.Contains(r.missing, number) {
			r.neighbour(n, number)
		}
	}
	r.greetNewNeighbours(n)
	r.dropNeighbours(n, func(other *neighbour) bool { return r.Signal && !slices.Contains(n.Neighbours(), other.number) })
	r.advertise(n)
}

func (r *router) greetNewNeighbours(n agent.Node) {
	for _, number := range n.Neighbours() {
		r.neighbour(n, number)
	}
}

func (r *router) sendHellos(n agent.Node) {
	for _, other := range r.neighbours {
		n.Send(other.number, r.hello())
	}
	r.greetNewNeighbours(n) // such as one that was given up because its hellos were lost
}

func (r *router) dropNeighbours(n agent.Node, isLost func(*neighbour) bool) {
	before := len(r.neighbours)
	r.neighbours = slices.DeleteFunc(r.neighbours, func(other *neighbour) bool {
		if !isLost(other) {
			return false
		}
		if other.stage != unheard && r.state.Links.has(r.number, other.number) && r.Measured(n.Now()) {
			r.falseAlarms++
		}
		if i, known := slices.BinarySearch(r.missing, other.number); other.planned && !known {
			r.missing = slices.Insert(r.missing, i, other.number)
		}
		return true
	})
	if len(r.neighbours) < before {
		r.advertise(n)
	}
}

// hello has a digest of the database under a plan, since planned links come often and seldom bring news.
func (r *router) hello() agent.Message {
	if r.Planned {
		return agent.Message{Type: "hello", Bytes: helloBytes + digestBytes, Body: hello(r.digest)}
	}
	return agent.Message{Type: "hello", Bytes: helloBytes, Body: hello(0)}
}

func (r *router) takeHello(n agent.Node, from *neighbour, digest hello) {
	switch from.deadAt = n.Now() + r.Dead; {
	case from.stage != unheard:
	case uint64(digest) == r.digest:
		r.finishExchange(n, from)
	default:
		from.stage = exchanging
		r.askForSummary(n, from)
	}
}

// askForSummary asks for one part at a time, as OSPF's exchange of database descriptions does.
func (r *router) askForSummary(n agent.Node, other *neighbour) {
	other.awaitedSince = r.retransmitAt == never
	n.Send(other.number, agent.Message{Type: "dbd", Bytes: descriptionBytes, Body: summaryRequest(other.awaited)})
	r.startTimer(n, &r.retransmitAt, r.Retransmit)
}

func (r *router) sendSummary(n agent.Node, to, first int) {
	part := r.database[first:min(first+headersInPacket, len(r.database))]
	s := summary{first, make([]uint32, len(part))}
	for i, a := range part {
		s.sequences[i] = a.sequence
	}
	n.Send(to, agent.Message{Type: "dbd", Bytes: descriptionBytes + lsaHeaderBytes*len(part), Body: s})
}

// takeSummary sends the neighbour what it lacks, as IS-IS does, so the neighbour need not ask.
func (r *router) takeSummary(n agent.Node, from *neighbour, s summary) {
	if from.stage != exchanging || s.first != from.awaited {
		return
	}
	var newer update
	for i, sequence := range s.sequences {
		if a := r.database[s.first+i]; a.sequence > sequence && (r.Relays[r.number] || a.origin == r.number) {
			newer = append(newer, a)
		}
	}
	for m := range newer.packets {
		r.sendReliably(n, from, m)
	}
	if from.awaited += len(s.sequences); from.awaited < len(r.database) {
		r.askForSummary(n, from)
		return
	}
	r.finishExchange(n, from)
}

func (r *router) finishExchange(n agent.Node, from *neighbour) {
	from.stage = full
	r.missing = slices.DeleteFunc(r.missing, func(number int) bool { return number == from.number })
	r.advertise(n)
}
