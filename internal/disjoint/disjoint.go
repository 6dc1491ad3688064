// Package disjoint keeps nodes in sets that can be joined (Tarjan, "Efficiency of a good but not linear set union algorithm").
package disjoint

// Sets is a forest, in which each node points toward the lowest node of its set.
type Sets []int

// New returns so many nodes, each in a set of its own.
func New(nodes int) Sets {
	s := make(Sets, nodes)
	s.Reset()
	return s
}

// Reset puts each node in a set of its own again.
func (s Sets) Reset() {
	for node := range s {
		s[node] = node
	}
}

// Leader returns the lowest node of a node's set.
func (s Sets) Leader(node int) int {
	for s[node] != node {
		s[node] = s[s[node]]
		node = s[node]
	}
	return node
}

// Join makes one set of those of two nodes.
func (s Sets) Join(a, b int) {
	a, b = s.Leader(a), s.Leader(b)
	s[max(a, b)] = min(a, b)
}
