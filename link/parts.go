package link

import (
	"cmp"
	"slices"

	"github.com/skyhop/skyhop/internal/disjoint"
)

// parts are the connected components of the relays: the satellites and the gateways.
type parts struct {
	links []Link // that they were found from
	disjoint.Sets
	sizes   []int // by leader
	users   []int // by leader: how many see the part
	counted []int // by leader: the last user that did
}

// renew finds the parts that the links make of the nodes, none of them seen yet.
func (p *parts) renew(links []Link, nodes int) {
	clear(p.users)
	clear(p.counted)
	if p.Sets == nil {
		p.Sets, p.sizes, p.users, p.counted = disjoint.New(nodes), make([]int, nodes), make([]int, nodes), make([]int, nodes)
	} else if slices.Equal(links, p.links) {
		return
	}
	p.links = append(p.links[:0], links...)
	p.Reset()
	clear(p.sizes)
	for _, l := range links {
		p.Join(l.Ends())
	}
	for node := range nodes {
		p.sizes[p.Leader(node)]++
	}
}

// seenBy counts a user in each part of which it sees a satellite with links.
func (p *parts) seenBy(user int, satellites []int) {
	for _, satellite := range satellites {
		if leader := p.Leader(satellite); p.sizes[leader] > 1 && p.counted[leader] != user {
			p.users[leader]++
			p.counted[leader] = user
		}
	}
}

// inBest keeps those of the satellites that are in the best of their parts: the one that most users see, and of those the
// largest. Every terminal ranks the parts alike, so those that can meet do. Satellites without links come last, as equals.
func (p *parts) inBest(satellites []int) []int {
	best := p.Leader(slices.MaxFunc(satellites, func(a, b int) int {
		a, b = p.Leader(a), p.Leader(b)
		return cmp.Or(p.users[a]-p.users[b], p.sizes[a]-p.sizes[b], b-a)
	}))
	if p.sizes[best] == 1 {
		return satellites
	}
	return slices.DeleteFunc(satellites, func(satellite int) bool { return p.Leader(satellite) != best })
}
