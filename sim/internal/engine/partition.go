package engine

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/skyhop/skyhop/internal/disjoint"
	"github.com/skyhop/skyhop/internal/parallel"
)

// A Geography says which nodes may go to different shards, and which belong together.
type Geography interface {
	Nodes() int
	// Neighbours yields the pairs of nodes between which packets may be sent until the next change.
	Neighbours(yield func(a, b int) bool)
	// LeastDelay returns a bound under the delay between two nodes over a time before the next change. It is 0 if they share state.
	LeastDelay(a, b int, from, until float64) float64
	// Longitude returns a node's at time t, in any unit.
	Longitude(node int, t float64) float64
}

const longestWindow, shortestWindow = 1.0 / (1 << 9), 1.0 / (1 << 13) // seconds

// leastDelay returns that between regions up to a time.
func (e *Engine) leastDelay(until float64) float64 {
	least, regionOf := never.at, e.shards[0].calendar.regionOf
	e.visitCouplings(until, func(a, b int) bool { return regionOf[a] != regionOf[b] }, func(c coupling) { least = min(least, c.seconds) })
	return least
}

// divide shares the nodes out among regions, which can affect each other only from one window to the next.
// If one group of nodes has nearly all the work, the nodes stay one region.
func (e *Engine) divide(shards int, until float64) {
	const mostRegions = 2048
	h, pending := &e.sharding, 0
	for _, s := range e.shards {
		pending += s.calendar.len()
	}
	groups, work, window := e.groupNodes(shards, until)
	h.divideAt = h.Events + int64(2000*len(groups)+100*pending) // so that dividing takes a small part of the time
	perWindow, largestShare := max(1, h.perSecond*window), slices.Max(work)/floats.Sum(work)
	if h.asked.Fixed == 0 {
		shards = int(max(1, min(float64(shards), 2*perWindow/eventsPerWindow, math.Ceil(1/largestShare))))
	}
	each := 1            // regions of a shard
	if e.tracer == nil { // whose notes must be in order within each shard
		each = 1 + int(min(perWindow/bucketEvents, mostRegions-parallel.MostShards)/float64(shards))
	}
	if shards*each == 1 || largestShare > 0.75 && h.asked.Fixed < 2 {
		e.joinRegions()
		return
	}
	e.migrate(layout{1 / window, min(ringSlots(pending, perWindow), 1024), shards * each, e.drawRegions(groups, work, shards, each)}, shards)
}

// drawRegions gives each shard a slice of longitude with equal work, cuts that into so many regions, and returns the region
// of each node. Nodes with hosts get regions of their own, since the processor is quicker at a run of like events.
func (e *Engine) drawRegions(g disjoint.Sets, work []float64, shards, each int) (regionOf []uint16) {
	var leaders []int
	longitudes, hasHost := make([]float64, len(g)), make([]bool, len(g))
	for node := range g {
		if g.Leader(node) == node {
			leaders, longitudes[node] = append(leaders, node), e.config.Geography.Longitude(node, e.time)
		}
	}
	slices.SortFunc(leaders, func(a, b int) int { return cmp.Compare(longitudes[a], longitudes[b]) })
	for _, f := range e.flows {
		for _, h := range f.hosts {
			hasHost[g.Leader(int(h.entry.node))] = each > 1
		}
	}
	var regions [][]int
	for _, slice := range cutEvenly(leaders, work, shards) {
		relays := slices.DeleteFunc(slices.Clone(slice), func(node int) bool { return hasHost[node] })
		ends := slices.DeleteFunc(slices.Clone(slice), func(node int) bool { return !hasHost[node] })
		forEnds := 0
		if len(ends) > 0 {
			forEnds = min(max(int(float64(each)*totalWork(ends, work)/totalWork(slice, work)), 1), each-1)
		}
		regions = slices.Concat(regions, cutEvenly(ends, work, forEnds), cutEvenly(relays, work, each-forEnds))
	}
	regionOf = make([]uint16, len(g))
	for region, nodes := range regions {
		for _, node := range nodes {
			regionOf[node] = uint16(region)
		}
	}
	for node := range g {
		regionOf[node] = regionOf[g.Leader(node)]
	}
	return regionOf
}

