package policy

import "github.com/skyhop/skyhop/routing"

// Multipath gives each demand up to Paths paths that share no link between satellites.
type Multipath struct {
	Paths   int
	HopCost float64 // seconds added to each link's delay

	graphs graphs
	pairs  []pair
	pairOf map[[2]int]int
}

// A pair is two ends, in the direction of the first demand between them.
type pair struct {
	flow
	from, to    int
	bothWays    bool
	there, back [][]int // ranked
}

// Route works once for each pair of ends, and shares the pairs out among the cores.
func (m *Multipath) Route(v *routing.View) (r routing.Routes, _ error) {
	if m.pairOf == nil {
		m.findPairs(v.Demands)
	}
	m.graphs.look(v, m.HopCost)
	m.graphs.shareOut(0, len(m.pairs), func(core, i int) bool {
		g, p := &m.graphs[core], &m.pairs[i]
		g.update(&p.flow, p.from, p.to, m.Paths)
		if p.there = g.ranked(p.units); p.bothWays {
			p.back = g.ranked(g.reversed(&p.flow, p.from, p.to))
		}
		return true
	})
	for _, d := range v.Demands {
		if p := &m.pairs[m.pairOf[[2]int{d.From, d.To}]]; p.from == d.From {
			r.Paths = append(r.Paths, p.there)
		} else {
			r.Paths = append(r.Paths, p.back)
		}
	}
	return r, nil
}

func (m *Multipath) findPairs(demands []routing.Demand) {
	m.pairOf = map[[2]int]int{}
	for _, d := range demands {
		if i, known := m.pairOf[[2]int{d.From, d.To}]; known {
			m.pairs[i].bothWays = m.pairs[i].bothWays || m.pairs[i].from != d.From
			continue
		}
		m.pairOf[[2]int{d.From, d.To}], m.pairOf[[2]int{d.To, d.From}] = len(m.pairs), len(m.pairs)
		m.pairs = append(m.pairs, pair{from: d.From, to: d.To})
	}
	m.graphs = newGraphs(len(m.pairs))
}
