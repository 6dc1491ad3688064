package policy

import "github.com/skyhop/skyhop/routing"

// Multipath gives each demand up to Paths paths that share no link between satellites.
type Multipath struct {
	Paths   int
	HopCost float64 // seconds added to each link's delay

	graphs graphs
	flows  []flow   // of each pair of ends,
	ends   [][2]int // in the direction of the first demand between them
	flowOf map[[2]int]int
}

// Route works once for each pair of ends, and shares the pairs out among the cores.
func (m *Multipath) Route(v *routing.View) (r routing.Routes, _ error) {
	if m.flowOf == nil {
		m.findPairs(v.Demands)
	}
	m.graphs.look(v, m.HopCost)
	graph := &m.graphs[0]
	m.graphs.shareOut(0, len(m.flows), func(core, i int) bool {
		m.graphs[core].update(&m.flows[i], m.ends[i][0], m.ends[i][1], m.Paths)
		return true
	})
	for _, d := range v.Demands {
		i := m.flowOf[[2]int{d.From, d.To}]
		paths := m.flows[i].units
		if m.ends[i][0] != d.From {
			paths = graph.reversed(&m.flows[i], d.To, d.From)
		}
		r.Paths = append(r.Paths, graph.ranked(paths))
	}
	return r, nil
}

func (m *Multipath) findPairs(demands []routing.Demand) {
	m.flowOf = map[[2]int]int{}
	for _, d := range demands {
		if _, known := m.flowOf[[2]int{d.From, d.To}]; !known {
			m.flowOf[[2]int{d.From, d.To}], m.flowOf[[2]int{d.To, d.From}] = len(m.ends), len(m.ends)
			m.ends = append(m.ends, [2]int{d.From, d.To})
		}
	}
	m.flows, m.graphs = make([]flow, len(m.ends)), newGraphs(len(m.ends))
}