// cutEvenly cuts a row of nodes into so many parts with about equal work.
func cutEvenly(nodes []int, work []float64, count int) [][]int {
	parts, before, total := make([][]int, count), 0.0, totalWork(nodes, work)
	for _, node := range nodes {
		part := min(int((before+work[node]/2)/total*float64(count)), count-1)
		parts[part], before = append(parts[part], node), before+work[node]
	}
	return parts
}

func totalWork(nodes []int, work []float64) (total float64) {
	for _, node := range nodes {
		total += work[node]
	}
	return total
}

// A coupling is two nodes, and the least time in which one can affect the other.
type coupling struct {
	a, b    int
	seconds float64
}

// visitCouplings visits those between the wanted pairs of nodes: the network's, and those that packets and flows add.
func (e *Engine) visitCouplings(until float64, wanted func(a, b int) bool, visit func(coupling)) {
	link := func(a, b int) bool {
		if wanted(a, b) {
			visit(coupling{a, b, e.config.Geography.LeastDelay(a, b, e.time, until)})
		}
		return true
	}
	shareState := func(a, b int) {
		if wanted(a, b) {
			visit(coupling{a, b, 0})
		}
	}
	e.config.Geography.Neighbours(link)
	for _, c := range e.table.current {
		if c.waiting > 0 { // for a link that may have gone
			link(int(c.from), int(c.to))
		}
	}
	for satellite, s := range e.signals {
		for sender := range s.senders {
			shareState(int(sender), satellite)
		}
	}
	for _, f := range e.flows {
		for _, h := range f.hosts {
			if f.Coupled || len(f.Proxies) > 0 {
				shareState(int(h.hopByHop.node), int(h.hopByHop.destination))
			}
		}
	}
}

// groupNodes joins the nodes of short links, so that windows are long. It stops before a group becomes large beside a shard,
// and beside the largest group that no window avoids. It returns the work of each group too, by its leader.
func (e *Engine) groupNodes(shards int, until float64) (g disjoint.Sets, work []float64, window float64) {
	const margin = 1.05 // so that links which are shrinking do not soon force another division
	var short []coupling
	e.visitCouplings(until, func(int, int) bool { return true }, func(c coupling) {
		if !(c.seconds >= margin*longestWindow) {
			short = append(short, c)
		}
	})
	workOfNodes, largest := e.workOfNodes(), never.at
	for tried := shortestWindow; tried <= longestWindow; tried *= 2 {
		joined, joinedWork := disjoint.New(len(workOfNodes)), make([]float64, len(workOfNodes))
		for _, l := range short {
			if !(l.seconds >= margin*tried) {
				joined.Join(l.a, l.b)
			}
		}
		for node, w := range workOfNodes {
			joinedWork[joined.Leader(node)] += w
		}
		if slices.Max(joinedWork) > largest {
			break
		}
		g, work, window, largest = joined, joinedWork, tried, min(largest, max(floats.Sum(joinedWork)/float64(4*shards), 1.25*slices.Max(joinedWork)))
	}
	return g, work, window
}

// workOfNodes returns that of each since the last division, in units of one hop.
func (e *Engine) workOfNodes() []float64 {
	const hopsPerPacket = 3                                            // for its sender's protocol, and as much again for its receiver's
	work := slices.Repeat([]float64{1e-3}, e.config.Geography.Nodes()) // so that idle nodes are shared out too
	for number, n := range e.table.nodes {
		work[number] += float64(n.last - n.reviewed)
		n.reviewed = n.last
	}
	for _, f := range e.flows {
		for _, h := range f.hosts {
			packets := float64(h.sent - h.reviewed)
			work[h.hopByHop.node] += hopsPerPacket * packets
			work[h.hopByHop.destination] += hopsPerPacket * packets
			h.reviewed = h.sent
		}
	}
	return work
}
