package linkstate

import (
	"math/bits"
	"slices"

	"github.com/skyhop/skyhop/routing/agent"
)

// describeLinks returns the advertisement that the router would make now.
func (r *router) describeLinks(sequence uint32) *advertisement {
	a := &advertisement{origin: r.number, sequence: sequence, missing: slices.Clone(r.missing)}
	for _, other := range r.neighbours {
		if other.stage == full && !other.planned {
			a.links = append(a.links, other.number)
		}
	}
	for list, numbers := range [...][]int{a.links, a.missing} {
		for _, number := range numbers {
			if r.Relays[r.number] && r.Relays[number] {
				a.core ^= hash(2*r.number+list, number)
			}
		}
	}
	return a
}

// advertise floods the router's links, if they have changed.
func (r *router) advertise(n agent.Node) {
	last := r.database[r.number]
	if a := r.describeLinks(last.sequence + 1); !slices.Equal(a.links, last.links) || !slices.Equal(a.missing, last.missing) {
		r.install(n, a)
		for m := range (update{a}).packets {
			r.flood(n, m, nil)
		}
	}
}

func (r *router) flood(n agent.Node, m agent.Message, except *neighbour) {
	for _, other := range r.neighbours {
		if other != except && other.stage != unheard {
			r.sendReliably(n, other, m)
		}
	}
}

// sendReliably sends an update, which is then retransmitted until it is acknowledged.
func (r *router) sendReliably(n agent.Node, to *neighbour, m agent.Message) {
	for _, a := range m.Body.(update) {
		to.unacknowledged.add(a.origin)
		if r.retransmitAt == never { // the next look is a whole interval away
			to.overdue.add(a.origin)
		} else {
			to.overdue.remove(a.origin)
		}
	}
	n.Send(to.number, m)
	r.startTimer(n, &r.retransmitAt, r.Retransmit)
}

// takeUpdate follows RFC 2328, 13. The message is the one that held the update.
func (r *router) takeUpdate(n agent.Node, from *neighbour, u update, m agent.Message) {
	news := make([]*advertisement, 0, 8)
	for _, a := range u {
		held := r.database[a.origin].sequence
		// The neighbour's own copy stands for its acknowledgement, and the router's copy does the same for the neighbour.
		if crossed := a.sequence >= held && from.unacknowledged.remove(a.origin); !crossed || a.sequence > held {
			from.owed = append(from.owed, a)
			r.startTimer(n, &r.acknowledgeAt, r.Retransmit/4)
		}
		if a.sequence > held {
			r.install(n, a)
			news = append(news, a)
		}
	}
	switch {
	case !r.Relays[r.number] || len(news) == 0:
	case len(news) == len(u):
		r.flood(n, m, from)
	default:
		for m := range update(slices.Clone(news)).packets {
			r.flood(n, m, from)
		}
	}
}

func (r *router) acknowledge(n agent.Node) {
	for _, other := range r.neighbours {
		for part := range slices.Chunk(other.owed, headersInPacket) {
			n.Send(other.number, agent.Message{Type: "lsack", Bytes: headerBytes + lsaHeaderBytes*len(part), Body: part})
		}
		other.owed = nil
	}
}

func (r *router) takeAcknowledgement(from *neighbour, acknowledged acknowledgement) {
	for _, a := range acknowledged {
		if a == r.database[a.origin] {
			from.unacknowledged.remove(a.origin)
		}
	}
}

// retransmit sends again what was already unanswered at the last look. So a packet waits from one to two intervals.
func (r *router) retransmit(n agent.Node) {
	waits := false
	for _, other := range r.neighbours {
		var overdue update
		for i, word := range other.unacknowledged {
			for late := word & other.overdue[i]; late != 0; late &= late - 1 {
				overdue = append(overdue, r.database[64*i+bits.TrailingZeros64(late)])
			}
			other.overdue[i], waits = word, waits || word != 0
		}
		for m := range overdue.packets {
			n.Send(other.number, m)
		}
		if other.stage == exchanging {
			if other.awaitedSince {
				r.askForSummary(n, other)
			}
			other.awaitedSince, waits = true, true
		}
	}
	if waits {
		r.startTimer(n, &r.retransmitAt, r.Retransmit)
	}
}

// An originSet has a bit for each node.
type originSet []uint64

func newOriginSet(nodes int) originSet { return make(originSet, (nodes+63)/64) }

func (s originSet) add(origin int) { s[origin/64] |= 1 << (origin % 64) }

func (s originSet) remove(origin int) (had bool) {
	word, bit := &s[origin/64], uint64(1)<<(origin%64)
	had, *word = *word&bit != 0, *word&^bit
	return had
}
