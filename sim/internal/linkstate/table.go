package linkstate

import (
	"math"
	"slices"
	"sync"

	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/routing/agent"
)

// A table is a router's routes. They rest on its database as it was at the last search, and are worked out only when a packet needs them.
type table struct {
	older    map[int]*advertisement // by origin: those that the database has replaced since the last search
	core     uint64                 // a hash of what the table knows of the links between relays
	nextHops map[int]int            // by destination
	renewals int                    // of the treeCache, when nextHops was last emptied
}

// install puts an advertisement in the database, from which the next search takes it.
func (r *router) install(n agent.Node, a *advertisement) {
	if r.older[a.origin] == nil {
		r.older[a.origin] = r.database[a.origin]
	}
	r.digest ^= hash(a.origin, int(r.database[a.origin].sequence)) ^ hash(a.origin, int(a.sequence))
	r.database[a.origin] = a
	r.startTimer(n, &r.searchAt, r.SPFDelay)
}

func (r *router) search(now float64) {
	origins := make([]int, 0, 16)
	for origin, older := range r.older {
		r.core, origins = r.core^older.core^r.database[origin].core, append(origins, origin)
	}
	clear(r.older)
	clear(r.nextHops)
	for _, origin := range origins {
		r.observer.noteTable(r, origin, now)
	}
}

// inTable returns the advertisement of an origin that the table rests on.
func (r *router) inTable(origin int) *advertisement {
	if older := r.older[origin]; older != nil {
		return older
	}
	return r.database[origin]
}

// believesIn reports whether the table has a link, which both its ends must claim.
func (r *router) believesIn(a, b int) bool {
	return r.inTable(a).claims(b, &r.state.Plan) && r.inTable(b).claims(a, &r.state.Plan)
}

// believedNeighbours appends those that the table gives a node.
func (r *router) believedNeighbours(neighbours []int, node int) []int {
	unplanned := r.inTable(node).links
	for _, other := range unplanned {
		if r.believesIn(node, other) {
			neighbours = append(neighbours, other)
		}
	}
	for _, other := range r.state.Plan.Neighbours[node] {
		if !slices.Contains(unplanned, other) && r.believesIn(node, other) {
			neighbours = append(neighbours, other)
		}
	}
	return neighbours
}

func (r *router) NextHop(_ agent.Node, p agent.Packet) int {
	if r.renewals != r.trees.renewals {
		r.renewals = r.trees.renewals
		clear(r.nextHops)
	}
	next, known := r.nextHops[p.Destination]
	if !known {
		next = r.findNextHop(p.Destination)
		r.nextHops[p.Destination] = next
	}
	return next
}

func (r *router) findNextHop(destination int) int {
	r.trees.mutex.Lock()
	defer r.trees.mutex.Unlock()
	tree := r.treeTo(destination)
	if r.Relays[r.number] {
		return tree.Parent(r.number)
	}
	next, least := routing.None, math.Inf(1)
	for _, other := range r.believedNeighbours(nil, r.number) {
		if cost := r.trees.forest.LinkCost(r.number, other) + tree.Cost(other); cost < least && (r.Relays[other] || other == destination) {
			next, least = other, cost
		}
	}
	return next
}

// A treeCache holds the shortest paths from all relays to each destination. They depend only on the links between relays
// and those of the destination, so routers that agree on these links share a tree. That changes no router's answer.
type treeCache struct {
	renewals int // of the costs or the plan

	mutex  sync.Mutex
	forest *routing.Forest
	cores  map[uint64][]link.Link
	trees  map[treeKey]*routing.Tree
}

type treeKey struct {
	destination    int
	core, lastHops uint64 // hashes
}

func newTreeCache(p *Protocol) treeCache {
	return treeCache{forest: routing.NewForest(p.Sky.Clone(), p.Routing), cores: map[uint64][]link.Link{}, trees: map[treeKey]*routing.Tree{}}
}

func (c *treeCache) forget() {
	c.renewals++
	clear(c.cores)
	clear(c.trees)
}

func (r *router) treeTo(destination int) *routing.Tree {
	const mostNodes = 2 << 20 // in all trees, which is about 100 MB with their links
	c, key := &r.trees, treeKey{destination: destination, core: r.core}
	lastHops := make([]int, 0, 32)
	if !r.Relays[destination] {
		lastHops = r.believedNeighbours(lastHops, destination)
		slices.Sort(lastHops)
	}
	for _, other := range lastHops {
		key.lastHops ^= hash(destination, other)
	}
	if tree := c.trees[key]; tree != nil {
		return tree
	}
	if len(c.trees)*len(r.Relays) > mostNodes {
		clear(c.cores)
		clear(c.trees)
	}
	if c.cores[r.core] == nil {
		c.cores[r.core] = r.coreLinks(len(lastHops))
	}
	links := c.cores[r.core]
	for _, other := range lastHops {
		links = append(links, link.Between(destination, other))
	}
	c.forest.Freeze(links, r.state.CostsAt)
	c.trees[key] = c.forest.Tree(destination)
	c.trees[key].Regrow()
	return c.trees[key]
}

// coreLinks returns the links between relays that the table has, with room for about so many more.
func (r *router) coreLinks(room int) []link.Link {
	links, neighbours := make([]link.Link, 0, len(r.state.Links.Links)+room), make([]int, 0, 32)
	for node, relays := range r.Relays {
		if !relays {
			continue
		}
		for _, other := range r.believedNeighbours(neighbours, node) {
			if other < node && r.Relays[other] {
				links = append(links, link.Between(node, other))
			}
		}
	}
	return links
}

// hash is SplitMix64's, of two numbers. A set's hash is the exclusive or of its members', so it can follow their changes.
func hash(a, b int) uint64 {
	x := uint64(a)<<32 + uint64(b) + 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
