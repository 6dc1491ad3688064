package scenarios

import (
	"maps"
	"slices"

	"github.com/skyhop/skyhop/random"
)

// expandFlows replaces each {pairs: ...} by its flows, in the scenario and in the tree alike.
func (s *Scenario) expandFlows() error {
	list := s.origin.tree.given("flows")
	if list == nil {
		return nil
	}
	var ends []string
	for _, t := range s.Terminals {
		if !t.Gateway {
			ends = append(ends, t.Name)
		}
	}
	flows, items := make([]Flow, 0, len(s.Flows)), make([]*node, 0, len(s.Flows))
	for i, item := range list.children {
		pairs := item.given("pairs")
		if pairs == nil {
			flows, items = append(flows, s.Flows[i]), append(items, item)
			continue
		}
		n := len(ends)
		if pairs.text == "all" {
			n *= n - 1
		}
		if len(ends) < 2 {
			return pairs.errorf("needs at least 2 terminals that are not gateways, but there are %d", len(ends))
		}
		if len(flows)+n > maxFlows {
			return pairs.errorf("among %d terminals brings the flows to %d, but the limit is %d", len(ends), len(flows)+n, maxFlows)
		}
		flows, items = slices.Grow(flows, n), slices.Grow(items, n)
		add := func(from, to int) {
			f := s.Flows[i].clone()
			f.From, f.To = ends[from], ends[to]
			flows, items = append(flows, f), append(items, item)
		}
		if pairs.text == "all" {
			allPairs(len(ends), add)
			continue
		}
		stream := random.NewStream(random.Key{Seed: s.Seed, Purpose: random.Permutation, Index: i})
		for from, to := range derangement(len(ends), stream) {
			add(from, to)
		}
	}
	s.Flows, list.children = flows, items
	return nil
}

func allPairs(n int, add func(from, to int)) {
	for from := range n {
		for to := range n {
			if from != to {
				add(from, to)
			}
		}
	}
}

// derangement returns a permutation of 0..n-1 with no fixed point, each being equally likely.
// It shuffles until it has one, which takes e ≈ 2.7 tries on average.
func derangement(n int, stream *random.Stream) []int {
	order := make([]int, n)
	for {
		for i := range order {
			j := stream.IntN(i + 1)
			order[i] = order[j]
			order[j] = i
		}
		fixed := false
		for i, to := range order {
			fixed = fixed || i == to
		}
		if !fixed {
			return order
		}
	}
}

// clone copies a flow, so that giving the copy another regulator or params changes no other flow.
// The lists of a source, which may be long, are shared.
func (f Flow) clone() Flow {
	if f.Regulator != nil {
		f.Regulator = new(*f.Regulator)
	}
	f.Source.Params = maps.Clone(f.Source.Params)
	return f
}
