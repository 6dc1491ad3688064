package engine

import "slices"

// sourceRoutes are the paths that a host has been given. A packet keeps to its own, unless a link of it goes.
type sourceRoutes struct {
	flow       int
	answers    bool
	given      [][]int
	routes     []sourceRoute // beside given, as each was when it was last used
	turn       int
	validUntil float64
}

type sourceRoute struct {
	path       []int
	first      *forwardingEntry
	validUntil float64
}

// firstEntry returns that of a packet of the given connection.
func (h *host) firstEntry(connection uint32) *forwardingEntry {
	s, r := h.shard, h.routes
	if s.now.at >= r.validUntil {
		s.renewRoutes(r)
	}
	if len(r.given) == 0 {
		return h.hopByHop
	}
	choice := r.flow + int(connection)
	if s.config.SplitPackets {
		r.turn++
		choice = r.turn
	}
	choice %= len(r.given)
	route := &r.routes[choice]
	if route.validUntil != r.validUntil {
		route.follow(r.given[choice], r.validUntil)
	}
	return route.first
}

func (s *shard) renewRoutes(r *sourceRoutes) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	r.given, r.validUntil = s.config.Paths(r.flow, r.answers), s.nextChange
	if len(r.given) != len(r.routes) {
		r.routes = make([]sourceRoute, len(r.given))
	}
}

func (r *sourceRoute) follow(path []int, until float64) {
	if r.validUntil = until; slices.Equal(path, r.path) {
		return
	}
	destination := int32(path[len(path)-1])
	f := &forwardingEntry{node: destination, destination: destination}
	for _, node := range slices.Backward(path[:len(path)-1]) {
		f = &forwardingEntry{node: int32(node), destination: destination, onPath: f}
	}
	r.path, r.first = slices.Clone(path), f
}
